package dev.edgewise.targets.terms;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.likelihood.StepWeights;
import dev.edgewise.numerics.torch.Torch;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.TensorStart;
import dev.edgewise.simulate.TensorStepper;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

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

  private interface Row {
    double[] at(Series series, int t);
  }

  public TensorMisfit(Problem problem, Unknowns unknowns, String device) {
    this.problem = problem;
    this.unknowns = unknowns;
    manager = Torch.open(device);
    Solver solver = problem.solver();
    start = new TensorStart(manager, solver, moments(problem).toList());
    weights =
        manager.create(StepWeights.of(problem.data().series(), solver.history())).reshape(-1, 1);
    drives =
        stack(manager, problem, (series, t) -> series.drive(t, new double[problem.driveSize()]));
    substeps =
        stack(manager, problem, (series, t) -> new double[] {series.step(t) / solver.substeps()});
    targets = stack(manager, problem, (series, t) -> series.states()[t + 1]);
  }

  private static Stream<TensorStart.Moment> moments(Problem problem) {
    return problem.data().series().stream()
        .flatMap(
            series ->
                IntStream.range(problem.solver().history(), series.length() - 1)
                    .mapToObj(t -> new TensorStart.Moment(series, t)));
  }

  private static NDArray stack(NDManager manager, Problem problem, Row row) {
    return manager.create(
        moments(problem).map(at -> row.at(at.series(), at.t())).toArray(double[][]::new));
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
            TensorStepper stepper =
                new TensorStepper(problem.solver(), entries.reshape(-1, columns));
            NDArray sum =
                problem
                    .likelihood()
                    .deviance(
                        stepper
                            .advance(start.launch(stepper, offsets), drives.add(offsets), substeps)
                            .state(),
                        targets,
                        weights);
            value[0] = sum.getDouble();
            return sum;
          });
      double[] byEntry = entries.getGradient().toDoubleArray();
      for (int k = 0; k < unknowns.size(); k++) {
        gradient[k] =
            byEntry[unknowns.target(k) * columns + unknowns.source(k)]
                + (unknowns.mirrored(k)
                    ? byEntry[unknowns.source(k) * columns + unknowns.target(k)]
                    : 0);
      }
      if (problem.estimatesOffsets()) {
        System.arraycopy(
            offsets.getGradient().toDoubleArray(),
            0,
            gradient,
            unknowns.size(),
            problem.driveSize());
      }
      return value[0];
    }
  }

  /** The weighted errors at a point, by node and transition. Their squares sum to the deviance. */
  public double[][] errors(double[] point) {
    try (NDScope scope = new NDScope()) {
      scope.suppressNotUsedWarning();
      NDArray offsets = manager.create(offsets(point));
      TensorStepper stepper =
          new TensorStepper(
              problem.solver(),
              manager.create(unknowns.network(point).dense()).reshape(-1, problem.columns()));
      double[] flat =
          problem
              .likelihood()
              .errors(
                  stepper
                      .advance(start.launch(stepper, offsets), drives.add(offsets), substeps)
                      .state(),
                  targets,
                  weights)
              .transpose()
              .toDoubleArray();
      int length = flat.length / problem.rows();
      return IntStream.range(0, problem.rows())
          .mapToObj(i -> Arrays.copyOfRange(flat, i * length, (i + 1) * length))
          .toArray(double[][]::new);
    }
  }

  /**
   * Adds fresh noise to what is to be predicted, with some deviation for each node's weighted
   * errors.
   */
  public void perturb(double[] deviations, RandomStream random) {
    double[] noise = new double[(int) targets.size()];
    Arrays.setAll(noise, n -> deviations[n % deviations.length] * random.gaussian());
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
