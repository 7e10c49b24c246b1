package dev.edgewise.infer.gibbs;

import dev.edgewise.assess.check.TargetModels;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.model.FeatureGroups;
import dev.edgewise.targets.auto.GroupSurvey;
import dev.edgewise.targets.study.LayerRows;
import java.util.function.IntFunction;

/** Models without equations, of which is asked which sources are present. */
final class GroupSampling extends Sampling {
  private static final double VISIT_SECONDS = 4e-6;
  private static final int SMALL = 30;

  /** The most draws times pairs times transitions. */
  private static final double OPEN_ENDED_WORK = 5e8;

  /** The columns of one source. */
  private final long width;

  GroupSampling(FeatureGroups model) {
    width = model.lags() + 5L;
  }

  @Override
  public TargetModels targets(Problem problem) {
    return TargetModels.ofGroups(problem);
  }

  @Override
  Survey.Maker surveyor() {
    return new GroupSurvey();
  }

  @Override
  Length length(DrawSchedule wanted, Dimensions dimensions) {
    if (dimensions.rows() <= SMALL && wanted.equals(DrawSchedule.automatic())) {
      // A small network can afford to go on until it has mixed, though on measured data some never
      // do.
      double affordable =
          OPEN_ENDED_WORK / (double) dimensions.entries() / dimensions.transitions();
      return new Length(
          new DrawSchedule(80, (int) Math.max(500, Math.min(2400, affordable)), 1), 400);
    }
    int budget =
        (int) Math.max(300, Math.min(1200, 2 / (VISIT_SECONDS * (double) dimensions.entries())));
    return new Length(dimensions.large() ? wanted.within(300, 200) : wanted.within(budget, 400));
  }

  /** The cost is in the sweeps and in the rows of the Gram matrices. */
  @Override
  Cost cost(Dimensions dimensions, DrawSchedule schedule, int blocks) {
    double sweeps = VISIT_SECONDS * (double) schedule.steps();
    if (!dimensions.large()) {
      long rows = width * Math.min(dimensions.columns(), 60);
      return schedule.cost(
          dimensions.entries() * (sweeps + 2e-10 * width * (rows + 30) * dimensions.transitions()),
          (width + 16) * dimensions.seriesBytes()
              + 8 * dimensions.entries() * (width * (rows + width) + 40),
          Math.min(1, 0.03 + 5.0 / dimensions.rows()));
    }
    double candidates = (GroupSurvey.SCREENED + 4.0) * (dimensions.directed() ? 1 : 2);
    double rows = (double) dimensions.rows() / blocks;
    double perTarget = Math.pow((double) width * candidates, 2) + 20.0 * dimensions.transitions();
    return schedule.cost(
        rows * candidates * (sweeps + 1e-6 * dimensions.transitions())
            + 2e-7 * (double) dimensions.seriesBytes(),
        (width + 4) * dimensions.seriesBytes() + (long) (8 * rows * perTarget),
        5.0 / dimensions.columns() / blocks);
  }

  @Override
  Kernel kernel(ChainSetup setup) {
    return DrivenKernel.around(new GroupChain(setup));
  }

  @Override
  IntFunction<LayerRows> layerRows(Problem problem) {
    return LayerRows.ofGroups(problem);
  }
}
