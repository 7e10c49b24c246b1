package dev.edgewise.infer.baseline;

import dev.edgewise.RandomStream;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DivergedException;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.BoundedFit;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Misfit;
import dev.edgewise.targets.terms.Unknowns;
import java.io.IOException;
import java.util.Arrays;

/**
 * Langevin sampling of exp(−J/2σ²) with a flat prior on the allowed weights, where J is the
 * deviance of the one-step errors: their sum of squares, or under multiplicative noise that of
 * their logarithms. It starts near the bounded least-squares fit.
 *
 * @param sigma the noise σ; zero to estimate it from that fit
 * @param literal whether to sample the paper's exp(−J) instead, which is nearly flat
 */
public record Mala(DrawSchedule schedule, double sigma, boolean literal) implements Method {
  private static final double SECONDS = 20;

  @Override
  public String name() {
    return "mala";
  }

  @Override
  public SampleKind kind() {
    return SampleKind.CONTINUOUS_DRAWS;
  }

  @Override
  public boolean takesWarmStart() {
    return true;
  }

  private static double stepSeconds(Dimensions dimensions) {
    double size = (double) dimensions.unknowns();
    return Misfit.seconds(dimensions)
        + 1.5e-7 * size
        + (size <= Preconditioner.LARGEST_DENSE ? 1e-9 * size * size : 0);
  }

  private DrawSchedule chosen(Dimensions dimensions) {
    return schedule.within(
        (int) Math.max(1500, Math.min(30_000, SECONDS / stepSeconds(dimensions))),
        dimensions.entries() > 100_000 ? 200 : 1000);
  }

  @Override
  public Cost cost(Dimensions dimensions) {
    dimensions.require(Family.Use.SQUARES, name());
    DrawSchedule chosen = chosen(dimensions);
    boolean tensors = Design.obstacle(dimensions) != null;
    return new Cost(
        chosen.steps(),
        chosen.draws(),
        chosen.steps() * stepSeconds(dimensions),
        8 * dimensions.seriesBytes() + 300 * dimensions.unknowns(),
        tensors ? 30 * dimensions.seriesBytes() * dimensions.solver().evaluations() : 0,
        1);
  }

  @Override
  public void run(Problem problem, Chain chain, SampleSink sink) throws IOException {
    Unknowns unknowns = new Unknowns(problem);
    try (Misfit misfit = Misfit.of(problem, unknowns, chain.device())) {
      BoundedFit fit =
          new BoundedFit(problem, unknowns, misfit, problem.start(chain))
              .minimise(BoundedFit.iterationsIn(3, problem.dimensions()));
      DivergedException.requireFinite(0, fit.value());
      RandomStream random = new RandomStream(chain.seed(), "langevin start");
      BoundedTarget target = target(problem, unknowns, misfit, fit, random);
      // Chains start apart, so that R-hat can tell whether they meet.
      double[] start = target.near(fit.point());
      Arrays.setAll(start, k -> start[k] + random.gaussian());
      LangevinChain sampler =
          new LangevinChain(target, start, chain.seed(), chosen(problem.dimensions()));
      if (chain.checkpoint() != null) {
        sampler.exchange(Checkpoint.from(chain.checkpoint()));
      }
      sampler.run(problem, unknowns, sink);
      sink.statistic("noise_sd", Math.sqrt(0.5 / target.precision()));
      sink.rates(problem, chain.targets(problem.rows()), () -> misfit.offsets(fit.point()));
    }
  }

  private BoundedTarget target(
      Problem problem, Unknowns unknowns, Misfit misfit, BoundedFit fit, RandomStream random) {
    double range = problem.maxWeight() - problem.minWeight();
    double curvature = curvature(misfit, fit.point(), 1e-4 * range, random);
    long inside =
        Arrays.stream(fit.point())
            .filter(a -> a != problem.minWeight() && a != problem.maxWeight())
            .count();
    double freedom =
        Math.max((double) (misfit.observations() - inside), 0.05 * misfit.observations());
    // A fit without noise still gets a spread that single-precision samples can show.
    double variance =
        sigma > 0
            ? sigma * sigma
            : Math.max(
                problem.likelihood().dispersion(fit.value(), freedom),
                Math.max(1e-200, 1e-12 * range * range * curvature));
    double precision = literal ? 1 : 0.5 / variance;
    double scale = Math.min(range / 4, 1 / Math.sqrt(precision * curvature));
    return new BoundedTarget(misfit, unknowns.size(), problem.minWeight(), range, scale, precision);
  }

  /**
   * The mean diagonal of J's Hessian, from the change in its gradient along one random direction.
   */
  private static double curvature(
      Misfit misfit, double[] point, double distance, RandomStream random) {
    double[] signs =
        Arrays.stream(point).map(a -> a == 0 || random.uniform() < 0.5 ? 1 : -1).toArray();
    double[] here = new double[point.length];
    double[] there = new double[point.length];
    misfit.evaluate(point, here);
    misfit.evaluate(Dense.vector(point.length, k -> point[k] + distance * signs[k]), there);
    double[] changes = Dense.vector(point.length, k -> signs[k] * (there[k] - here[k]) / distance);
    return Math.abs(Arrays.stream(changes).average().orElse(0));
  }

  @Override
  public String remedy() {
    return "Raise warmup and n_samples under MCMC";
  }
}
