package dev.edgewise.infer.neural;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import dev.edgewise.RandomStream;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.torch.Torch;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Steps an {@link EdgeNet} with PyTorch's gradients. No tensor outlives its step but the last Â.
 */
public final class AutogradEngine implements Engine {
  private final Training training;
  private final Problem problem;
  private final EdgeNet net;
  final NDManager manager;
  private final Function<Batch, BatchLoss> uploader;
  private final BatchLoss[] uploaded;
  private final NDArray[] inputs;
  private final NDArray baseOffsets;
  private final NDArray offsetShift;
  private final @Nullable NDArray mask;
  private final @Nullable NDArray reference;
  private final NDArray identity;
  private final NDArray one;
  private final List<TensorOptimiser> optimisers = new ArrayList<>();
  private final @Nullable OuterGradient outer;
  private NDArray network;

  public AutogradEngine(Training training) {
    this.training = training;
    problem = training.problem();
    net = EdgeNet.initialised(training);
    manager = net.manager;
    uploader = BatchLoss.uploader(manager, problem);
    uploaded = new BatchLoss[training.batches().size()];
    inputs = new NDArray[uploaded.length];
    baseOffsets = manager.create(problem.startingOffsets());
    offsetShift = manager.create(new float[problem.driveSize()]);
    mask = matrix(training.mask());
    reference = matrix(training.reference());
    identity = manager.eye(problem.hollow() ? problem.rows() : 1);
    one = manager.create(new double[] {1});
    network = manager.create(0f);
    Optimiser settings = training.objective().optimiser();
    outer =
        HostAdam.suits(settings, net.storage)
            ? new OuterGradient(net.weights(training.architecture().layers().size() - 1))
            : null;
    // Each call into PyTorch has a fixed cost, so runs of small parameters are updated as one.
    List<NDArray> parameters = net.parameters();
    long from = 0;
    for (int first = 0; first < parameters.size(); ) {
      int next = first;
      long size = parameters.get(next++).size();
      while (next < parameters.size()
          && size + parameters.get(next).size() <= TensorOptimiser.PIECE) {
        size += parameters.get(next++).size();
      }
      NDArray memory = net.storage.get("{}:{}", from, from + size);
      optimisers.add(new TensorOptimiser(settings, memory, parameters.subList(first, next)));
      from += size;
      first = next;
    }
    if (problem.estimatesOffsets()) {
      offsetShift.setRequiresGradient(true);
      optimisers.add(new TensorOptimiser(settings, offsetShift, List.of(offsetShift)));
    }
  }

  private @Nullable NDArray matrix(float @Nullable [] values) {
    return values == null || values.length == 0
        ? null
        : manager.create(values).reshape(problem.rows(), problem.columns());
  }

  @Override
  public void step(long step, Batch batch, double pace, double anchor, LossTerms terms) {
    if (uploaded[batch.index()] == null) {
      uploaded[batch.index()] = uploader.apply(batch);
      inputs[batch.index()] = manager.create(new float[][] {batch.input()});
    }
    network.close();
    try (NDScope scope = new NDScope()) {
      scope.suppressNotUsedWarning();
      Torch.differentiate(() -> loss(step, batch, anchor, terms));
      for (TensorOptimiser optimiser : optimisers) {
        optimiser.update(step, pace, outer == null ? HostAdam::accumulated : outer::of);
      }
    }
  }

  private NDArray loss(long step, Batch batch, double anchor, LossTerms terms) {
    NDArray matrix =
        net.forward(inputs[batch.index()], outer == null ? (values, sums) -> sums : outer::watch)
            .reshape(problem.rows(), problem.columns());
    if (problem.minWeight() != 0 || problem.maxWeight() != 1) {
      float span = (float) (problem.maxWeight() - problem.minWeight());
      matrix = matrix.mul(span).add((float) problem.minWeight());
    }
    matrix = mask == null ? matrix : matrix.mul(mask);
    network = matrix.stopGradient();
    NDScope.unregister(network);

    Objective objective = training.objective();

    NDArray offsets = problem.estimatesOffsets() ? currentOffsets() : baseOffsets;
    RandomStream noise = new RandomStream(training.chain().seed(), "solver noise", step);
    NDArray total = uploaded[batch.index()].of(widened(matrix), offsets, objective, noise);
    double scale = objective.scale(batch.transitions(), problem.rows(), anchor);
    total = scale == 1 ? total : total.mul(scale);
    terms.data = total.getDouble();
    if (!problem.directed()) {
      NDArray asymmetry = matrix.sub(matrix.transpose()).square().sum();
      terms.asymmetry = asymmetry.getFloat();
      total = total.add(asymmetry);
    }
    if (problem.hollow()) {
      NDArray trace = matrix.mul(identity).sum();
      terms.trace = trace.getFloat();
      total = total.add(trace);
    }
    terms.reference = 0;
    if (anchor != 0 && reference != null) {
      NDArray distance = matrix.sub(reference).square().sum().mul((float) anchor);
      terms.reference = distance.getFloat();
      total = total.add(distance);
    }
    return total;
  }

  /** In double precision, by type promotion: DJL's own conversion drops the gradient. */
  private NDArray widened(NDArray single) {
    return single.mul(one);
  }

  private NDArray currentOffsets() {
    return baseOffsets.add(widened(offsetShift).mul(training.offsetGain()));
  }

  @Override
  public float[] network() {
    return Torch.floats(network);
  }

  @Override
  public double[] offsets() {
    try (NDScope scope = new NDScope()) {
      scope.suppressNotUsedWarning();
      return currentOffsets().toDoubleArray();
    }
  }

  @Override
  public void exchange(Checkpoint state) throws IOException {
    state.exchange(net::save, net::load);
    EdgeNet.exchange(state, offsetShift);
    for (TensorOptimiser optimiser : optimisers) {
      optimiser.exchange(state);
    }
  }

  @Override
  public void close() {
    net.close();
  }
}
