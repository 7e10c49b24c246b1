package dev.edgewise.infer.neural;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.numerics.torch.Torch;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * PyTorch's update rules for one parameter, as its documentation states them. DJL's own Adam adds ε
 * in another place, and it lacks most of the others.
 */
final class TensorOptimiser {
  static final long PIECE = 1 << 16;

  /** Added to the moments, or those of saturated outputs decay into denormals: ten times slower. */
  private static final float FLOOR = 1e-30f;

  private static final int STEPS_PER_FLOOR = 32;

  private final Optimiser settings;
  private final NDArray parameter;
  private final List<NDArray> leaves;
  private final NDArray first;
  private final NDArray second;

  /** AMSGrad's running maximum or centred RMSprop's mean; a scalar where neither is used. */
  private final NDArray third;

  private final double beta1;
  private final double beta2;
  private final double epsilon;
  private final NDList parameterPieces;
  private final NDList firstPieces;
  private final NDList secondPieces;
  private final @Nullable HostAdam host;
  private double rate;
  private double momentumProduct = 1;

  /** The parameter is a flat view of the memory of the leaves, which receive the gradients. */
  TensorOptimiser(Optimiser settings, NDArray parameter, List<NDArray> leaves) {
    this.leaves = leaves;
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
    parameterPieces = pieces(parameter);
    firstPieces = pieces(first);
    secondPieces = pieces(second);
    host =
        HostAdam.suits(settings, parameter)
            ? new HostAdam(settings, parameter, first, second)
            : null;
  }

  /**
   * Applies and clears the parameter's gradient, which {@link HostAdam} takes from {@code
   * gradients}. Call it inside an {@code NDScope}.
   */
  void update(long step, double pace, Function<NDArray, HostAdam.Gradient> gradients) {
    if (host != null) {
      host.update(leaves, gradients, step, pace);
      return;
    }
    rate = pace * settings.learningRate();
    NDList parts = new NDList(leaves.stream().map(leaf -> leaf.getGradient().reshape(-1)).toList());
    NDArray gradient = parts.size() == 1 ? parts.head() : NDArrays.concat(parts);
    if (step % STEPS_PER_FLOOR == 0) {
      first.addi(FLOOR);
      second.addi(FLOOR);
    }
    double decay = settings.get("weight_decay");
    if (settings.kind() == Optimiser.Kind.ADAMW || settings.on("decoupled_weight_decay")) {
      parameter.muli((float) (1 - rate * decay));
    } else if (decay != 0) {
      gradient.addi(parameter.mul((float) decay));
    }
    if ((settings.kind() == Optimiser.Kind.ADAM || settings.kind() == Optimiser.Kind.ADAMW)
        && !settings.on("amsgrad")) {
      adam(gradient, step);
    } else {
      parameter.subi(change(gradient, step));
    }
    leaves.forEach(Torch::zeroGradient);
  }

  private NDArray change(NDArray gradient, long step) {
    return switch (settings.kind()) {
      case SGD -> sgd(gradient, step);
      case ADAM, ADAMW -> amsgrad(gradient, step);
      case ADAMAX -> adamax(gradient, step);
      case NADAM -> nadam(gradient, step);
      case RADAM -> radam(gradient, step);
      case RMSPROP -> rmsprop(gradient);
      case ADAGRAD ->
          gradient
              .div(second.addi(gradient.square()).sqrt().addi((float) epsilon))
              .muli((float) (rate / (1 + (step - 1.0) * settings.get("lr_decay"))));
      case ADADELTA -> adadelta(gradient);
    };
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

  private void adam(NDArray gradient, long step) {
    double correction = Math.sqrt(debias(beta2, step));
    NDList gradients = pieces(gradient);
    for (int n = 0; n < gradients.size(); n++) {
      Torch.adam(
          parameterPieces.get(n),
          gradients.get(n),
          firstPieces.get(n),
          secondPieces.get(n),
          rate * correction / debias(beta1, step),
          beta1,
          beta2,
          epsilon * correction);
    }
  }

  /** Views of a large CPU tensor, each small enough that Adam's temporaries stay in cache. */
  private static NDList pieces(NDArray tensor) {
    long size = tensor.size();
    return size <= PIECE || tensor.getDevice().isGpu()
        ? new NDList(tensor)
        : tensor.split(LongStream.iterate(PIECE, at -> at < size, at -> at + PIECE).toArray());
  }

  private NDArray amsgrad(NDArray gradient, long step) {
    average(first, gradient, beta1);
    third.addi(average(second, gradient.square(), beta2).sub(third).maximum(0f));
    return first.div(denominator(third, step)).muli((float) (rate / debias(beta1, step)));
  }

  /** √v̂ + ε, of a running mean of squares. */
  private NDArray denominator(NDArray squares, long step) {
    return squares.div((float) debias(beta2, step)).sqrt().addi((float) epsilon);
  }

  private NDArray adamax(NDArray gradient, long step) {
    average(first, gradient, beta1);
    NDArray largest = second.mul((float) beta2).maximum(gradient.abs().addi((float) epsilon));
    second.muli(0f).addi(largest);
    return first.div(second).muli((float) (rate / debias(beta1, step)));
  }

  private NDArray nadam(NDArray gradient, long step) {
    double now = beta1 * (1 - 0.5 * Math.pow(0.96, step * settings.get("momentum_decay")));
    double next = beta1 * (1 - 0.5 * Math.pow(0.96, (step + 1) * settings.get("momentum_decay")));
    momentumProduct *= now;
    average(first, gradient, beta1);
    average(second, gradient.square(), beta2);
    return gradient
        .mul((float) (rate * (1 - now) / (1 - momentumProduct)))
        .addi(first.mul((float) (rate * next / (1 - momentumProduct * next))))
        .divi(denominator(second, step));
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

  void exchange(Checkpoint state) throws IOException {
    momentumProduct = state.exchange(momentumProduct);
    for (NDArray moment : List.of(first, second, third)) {
      EdgeNet.exchange(state, moment);
    }
  }
}
