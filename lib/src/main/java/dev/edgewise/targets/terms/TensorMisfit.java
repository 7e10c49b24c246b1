package dev.edgewise.targets.terms;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.likelihood.StepWeights;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.torch.Torch;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.TensorStart;
import dev.edgewise.simulate.TensorStart.Moment;
import dev.edgewise.simulate.TensorStepper;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/** The misfit of any dynamics, differentiated by PyTorch. Unknown offsets are its extras. */
public final class TensorMisfit implements Misfit {
  private final Problem problem;
  private final Unknowns unknowns;
  private final NDManager manager;
  private final TensorStart start;
  private final NDArray weights;
  private final NDArray drives;
  private final NDArray substeps;
  private NDArray targets;

  public TensorMisfit(Problem problem, Unknowns unknowns, String device) {
    this.problem = problem;
    this.unknowns = unknowns;
    manager = Torch.open(device);
    Solver solver = problem.solver();
    List<Moment> moments = new ArrayList<>();
    for (Series series : problem.data().series()) {
      for (int t = solver.history(); t < series.length() - 1; t++) {
        moments.add(new Moment(series, t));
      }
    }
    start = new TensorStart(manager, solver, moments);
    weights =
        manager.create(StepWeights.of(problem.data().series(), solver.history())).reshape(-1, 1);
    drives = Moment.stack(manager, moments, at -> at.drive(new double[problem.driveSize()]));
    substeps = Moment.stack(manager, moments, at -> at.substep(solver));
    targets = Moment.stack(manager, moments, Moment::next);
  }

  private NDArray predicted(NDArray entries, NDArray offsets) {
    TensorStepper stepper =
        new TensorStepper(problem.solver(), entries.reshape(-1, problem.columns()));
    return stepper.advance(start.launch(stepper, offsets), drives.add(offsets), substeps).state();
  }

  @Override
  public double[] extend(double[] weights) {
    return problem.estimatesOffsets()
        ? DoubleStream.concat(Arrays.stream(weights), Arrays.stream(problem.uncoupledOffsets()))
            .toArray()
        : weights;
  }

  @Override
  public double evaluate(double[] point, double[] gradient) {
    int columns = problem.columns();
    try (NDScope scope = new NDScope()) {
      scope.suppressNotUsedWarning();
      NDArray entries = manager.create(unknowns.network(point).dense());
      NDArray offsets = manager.create(offsets(point));
      entries.setRequiresGradient(true);
      offsets.setRequiresGradient(true);
      double[] value = new double[1];
      Torch.differentiate(
          () -> {
            NDArray sum =
                problem.likelihood().deviance(predicted(entries, offsets), targets, weights);
            value[0] = sum.getDouble();
            return sum;
          });
      double[] byEntry = entries.getGradient().toDoubleArray();
      for (int k = 0; k < unknowns.size(); k++) {
        int i = unknowns.target(k);
        int j = unknowns.source(k);
        gradient[k] =
            byEntry[i * columns + j] + (unknowns.mirrored(k) ? byEntry[j * columns + i] : 0);
      }
      if (problem.estimatesOffsets()) {
        double[] byOffset = offsets.getGradient().toDoubleArray();
        System.arraycopy(byOffset, 0, gradient, unknowns.size(), problem.driveSize());
      }
      return value[0];
    }
  }

  /** The weighted errors, by node and transition. Their squares sum to the deviance. */
  public double[][] errors(Network network, double[] offsets) {
    try (NDScope scope = new NDScope()) {
      scope.suppressNotUsedWarning();
      NDArray predicted = predicted(manager.create(network.dense()), manager.create(offsets));
      double[] flat =
          problem.likelihood().errors(predicted, targets, weights).transpose().toDoubleArray();
      int length = flat.length / problem.rows();
      return Dense.rows(
          problem.rows(), i -> Arrays.copyOfRange(flat, i * length, (i + 1) * length));
    }
  }

  /**
   * Adds fresh noise to what is to be predicted, with some deviation for each node's weighted
   * errors.
   */
  public void perturb(double[] deviations, RandomStream random) {
    double[] noise =
        Dense.vector(
            (int) targets.size(), n -> deviations[n % deviations.length] * random.gaussian());
    NDArray added = manager.create(noise, targets.getShape()).div(weights);
    targets =
        problem.dynamics().multiplicativeNoise() ? targets.mul(added.exp()) : targets.add(added);
  }

  @Override
  public double[] offsets(double[] point) {
    return Arrays.copyOfRange(point, unknowns.size(), unknowns.size() + problem.driveSize());
  }

  @Override
  public long observations() {
    return targets.size();
  }

  @Override
  public void close() {
    manager.close();
  }
}
