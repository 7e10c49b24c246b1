package dev.edgewise.calibrated;

import dev.edgewise.dynamics.FeatureGroups;
import dev.edgewise.features.GroupSurvey;
import dev.edgewise.fit.BoundedFit;
import dev.edgewise.fit.Residuals;
import dev.edgewise.fit.Unknowns;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Chain;
import dev.edgewise.method.Checkpoints;
import dev.edgewise.method.Cost;
import dev.edgewise.method.Dimensions;
import dev.edgewise.method.DivergedException;
import dev.edgewise.method.DrawSchedule;
import dev.edgewise.method.LossRecord;
import dev.edgewise.method.Method;
import dev.edgewise.method.Problem;
import dev.edgewise.method.Sample;
import dev.edgewise.method.SampleKind;
import dev.edgewise.method.SampleSink;
import dev.edgewise.method.Survey;
import dev.edgewise.method.TargetBlock;
import dev.edgewise.regression.Design;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Samples the posterior of a sparse network: Gaussian one-step errors, and weights that are each
 * zero or drawn from a slab. The noise, the density, the slab and unknown offsets are inferred. For
 * a model with {@link FeatureGroups} it samples which sources are present. A large network is
 * surveyed first, and then sampled in blocks of targets, on their candidates.
 */
public record CalibratedMethod(DrawSchedule schedule, Hyperprior hyperprior) implements Method {
  private static final double SECONDS = 10;
  private static final int PILOTED_WARMUP = 120;

  public static CalibratedMethod standard() {
    return new CalibratedMethod(DrawSchedule.automatic(), Hyperprior.vague());
  }

  @Override
  public String name() {
    return "calibrated";
  }

  @Override
  public SampleKind kind() {
    return SampleKind.SPARSE_DRAWS;
  }

  @Override
  public boolean takesWarmStart() {
    return true;
  }

  private static double sweepSeconds(Dimensions dimensions) {
    double unknowns = (double) dimensions.unknowns();
    double single = unknowns * (6e-8 + 4e-10 * dimensions.transitions());
    return (dimensions.rows() <= GibbsChain.LARGEST_CACHED
            ? 5 * single + 4e-7 * unknowns
            : 0.7 * single)
        + (unknowns <= GibbsChain.LARGEST_WHOLE
            ? 5e-8 * unknowns * unknowns / (double) GibbsChain.wholeEvery(dimensions.unknowns())
            : 0);
  }

  /** A rough fit will do, since warm-up begins at a high level of noise. */
  private static int startIterations(Dimensions dimensions) {
    return BoundedFit.iterationsIn(1, dimensions) / 3;
  }

  /** From a pilot a short warm-up will do, and the draws are only the most that may be needed. */
  private DrawSchedule chosen(Dimensions dimensions) {
    int budget = (int) Math.max(400, Math.min(1500, SECONDS / sweepSeconds(dimensions)));
    return stopsEarly(dimensions)
        ? new DrawSchedule(PILOTED_WARMUP, budget - PILOTED_WARMUP, 1)
        : schedule.within(budget, 500);
  }

  private boolean stopsEarly(Dimensions dimensions) {
    return dimensions.linearised() && schedule.equals(DrawSchedule.automatic());
  }

  @Override
  public int blocks(Dimensions dimensions) {
    int least = dimensions.solver().dynamics() instanceof FeatureGroups ? 100 : 250;
    return dimensions.large()
        ? (int)
            Math.ceil(
                dimensions.rows()
                    / Math.max(least, Math.min(4.0 * least, dimensions.rows() / 16.0)))
        : 1;
  }

  @Override
  public Survey.@Nullable Maker surveyor(Dimensions dimensions) {
    return !dimensions.large()
        ? null
        : dimensions.solver().dynamics() instanceof FeatureGroups
            ? new GroupSurvey()
            : new WeightSurvey();
  }

  @Override
  public Cost cost(Dimensions dimensions) {
    if (dimensions.solver().dynamics() instanceof FeatureGroups) {
      return dimensions.large()
          ? GroupBlock.cost(dimensions, GroupBlock.schedule(schedule), blocks(dimensions))
          : GroupChain.cost(dimensions, forGroups(dimensions));
    }
    Design.require(dimensions, name());
    if (dimensions.large()) {
      return WeightBlock.cost(
          dimensions, WeightBlock.schedule(schedule, dimensions), blocks(dimensions));
    }
    DrawSchedule chosen = chosen(dimensions);
    long cache =
        dimensions.rows() <= GibbsChain.LARGEST_CACHED
            ? 16 * dimensions.entries() * dimensions.rows()
            : 0;
    return new Cost(
        chosen.steps(),
        chosen.draws(),
        chosen.steps() * sweepSeconds(dimensions),
        8 * dimensions.seriesBytes() + 260 * dimensions.unknowns() + cache,
        0,
        Math.min(1, 0.03 + 5.0 / dimensions.rows()));
  }

