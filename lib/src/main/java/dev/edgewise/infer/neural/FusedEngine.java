package dev.edgewise.infer.neural;

import dev.edgewise.dynamics.Adjoint;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.AdamStep;
import dev.edgewise.numerics.MatrixKernels;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Steps an {@link EdgeNet}'s parameters on the heap. The DJL layers exist only while they are saved
 * or loaded, so a short chain never loads PyTorch. On one thread a step allocates nothing.
 */
public final class FusedEngine implements Engine {
  private final MatrixKernels kernels = MatrixKernels.create();
  private final Training training;
  private final Problem problem;
  private final int rows;
  private final int columns;
  private final AdamStep adam;
  private final ParallelLoop loop;
  private final FusedLayer[] layers;
  private final FusedLayer output;

  /** A layer of biases alone: the trained part of the offsets. */
  private final FusedLayer offsetShift;

  private final boolean estimatesOffsets;
  private final double[] baseOffsets;
  private final double[] offsets;
  private final Rollout rollout;
  private final float @Nullable [] mask;
  private final float[] reference;
  private final float[] transpose;
  private final float[] squares;

  public FusedEngine(Training training) {
    this.training = training;
    problem = training.problem();
    rows = problem.rows();
    columns = problem.columns();
    adam = training.objective().optimiser().adamStep();
    loop = new ParallelLoop(training.chain().threads());
    List<Architecture.Layer> plan = training.architecture().layers();
    layers = new FusedLayer[plan.size()];
    for (int l = 0; l < layers.length; l++) {
      Architecture.Layer layer = plan.get(l);
      int fanIn = l == 0 ? rows : plan.get(l - 1).width();
      int width = l == layers.length - 1 ? rows * columns : layer.width();
      layers[l] = new FusedLayer(fanIn, width, layer.biased(), layer.activation(), adam, loop);
    }
    output = layers[layers.length - 1];
    offsetShift =
        new FusedLayer(
            0, problem.driveSize(), true, Activation.of(Activation.Kind.IDENTITY), adam, loop);
    estimatesOffsets = problem.estimatesOffsets();
    baseOffsets = problem.startingOffsets();
    offsets = baseOffsets.clone();
    rollout = new Rollout(problem, training.batches().get(0).transitions());
    mask = training.mask();
    reference = training.reference();
    transpose = new float[rows * columns];
    squares = new float[columns];
    InitialWeights initial = new InitialWeights(training);
    for (FusedLayer layer : layers) {
      layer.initialise(initial);
    }
  }

  /** Why this engine cannot train such a chain, or null if it can. */
  public static @Nullable String obstacle(Dynamics dynamics, Objective objective, boolean gpu) {
    if (!Adjoint.exists(dynamics)) {
      return Objects.requireNonNullElse(
          Family.of(dynamics).obstacle(Family.Use.SQUARES),
          "the model " + dynamics.name() + " has only a force, and no terms");
    } else if (!objective.optimiser().plainAdam()) {
      return "it has only Adam, without weight decay or AMSGrad";
    } else if (objective.loss().kind() != LossFunction.Kind.MSE) {
      return "it has only MSELoss";
    } else if (objective.solverNoise() > 0) {
      return "it has no noise in the solver";
    }
    return gpu ? "it runs on the CPU only" : null;
  }

  @Override
  public void step(long step, Batch batch, double pace, double anchor, LossTerms terms) {
    float[] values = batch.input();
    for (FusedLayer layer : layers) {
      layer.forward(values);
      values = layer.value;
    }
    float[] gradient = output.gradient;
    rescale(values, (float) problem.minWeight());
    kernels.transpose(values, rows, columns, transpose);
    double scale = training.objective().scale(batch.transitions(), rows, anchor);
    terms.data = rollout.misfit(batch, values, transpose, offsets, scale, gradient);
    terms.asymmetry = problem.directed() ? 0 : distance(transpose, 4);
    terms.reference =
        anchor == 0 || reference.length == 0
            ? 0
            : anchor * distance(reference, (float) (2 * anchor));
    terms.trace = 0;
    if (problem.hollow()) {
      for (int i = 0; i < rows; i++) {
        terms.trace += values[i * columns + i];
        gradient[i * columns + i] += 1;
      }
    }
    rescale(gradient, 0);

    adam.moveTo(step, pace);
    for (int l = layers.length - 1; l >= 0; l--) {
      layers[l].backward(l == 0 ? null : layers[l - 1].gradient);
    }
    if (estimatesOffsets) {
      for (int i = 0; i < offsets.length; i++) {
        offsetShift.gradient[i] = (float) (training.offsetGain() * rollout.offsetGradient[i]);
      }
      offsetShift.forward(values);
      offsetShift.backward(null);
      refreshOffsets();
    }
  }

  private void refreshOffsets() {
    offsetShift.forward(squares);
    for (int i = 0; i < offsets.length; i++) {
      offsets[i] = baseOffsets[i] + training.offsetGain() * offsetShift.value[i];
    }
  }

  /** From shares of the allowed range to weights; with no shift, the same for a gradient. */
  private void rescale(float[] values, float shift) {
    float span = (float) (problem.maxWeight() - problem.minWeight());
    if (span != 1 || shift != 0) {
      for (int i = 0; i < transpose.length; i++) {
        values[i] = values[i] * span + shift;
      }
    }
    if (mask != null) {
      kernels.multiply(values, mask, mask.length);
    }
  }

  /** Returns ‖Â − other‖², and adds slope·(Â − other) to the gradient. */
  private double distance(float[] other, float slope) {
    Arrays.fill(squares, 0);
    for (int i = 0; i < rows; i++) {
      kernels.addDifference(output.value, other, i, slope, output.gradient, squares);
    }
    double sum = 0;
    for (float square : squares) {
      sum += square;
    }
    return sum;
  }

  private void copy(EdgeNet net, boolean inward) {
    for (int l = 0; l < layers.length; l++) {
      layers[l].copy(EdgeNet.view(net.weights(l)), false, inward);
      if (training.architecture().layers().get(l).biased()) {
        layers[l].copy(EdgeNet.view(net.biases(l)), true, inward);
      }
    }
  }

  @Override
  public float[] network() {
    return output.value;
  }

  @Override
  public double[] offsets() {
    return offsets.clone();
  }

  @Override
  public void exchange(Checkpoint state) throws IOException {
    try (EdgeNet net = new EdgeNet(training.architecture(), problem, "cpu")) {
      if (!state.restoring()) {
        copy(net, false);
      }
      state.exchange(net::save, net::load);
      if (state.restoring()) {
        copy(net, true);
      }
    }
    offsetShift.exchange(state, true);
    for (FusedLayer layer : layers) {
      layer.exchange(state, false);
    }
    refreshOffsets();
  }

  @Override
  public void close() {
    loop.close();
  }
}
