package dev.edgewise.neural.autograd;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import dev.edgewise.method.Checkpoints;
import dev.edgewise.neural.net.Optimiser;
import dev.edgewise.torch.Torch;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.List;

/**
 * PyTorch's update rules for one parameter, as its documentation states them. DJL's own Adam adds ε
 * in another place, and it lacks most of the others.
 */
final class TensorOptimiser {
  private final Optimiser settings;
  private final NDArray parameter;
  private final NDArray first;
  private final NDArray second;

  /** AMSGrad's running maximum or centred RMSprop's mean; a scalar where neither is used. */
  private final NDArray third;

  private final double beta1;
  private final double beta2;
  private final double epsilon;
  private final NDArray firstDecay;
  private final NDArray secondDecay;
  private double rate;
  private double momentumProduct = 1;

  TensorOptimiser(Optimiser settings, NDArray parameter) {
    this.settings = settings;
    this.parameter = parameter;
    NDManager manager = parameter.getManager();
    first = manager.zeros(parameter.getShape());
    second = manager.full(parameter.getShape(), (float) settings.get("initial_accumulator_value"));
    third =
        settings.on("amsgrad") || settings.on("centered")
            ? manager.zeros(parameter.getShape())
            : manager.create(0f);
    beta1 = settings.get("beta1");
    beta2 = settings.get("beta2");
    epsilon = settings.get("eps");
    firstDecay = manager.create((float) beta1);
    secondDecay = manager.create((float) beta2);
  }

  /** Applies and clears the parameter's gradient. Call it inside an {@code NDScope}. */
  void update(long step, double pace) {
    rate = pace * settings.learningRate();
    NDArray gradient = parameter.getGradient();
    double decay = settings.get("weight_decay");
    if (settings.kind() == Optimiser.Kind.ADAMW || settings.on("decoupled_weight_decay")) {
      parameter.muli((float) (1 - rate * decay));
    } else if (decay != 0) {
      gradient.addi(parameter.mul((float) decay));
    }
    parameter.subi(
        switch (settings.kind()) {
          case SGD -> sgd(gradient, step);
          case ADAM, ADAMW -> adam(gradient, step);
          case ADAMAX -> adamax(gradient, step);
          case NADAM -> nadam(gradient, step);
          case RADAM -> radam(gradient, step);
          case RMSPROP -> rmsprop(gradient);
          case ADAGRAD ->
              gradient
                  .div(second.addi(gradient.square()).sqrt().addi((float) epsilon))
                  .muli((float) (rate / (1 + (step - 1.0) * settings.get("lr_decay"))));
          case ADADELTA -> adadelta(gradient);
        });
    Torch.zeroGradient(parameter);
  }

  private NDArray sgd(NDArray gradient, long step) {
    float momentum = (float) settings.get("momentum");
    if (momentum == 0) {
      return gradient.muli((float) rate);
    }
    first
        .muli(momentum)
        .addi(step == 1 ? gradient : gradient.mul((float) (1 - settings.get("dampening"))));
    return (settings.on("nesterov") ? gradient.add(first.mul(momentum)) : first).mul((float) rate);
  }

  /**
   * The moments are kept divided by (1 − β), and the gradient's memory is reused, so that the step
   * makes few passes and no temporary of the output layer's size.
   */
  private NDArray adam(NDArray gradient, long step) {
    first.muli(firstDecay).addi(gradient);
    second.muli(secondDecay).addi(gradient.muli(gradient));
    NDArray square = settings.on("amsgrad") ? third.addi(second.sub(third).maximum(0f)) : second;
    double correction = Math.sqrt(debias(beta2, step) / (1 - beta2));
    NDArray denominator =
        gradient.muli(0f).addi(square).powi(0.5f).addi((float) (epsilon * correction));
    return denominator
        .powi(-1f)
        .muli(first)
        .muli((float) (rate * correction * (1 - beta1) / debias(beta1, step)));
  }

  private NDArray adamax(NDArray gradient, long step) {
    average(first, gradient, beta1);
    NDArray largest = second.mul(secondDecay).maximum(gradient.abs().addi((float) epsilon));
    second.muli(0f).addi(largest);
    return first.div(second).muli((float) (rate / debias(beta1, step)));
  }

  private NDArray nadam(NDArray gradient, long step) {
    double now = beta1 * (1 - 0.5 * Math.pow(0.96, step * settings.get("momentum_decay")));
    double next = beta1 * (1 - 0.5 * Math.pow(0.96, (step + 1) * settings.get("momentum_decay")));
    momentumProduct *= now;
    average(first, gradient, beta1);
    NDArray denominator =
        average(second, gradient.square(), beta2)
            .div((float) debias(beta2, step))
            .sqrt()
            .addi((float) epsilon);
    return gradient
        .mul((float) (rate * (1 - now) / (1 - momentumProduct)))
        .addi(first.mul((float) (rate * next / (1 - momentumProduct * next))))
        .divi(denominator);
  }

  private NDArray radam(NDArray gradient, long step) {
    NDArray change = average(first, gradient, beta1).mul((float) (rate / debias(beta1, step)));
    average(second, gradient.square(), beta2);
    double limit = 2 / (1 - beta2) - 1;
    double length = limit - 2.0 * step * Math.pow(beta2, (double) step) / debias(beta2, step);
    if (length <= 5) {
      return change;
    }
    double rectifier =
        Math.sqrt((length - 4) * (length - 2) * limit / ((limit - 4) * (limit - 2) * length));
    return change
        .muli((float) (rectifier * Math.sqrt(debias(beta2, step))))
        .divi(second.sqrt().addi((float) epsilon));
  }

  private NDArray rmsprop(NDArray gradient) {
    NDArray variance = average(second, gradient.square(), settings.get("alpha"));
    if (settings.on("centered")) {
      variance = variance.sub(average(third, gradient, settings.get("alpha")).square());
    }
    return first
        .muli((float) settings.get("momentum"))
        .addi(gradient.div(variance.sqrt().addi((float) epsilon)))
        .mul((float) rate);
  }

  private NDArray adadelta(NDArray gradient) {
    average(second, gradient.square(), settings.get("rho"));
    NDArray change =
        first.add((float) epsilon).sqrt().divi(second.add((float) epsilon).sqrt()).muli(gradient);
    average(first, change.square(), settings.get("rho"));
    return change.muli((float) rate);
  }

  private static NDArray average(NDArray running, NDArray value, double decay) {
    return running.muli((float) decay).addi(value.mul((float) (1 - decay)));
  }

  private static double debias(double beta, long step) {
    return 1 - Math.pow(beta, (double) step);
  }

  void save(DataOutputStream out) throws IOException {
    out.writeDouble(momentumProduct);
    for (NDArray state : List.of(first, second, third)) {
      Checkpoints.write(out, state.toFloatArray());
    }
  }

  void load(DataInputStream in) throws IOException {
    momentumProduct = in.readDouble();
    for (NDArray state : List.of(first, second, third)) {
      float[] values = new float[(int) state.size()];
      Checkpoints.read(in, values);
      state.set(values);
    }
  }
}
