package dev.edgewise.infer.gibbs;

import dev.edgewise.Quantiles;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.DriverPaths;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.ejml.simple.SimpleMatrix;

/**
 * Another kernel, with the paths of the hidden drivers drawn afresh between its sweeps.
 *
 * <p>The data do not tell drivers from their mixtures, so successive draws may swap or blend them.
 * Before a draw enters the mean of the paths, it is therefore multiplied by the matrix that brings
 * it closest to the paths of the preparation.
 */
final class DrivenKernel extends Kernel {
  private static final int SWEEPS_PER_DRAW = 4;

  /** A kernel whose targets have the drivers among their own terms. */
  interface Regression {
    List<DriverPaths.Target> driven(RandomStream random);

    void drive(double[][] drivers);
  }

  private final Kernel kernel;
  private final Regression regression;
  private final Timeline timeline;
  private double[][] paths;

  // Sums over the draws after warm-up: of the paths, their squares, the loadings and one.
  private final double[] sums;
  private final double[] squares;
  private final double[] loadings;
  private final double[] count = {0};

  private DrivenKernel(Kernel kernel, Regression regression) {
    super(kernel.setup, SWEEPS_PER_DRAW);
    this.kernel = kernel;
    this.regression = regression;
    timeline = problem.transitions().timeline();
    paths = Dense.copy(problem.surroundings().drivers());
    sums = new double[paths.length * timeline.rows()];
    squares = new double[sums.length];
    loadings = new double[paths.length * problem.rows()];
  }

  /** The kernel itself, if the problem has no drivers. */
  static <K extends Kernel & Regression> Kernel around(K kernel) {
    boolean driven = kernel.problem.surroundings().drivers().length > 0;
    return driven ? new DrivenKernel(kernel, kernel) : kernel;
  }

  @Override
  void sweep(long step) {
    if (step > 1 && step % SWEEPS_PER_DRAW == 1) {
      RandomStream random = new RandomStream(setup.chain().seed(), "drivers", step);
      List<DriverPaths.Target> targets = regression.driven(random);
      paths = DriverPaths.redrawn(paths, timeline, targets, random);
      regression.drive(paths);
      if (step > warmup) {
        add(targets);
      }
    }
    kernel.sweep(step);
  }

  private void add(List<DriverPaths.Target> targets) {
    SimpleMatrix drawn = new SimpleMatrix(paths);
    SimpleMatrix mixing =
        new SimpleMatrix(problem.surroundings().drivers())
            .mult(drawn.transpose())
            .mult(drawn.mult(drawn.transpose()).pseudoInverse());
    SimpleMatrix matched = mixing.mult(drawn);
    Arrays.setAll(sums, n -> sums[n] + matched.get(n));
    Arrays.setAll(squares, n -> squares[n] + matched.get(n) * matched.get(n));
    SimpleMatrix back = mixing.pseudoInverse();
    int[] nodes = problem.responding();
    for (int n = 0; n < nodes.length; n++) {
      DriverPaths.Target target = targets.get(targets.size() == problem.rows() ? nodes[n] : n);
      double weight =
          Quantiles.median(Arrays.stream(target.weights()).filter(each -> each != 0).toArray());
      for (int k = 0; k < paths.length * paths.length; k++) {
        loadings[k % paths.length * problem.rows() + nodes[n]] +=
            target.loadings()[2 * (k / paths.length)] * back.get(k) * weight / target.noise();
      }
    }
    count[0]++;
  }

  @Override
  double loss() {
    return kernel.loss();
  }

  @Override
  Network draw(RandomStream random, Parameter.Builder rest) {
    for (int k = 0; k < paths.length; k++) {
      rest.edge("final driver", k, k, paths[k][timeline.rows() - 1]);
      rest.edge(Parameter.DRIVER_MEMORY, k, k, DriverPaths.memory(paths[k], timeline, random));
    }
    return kernel.draw(random, rest);
  }

  @Override
  Map<String, Double> statistics() {
    return kernel.statistics();
  }

  @Override
  double[] watched() {
    return kernel.watched();
  }

  @Override
  double error() {
    return kernel.error();
  }

  /**
   * Only just before the paths are drawn again, since a restored kernel's sums differ from the old
   * ones by rounding.
   */
  @Override
  boolean resumable(long step) {
    return super.resumable(step) && kernel.resumable(step);
  }

  @Override
  void exchange(Checkpoint state) throws IOException {
    state.exchange(Arrays.asList(paths));
    state.exchange(List.of(sums, squares, loadings, count));
    kernel.exchange(state);
    if (state.restoring()) {
      regression.drive(paths);
    }
  }

  @Override
  void finish(SampleSink sink, long sweeps, long draws) throws IOException {
    kernel.finish(sink, sweeps, draws);
    sink.statistic(SampleSink.DRIVER_LOADINGS, Dense.divided(loadings, count[0]));
    sink.statistic(SampleSink.DRIVER_PATHS, Dense.divided(sums, count[0]));
    sink.statistic(SampleSink.DRIVER_SQUARES, Dense.divided(squares, count[0]));
  }
}
