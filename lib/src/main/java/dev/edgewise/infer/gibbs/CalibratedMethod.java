package dev.edgewise.infer.gibbs;

import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.TargetBlock;
import dev.edgewise.infer.prior.Hyperprior;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Samples the posterior of a sparse network, whose weights are each zero or drawn from a slab. The
 * noise, the density, the slab and the nodes' own rates are inferred. A large network is surveyed
 * first, and then sampled in blocks of targets, on their candidates.
 *
 * @param brief whether a chain that may stop once it has mixed does so as early as it can
 */
public record CalibratedMethod(DrawSchedule schedule, Hyperprior hyperprior, boolean brief)
    implements Method {
  static final String NAME = "calibrated";

  public CalibratedMethod(DrawSchedule schedule, Hyperprior hyperprior) {
    this(schedule, hyperprior, false);
  }

  public static CalibratedMethod standard() {
    return new CalibratedMethod(DrawSchedule.automatic(), Hyperprior.vague());
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public SampleKind kind() {
    return SampleKind.SPARSE_DRAWS;
  }

  @Override
  public boolean takesWarmStart() {
    return true;
  }

  @Override
  public int checkpointVersion() {
    return 2;
  }

  @Override
  public int blocks(Dimensions dimensions) {
    return Sampling.of(dimensions).blocks(dimensions);
  }

  @Override
  public Survey.@Nullable Maker surveyor(Dimensions dimensions) {
    return dimensions.large() ? Sampling.of(dimensions).surveyor() : null;
  }

  @Override
  public Cost cost(Dimensions dimensions) {
    return Sampling.of(dimensions).cost(dimensions, length(dimensions).usual(), blocks(dimensions));
  }

  @Override
  public void run(Problem problem, Chain chain, SampleSink sink) throws IOException {
    Sampling family = Sampling.of(problem.dimensions());
    Sampling.Length length = length(problem.dimensions());
    Survey survey =
        chain.survey() == null && problem.dimensions().large()
            ? family.surveyor().survey(problem, new TargetBlock(0, problem.rows()))
            : chain.survey();
    ChainSetup setup = new ChainSetup(problem, survey, chain, length.schedule(), hyperprior);
    new ChainRunner(family.kernel(setup), length.fewestDraws()).run(sink);
  }

  @Override
  public String remedy() {
    return "Raise warmup and n_samples under Calibrated";
  }

  private Sampling.Length length(Dimensions dimensions) {
    Sampling.Length usual = Sampling.of(dimensions).length(schedule, dimensions);
    return brief ? usual.brief() : usual;
  }
}
