package dev.edgewise.infer.gibbs;

import dev.edgewise.assess.check.TargetModels;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.model.Family;
import dev.edgewise.targets.study.LayerRows;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * How one {@link Family} of models is sampled and checked: whole, or if the network is large, in
 * blocks after a survey.
 */
public abstract class Sampling {
  private static final double ENOUGH_BLOCKS = 16;

  Sampling() {}

  public static Sampling of(Dimensions dimensions) {
    Sampling plain =
        Family.match(
            dimensions.solver().dynamics(),
            terms -> new TermsSampling(),
            GroupSampling::new,
            events -> new EventSampling(),
            points -> new HawkesSampling(),
            formula -> new TermsSampling(),
            other -> new TermsSampling());
    return dimensions.layers() > 1 ? new LayerSampling(plain) : plain;
  }

  /** The working residuals of a prepared problem; null for a model that has none. */
  public abstract @Nullable TargetModels targets(Problem problem);

  /** Its regression, by target, for a study in layers. */
  abstract IntFunction<LayerRows> layerRows(Problem problem);

  abstract Survey.Maker surveyor();

  /** The tasks of one chain. Blocks grow beyond their least size only once there are enough. */
  int blocks(Dimensions dimensions) {
    double least = smallestBlock();
    return dimensions.large()
        ? (int)
            Math.ceil(
                dimensions.rows()
                    / Math.max(least, Math.min(4 * least, dimensions.rows() / ENOUGH_BLOCKS)))
        : 1;
  }

  /** The fewest targets that are worth a task. */
  int smallestBlock() {
    return 100;
  }

  abstract ChainRunner.Length length(DrawSchedule wanted, Dimensions dimensions);

  abstract Cost cost(Dimensions dimensions, DrawSchedule schedule, int blocks);

  /** The survey is null unless the network is large. */
  abstract Kernel kernel(
      Problem problem,
      @Nullable Survey survey,
      Chain chain,
      DrawSchedule schedule,
      Hyperprior hyperprior);
}
