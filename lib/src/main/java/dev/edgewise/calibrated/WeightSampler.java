package dev.edgewise.calibrated;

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
import dev.edgewise.method.Problem;
import dev.edgewise.method.Sample;
import dev.edgewise.method.SampleSink;
import dev.edgewise.method.Survey;
import dev.edgewise.regression.Design;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Samples the weights of a model with terms, under Gaussian errors. */
record WeightSampler(DrawSchedule schedule, Hyperprior hyperprior) implements Sampler {
  private static final double SECONDS = 10;

  private static final int PILOTED_WARMUP = 120;
  private static final int FEWEST_DRAWS = 200;

  /** A measured sweep over {@link #sweepSeconds}, which sets the length of chains and so stays. */
  private static final double USUAL_SWEEP = 0.7;

  private static double sweepSeconds(Dimensions dimensions) {
    return rowSeconds(dimensions) + wholeSeconds(dimensions);
  }

  private static double rowSeconds(Dimensions dimensions) {
    double unknowns = (double) dimensions.unknowns();
    double single = unknowns * (6e-8 + 4e-10 * dimensions.transitions());
    return dimensions.rows() <= GibbsChain.LARGEST_CACHED
        ? 5 * single + 4e-7 * unknowns
        : 0.7 * single;
  }

  /** A sweep's share of the moves of all unknowns, which only an undirected network makes. */
  private static double wholeSeconds(Dimensions dimensions) {
    double unknowns = (double) dimensions.unknowns();
    return unknowns <= GibbsChain.LARGEST_WHOLE
        ? 5e-8 * unknowns * unknowns / (double) GibbsChain.wholeEvery(dimensions.unknowns())
        : 0;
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

  private void sampleWeights(Problem problem, Chain chain, SampleSink sink) throws IOException {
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
        stopsEarly(problem.dimensions()) ? new MixingMonitor(unknowns.size(), FEWEST_DRAWS) : null;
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
  public Survey.Maker surveyor() {
    return new WeightSurvey();
  }

  @Override
  public int smallestBlock() {
    return 250;
  }

  @Override
  public Cost cost(Dimensions dimensions, int blocks) {
    Design.require(dimensions, CalibratedMethod.NAME);
    if (dimensions.large()) {
      return WeightBlock.cost(dimensions, WeightBlock.schedule(schedule, dimensions), blocks);
    }
    DrawSchedule chosen =
        stopsEarly(dimensions)
            ? new DrawSchedule(PILOTED_WARMUP, FEWEST_DRAWS, 1)
            : chosen(dimensions);
    long cache =
        dimensions.rows() <= GibbsChain.LARGEST_CACHED
            ? 16 * dimensions.entries() * dimensions.rows()
            : 0;
    return new Cost(
        chosen.steps(),
        chosen.draws(),
        USUAL_SWEEP
            * chosen.steps()
            * (dimensions.directed() ? rowSeconds(dimensions) : sweepSeconds(dimensions)),
        8 * dimensions.seriesBytes() + 260 * dimensions.unknowns() + cache,
        0,
        Math.min(1, 0.03 + 5.0 / dimensions.rows()));
  }

  @Override
  public void run(Problem problem, @Nullable Survey survey, Chain chain, SampleSink sink)
      throws IOException {
    Design.require(problem.dimensions(), CalibratedMethod.NAME);
    if (survey == null) {
      sampleWeights(problem, chain, sink);
    } else {
      new WeightBlock(problem, survey, hyperprior, chain.targets(problem.rows()))
          .run(WeightBlock.schedule(schedule, problem.dimensions()), chain.seed(), sink);
    }
  }
}
