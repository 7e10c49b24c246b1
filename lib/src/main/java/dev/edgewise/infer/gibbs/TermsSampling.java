package dev.edgewise.infer.gibbs;

import dev.edgewise.assess.check.TargetModels;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.targets.formula.ForceRegression;
import dev.edgewise.targets.formula.FormulaRegression;
import dev.edgewise.targets.study.LayerRows;
import dev.edgewise.targets.terms.Design;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Models with terms, under normal errors. It refuses one that has only a force. */
class TermsSampling extends Sampling {
  private static final double SECONDS = 10;
  private static final int PILOTED_WARMUP = 120;
  private static final int FEWEST_DRAWS = 200;

  /** A measured sweep over its forecast, which sets the length of chains and so stays. */
  private static final double USUAL_SWEEP = 0.7;

  @Override
  public @Nullable TargetModels targets(Problem problem) {
    if (Design.obstacle(problem.dimensions()) == null) {
      return TargetModels.ofTerms(problem);
    }
    return ForceRegression.applies(problem, "cpu")
        ? TargetModels.ofLinearised(problem, ForceRegression.of(problem))
        : null;
  }

  /** Typed equations of any other form are only checked. */
  static final class OfFormula extends TermsSampling {
    @Override
    public TargetModels targets(Problem problem) {
      return TargetModels.ofLinearised(problem, FormulaRegression.of(problem));
    }
  }

  @Override
  Survey.Maker surveyor() {
    return new WeightSurvey();
  }

  @Override
  int smallestBlock() {
    return 250;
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

  /**
   * A large network gets fewer draws, which would otherwise fill the disk. From a pilot a short
   * warm-up will do.
   */
  @Override
  Length length(DrawSchedule wanted, Dimensions dimensions) {
    Design.require(dimensions, CalibratedMethod.NAME);
    if (dimensions.large()) {
      int draws = Math.max(100, Math.min(300, 150_000 / dimensions.rows()));
      return new Length(wanted.or(new DrawSchedule(30, draws, 2)));
    }
    double affordable = SECONDS / (rowSeconds(dimensions) + wholeSeconds(dimensions));
    int budget = (int) Math.max(400, Math.min(1500, affordable));
    return dimensions.linearised() && wanted.equals(DrawSchedule.automatic())
        ? new Length(new DrawSchedule(PILOTED_WARMUP, budget - PILOTED_WARMUP, 1), FEWEST_DRAWS)
        : new Length(wanted.within(budget, 500));
  }

  @Override
  Cost cost(Dimensions dimensions, DrawSchedule schedule, int blocks) {
    if (dimensions.large()) {
      return WeightBlock.cost(dimensions, schedule, blocks);
    }
    long cache =
        dimensions.rows() <= GibbsChain.LARGEST_CACHED
            ? 16 * dimensions.entries() * dimensions.rows()
            : 0;
    double sweep = rowSeconds(dimensions) + (dimensions.directed() ? 0 : wholeSeconds(dimensions));
    return schedule.cost(
        USUAL_SWEEP * schedule.steps() * sweep,
        8 * dimensions.seriesBytes() + 260 * dimensions.unknowns() + cache,
        Math.min(1, 0.03 + 5.0 / dimensions.rows()));
  }

  @Override
  Kernel kernel(ChainSetup setup) {
    return setup.survey() == null
        ? DrivenKernel.around(new GibbsChain(setup))
        : new WeightBlock(setup, setup.survey());
  }

  @Override
  IntFunction<LayerRows> layerRows(Problem problem) {
    return LayerRows.ofTerms(problem);
  }
}
