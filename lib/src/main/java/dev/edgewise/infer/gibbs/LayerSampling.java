package dev.edgewise.infer.gibbs;

import dev.edgewise.InputException;
import dev.edgewise.assess.check.TargetModels;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.targets.study.LayerMoments;
import dev.edgewise.targets.study.LayerRows;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Any family, in a study with subjects or conditions. */
final class LayerSampling extends Sampling {
  private static final int MOST_NODES = 200;
  private static final DrawSchedule USUAL = new DrawSchedule(80, 400, 1);

  /**
   * Layers times targets that are worth a task, and the fewest targets that can learn a prior by
   * themselves.
   */
  private static final int TASK_SIZE = 1000;

  private static final int FEWEST_TARGETS = 4;

  private final Sampling base;

  LayerSampling(Sampling base) {
    this.base = base;
  }

  @Override
  public @Nullable TargetModels targets(Problem problem) {
    TargetModels plain = base.targets(problem);
    return plain == null ? null : TargetModels.ofLayers(plain, base.layerRows(problem));
  }

  @Override
  IntFunction<LayerRows> layerRows(Problem problem) {
    return base.layerRows(problem);
  }

  @Override
  Survey.Maker surveyor() {
    return base.surveyor();
  }

  /** Every sweep joins all subjects, so it is the targets that tasks share out. */
  @Override
  int blocks(Dimensions dimensions) {
    int worthwhile = dimensions.rows() * dimensions.layers() / TASK_SIZE;
    int most = dimensions.directed() ? dimensions.rows() / FEWEST_TARGETS : 1;
    return Math.max(1, Math.min(most, worthwhile));
  }

  @Override
  Length length(DrawSchedule wanted, Dimensions dimensions) {
    // It refuses a model that is no regression.
    base.length(wanted, dimensions);
    if (dimensions.rows() > MOST_NODES) {
      throw new InputException(
          "--subject and --compare are for networks of up to " + MOST_NODES + " nodes");
    }
    return new Length(wanted.or(USUAL));
  }

  @Override
  Cost cost(Dimensions dimensions, DrawSchedule schedule, int blocks) {
    double rows = (double) dimensions.rows() / blocks;
    double sources = Math.min(dimensions.columns(), LayerMoments.MOST_SOURCES) + 1.0;
    double perPair =
        1e-7 * (double) schedule.steps() * (dimensions.layers() + 30)
            + 3e-7 * dimensions.transitions();
    double products = rows * sources * sources * dimensions.layers();
    double columns = (4 * sources + dimensions.columns() + 16 * rows) * dimensions.transitions();
    return schedule.cost(
        rows * sources * perPair,
        16 * dimensions.seriesBytes() + (long) (8 * (products + columns)),
        Math.min(1, 5.0 / dimensions.rows()) / blocks);
  }

  @Override
  Kernel kernel(ChainSetup setup) {
    return new LayerChain(setup, layerRows(setup.problem()));
  }
}
