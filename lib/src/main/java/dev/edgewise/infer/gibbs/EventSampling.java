package dev.edgewise.infer.gibbs;

import dev.edgewise.assess.check.TargetModels;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.targets.steps.EventSearch;
import dev.edgewise.targets.study.LayerRows;
import java.util.function.IntFunction;

/** Models of events, under their true likelihood. */
final class EventSampling extends Sampling {
  /** With fewer draws, some doubtful edge would fail the check of R-hat by chance. */
  private static final Length OPEN_ENDED = new Length(new DrawSchedule(60, 600, 1), 300);

  @Override
  public TargetModels targets(Problem problem) {
    return TargetModels.ofEvents(problem);
  }

  @Override
  Survey.Maker surveyor() {
    return new EventSearch();
  }

  /** The blocks of a large network must all have the same draws. */
  @Override
  Length length(DrawSchedule wanted, Dimensions dimensions) {
    return !dimensions.large() && wanted.equals(DrawSchedule.automatic())
        ? OPEN_ENDED
        : new Length(wanted.within(dimensions.large() ? 240 : 600, 400));
  }

  @Override
  Cost cost(Dimensions dimensions, DrawSchedule schedule, int blocks) {
    double rows = (double) dimensions.rows() / blocks;
    double candidates = dimensions.large() ? 2 * EventSearch.SCREENED : dimensions.columns();
    return schedule.cost(
        (double) schedule.steps() * rows * dimensions.transitions() * (4e-10 * candidates + 1.5e-7),
        2 * dimensions.seriesBytes()
            + (long) (rows * (88.0 * dimensions.transitions() + 200 * candidates)),
        Math.min(1, 6.0 / dimensions.columns()) / blocks);
  }

  @Override
  Kernel kernel(ChainSetup setup) {
    return new EventChain(setup);
  }

  @Override
  IntFunction<LayerRows> layerRows(Problem problem) {
    return LayerRows.ofEvents(problem);
  }
}
