package dev.edgewise.calibrated;

import dev.edgewise.check.TargetModels;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Family;
import dev.edgewise.method.Chain;
import dev.edgewise.method.Cost;
import dev.edgewise.method.Dimensions;
import dev.edgewise.method.DrawSchedule;
import dev.edgewise.method.Problem;
import dev.edgewise.method.Survey;
import org.jspecify.annotations.Nullable;

/**
 * How one {@link Family} of models is sampled and checked: whole, or if the network is large, in
 * blocks after a survey.
 */
public abstract class ModelFamily {
  ModelFamily() {}

  public static ModelFamily of(Dynamics model) {
    return Family.match(
        model,
        terms -> new TermsFamily(),
        GroupFamily::new,
        events -> new EventFamily(),
        other -> new TermsFamily());
  }

  /** The working residuals of a prepared problem; null for a model that has none. */
  public abstract @Nullable TargetModels targets(Problem problem);

  abstract Survey.Maker surveyor();

  /** The fewest targets that are worth a task. */
  int smallestBlock() {
    return 100;
  }

  abstract ChainRunner.Length length(DrawSchedule wanted, Dimensions dimensions);

  abstract Cost cost(Dimensions dimensions, DrawSchedule schedule, int blocks);

  /** The survey is null unless the network is large. */
  abstract Kernel kernel(
      Problem problem, @Nullable Survey survey, Chain chain, int warmup, Hyperprior hyperprior);
}
