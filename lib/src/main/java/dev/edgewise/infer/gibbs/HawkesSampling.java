package dev.edgewise.infer.gibbs;

import dev.edgewise.InputException;
import dev.edgewise.assess.check.TargetModels;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.model.Hawkes;
import dev.edgewise.targets.study.LayerRows;
import java.util.function.IntFunction;

/**
 * Events at exact times. Their preparation has screened the sources, so a chain is always whole.
 */
final class HawkesSampling extends Sampling {
  /** From this many events on, a chain has a fixed length. */
  private static final int MANY = 300_000;

  @Override
  public TargetModels targets(Problem problem) {
    return TargetModels.ofHawkes(problem);
  }

  @Override
  IntFunction<LayerRows> layerRows(Problem problem) {
    throw new InputException("--subject and --compare are not for events at exact times");
  }

  @Override
  Survey.Maker surveyor() {
    throw new InputException(
        "The model hawkes is for networks of up to " + Hawkes.MOST_NODES + " nodes");
  }

  @Override
  Length length(DrawSchedule wanted, Dimensions dimensions) {
    return wanted.equals(DrawSchedule.automatic()) && dimensions.transitions() < MANY
        ? new Length(new DrawSchedule(40, 1500, 1), 300)
        : new Length(wanted.within(300, 200));
  }

  @Override
  Cost cost(Dimensions dimensions, DrawSchedule schedule, int blocks) {
    double terms =
        14 + 2 * Math.min(dimensions.columns(), Math.max(24, 1e7 / dimensions.transitions()));
    return schedule.cost(
        (1.5e-9 * (double) schedule.steps() + 1e-7) * terms * dimensions.transitions(),
        (long) (5 * terms * dimensions.transitions()),
        Math.min(1, 6.0 / dimensions.columns()));
  }

  @Override
  Kernel kernel(ChainSetup setup) {
    return new HawkesChain(setup);
  }
}