  @Override
  public void run(Problem problem, Chain chain, SampleSink sink) throws IOException {
    Survey.Maker surveyor = surveyor(problem.dimensions());
    if (surveyor != null) {
      sampleBlock(
          problem,
          chain.survey() != null
              ? chain.survey()
              : surveyor.survey(problem, new TargetBlock(0, problem.rows())),
          chain,
          sink);
    } else if (problem.dynamics() instanceof FeatureGroups) {
      new GroupChain(problem, forGroups(problem.dimensions()), chain.seed())
          .run(chain.checkpoint(), sink);
    } else {
      sampleWeights(problem, chain, sink);
    }
  }

  private void sampleBlock(Problem problem, Survey survey, Chain chain, SampleSink sink)
      throws IOException {
    TargetBlock block = chain.targets(problem.rows());
    if (problem.dynamics() instanceof FeatureGroups) {
      new GroupBlock(problem, survey, block).run(GroupBlock.schedule(schedule), chain.seed(), sink);
    } else {
      new WeightBlock(problem, survey, hyperprior, block)
          .run(WeightBlock.schedule(schedule, problem.dimensions()), chain.seed(), sink);
    }
  }

  private DrawSchedule forGroups(Dimensions dimensions) {
    return schedule.within(
        (int) Math.max(300, Math.min(1200, 2 / GroupChain.sweepSeconds(dimensions))), 800);
  }

  private void sampleWeights(Problem problem, Chain chain, SampleSink sink) throws IOException {
    Design.require(problem.dimensions(), name());
    DrawSchedule chosen = chosen(problem.dimensions());
    Unknowns unknowns = new Unknowns(problem);
    Design design = new Design(problem);
    Residuals residuals =
        problem.rows() <= GibbsChain.LARGEST_CACHED
            ? Residuals.cached(design, unknowns)
            : new Residuals(design, unknowns);
    DataInputStream checkpoint = chain.checkpoint();
    Network warm = problem.start(chain);
    MixingMonitor monitor =
        stopsEarly(problem.dimensions()) ? new MixingMonitor(unknowns.size()) : null;
    double[] start =
        checkpoint != null
            ? new double[unknowns.size()]
            : warm != null
                ? unknowns.weights(warm)
                : new BoundedFit(problem, unknowns, residuals, null)
                    .minimise(startIterations(problem.dimensions()))
                    .point();
    GibbsChain sampler =
        new GibbsChain(
            problem, unknowns, residuals, hyperprior, start, chain.seed(), chosen.warmup());
    // The posterior means of the noise and the density, then those of the weights.
    double[] means = new double[2];
    double[] meanWeights = new double[problem.estimatesOffsets() ? unknowns.size() : 0];
    if (checkpoint != null) {
      sampler.readFrom(checkpoint);
      Checkpoints.read(checkpoint, means);
      Checkpoints.read(checkpoint, meanWeights);
      if (monitor != null) {
        monitor.load(checkpoint);
      }
    }
    while (sampler.step() < chosen.steps() && (monitor == null || !monitor.enough())) {
      sampler.sweep();
      long step = sampler.step();
      DivergedException.requireFinite(step, sampler.loss());
      if (chosen.stores(step)) {
        sink.sample(
            new Sample(step, sampler.loss(), sampler.loss(), unknowns.network(sampler.weights())));
        if (monitor != null) {
          monitor.add(sampler.weights());
        }
        means[0] += sampler.noise() / chosen.draws();
        means[1] += sampler.density() / chosen.draws();
        Arrays.setAll(meanWeights, k -> meanWeights[k] + sampler.weights()[k] / chosen.draws());
      }
      if (chosen.records(step)) {
        sink.loss(
            LossRecord.ofData(
                step, sampler.loss(), problem.error(() -> unknowns.network(sampler.weights()))));
      }
      sink.progress(step, sampler.loss());
      if (sampler.resumable()) {
        sink.checkpoint(
            out -> {
              sampler.writeTo(out);
              Checkpoints.write(out, means);
              Checkpoints.write(out, meanWeights);
              if (monitor != null) {
                monitor.save(out);
              }
            });
      }
    }
    double shortfall =
        (double) (chosen.steps() - chosen.warmup()) / (double) (sampler.step() - chosen.warmup());
    sink.statistic("noise_sd", shortfall * means[0]);
    sink.statistic("density", shortfall * means[1]);
    sink.rates(
        problem,
        chain.targets(problem.rows()),
        () -> residuals.offsets(Arrays.stream(meanWeights).map(a -> shortfall * a).toArray()));
  }

  @Override
  public String remedy() {
    return "Raise warmup and n_samples under Calibrated";
  }
}
