package dev.edgewise.infer.ensemble;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.model.likelihood.PooledVariances;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.BoundedFit;
import dev.edgewise.targets.terms.TensorMisfit;
import dev.edgewise.targets.terms.Unknowns;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/**
 * Draws for a model whose weights all act together, so that no edge can be priced by itself. Each
 * seed fits the data plus fresh noise, and prunes nothing.
 *
 * <p>Where only shares of the weights matter the data leave most of them open, so each seed starts
 * from shares of its own.
 */
final class DenseDraws implements Valleys.Draws {
  static final int ITERATIONS = 300;

  private final Problem problem;
  private final Unknowns unknowns;
  private final double[] floor;
  private final String device;
  private final double[] deviations;
  private final double cost;

  /** The errors are those at the valley's floor, by node. */
  DenseDraws(Problem problem, Unknowns unknowns, double[][] errors, double[] floor, String device) {
    this.problem = problem;
    this.unknowns = unknowns;
    this.floor = floor;
    this.device = device;
    double length = errors[0].length;
    // Shares can take up little more than one mean for each node.
    double used =
        problem.dynamics().scaleFree()
            ? 1
            : (double) Arrays.stream(floor).filter(value -> value != 0).count() / errors.length;
    SeriesKernels kernels = SeriesKernels.create();
    double[] squares =
        Dense.vector(errors.length, i -> kernels.dot(errors[i], errors[i]) + Double.MIN_NORMAL);
    double[] freedom = Dense.vector(errors.length, i -> Math.max(1, length - used));
    deviations =
        Arrays.stream(PooledVariances.of(freedom, squares, false)).map(Math::sqrt).toArray();
    cost = length * errors.length / 2 * Math.log(Arrays.stream(squares).sum());
  }

  @Override
  public double cost() {
    return cost;
  }

  @Override
  public Sample draw(RandomStream random, SampleSink sink) throws IOException {
    boolean scaleFree = problem.dynamics().scaleFree();
    Network.Entries shares = (i, j) -> problem.maxWeight() * random.uniform();
    Network start =
        scaleFree ? Network.of(problem.rows(), problem.columns(), shares) : unknowns.network(floor);
    try (TensorMisfit misfit = new TensorMisfit(problem, unknowns, device)) {
      misfit.perturb(deviations, random);
      BoundedFit fit = new BoundedFit(problem, unknowns, misfit, start).minimise(ITERATIONS);
      Network network = unknowns.network(fit.point());
      double[] rates = misfit.offsets(fit.point());
      Parameter.Builder rest = new Parameter.Builder();
      List<String> names = problem.estimatesOffsets() ? problem.family().rateNames() : List.of();
      for (int i = 0; i < problem.rows(); i++) {
        for (int r = 0; r < names.size(); r++) {
          rest.node(names.get(r), i, rates[r * problem.rows() + i]);
        }
        rest.node(Parameter.NOISE, i, deviations[i]);
      }
      sink.statistic("noise_sd", Dataset.mean(deviations));
      Network reported = scaleFree ? network.withUnitColumns() : network;
      return new Sample(1, fit.value(), fit.value(), reported).with(rest.build());
    }
  }
}
