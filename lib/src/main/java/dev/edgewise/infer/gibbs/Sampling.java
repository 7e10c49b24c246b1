package dev.edgewise.infer.gibbs;

import dev.edgewise.InputException;
import dev.edgewise.assess.check.PairScores;
import dev.edgewise.assess.check.TargetModels;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.prior.PairPrior;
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

  private static final int BRIEF_DRAWS = 100;

  /**
   * How long a chain runs.
   *
   * @param fewestDraws those after which it may stop, once it has mixed
   */
  record Length(DrawSchedule schedule, int fewestDraws) {
    Length(DrawSchedule fixed) {
      this(fixed, fixed.draws());
    }

    Length brief() {
      int most = Math.min(5 * BRIEF_DRAWS, schedule.draws());
      return fewestDraws < schedule.draws()
          ? new Length(withDraws(most), Math.min(BRIEF_DRAWS, fewestDraws))
          : this;
    }

    DrawSchedule usual() {
      return withDraws(fewestDraws);
    }

    private DrawSchedule withDraws(int draws) {
      return new DrawSchedule(schedule.warmup(), draws, schedule.thin());
    }
  }

  Sampling() {}

  public static Sampling of(Dimensions dimensions) {
    Sampling plain = ofFamily(dimensions.solver().dynamics());
    return dimensions.layers() > 1 ? new LayerSampling(plain) : plain;
  }

  private static Sampling ofFamily(Dynamics model) {
    return Family.match(
        model,
        terms -> new TermsSampling(),
        GroupSampling::new,
        events -> new EventSampling(),
        points -> new HawkesSampling(),
        formula -> new TermsSampling.OfFormula(),
        other -> new TermsSampling());
  }

  /**
   * What the user knows of the pairs of a prepared problem, with the effects that its data give.
   */
  public static PairPrior knowledge(Problem problem) {
    if (!PairPrior.applies(problem.data())) {
      return PairPrior.NONE;
    }
    return problem.table(
        PairPrior.class,
        own -> {
          TargetModels models = ofFamily(own.dynamics()).targets(own);
          if (models == null) {
            throw new InputException(
                "--pairs and --near need a model whose residuals can be checked: one with terms,"
                    + " typed equations, events or auto");
          }
          return PairPrior.of(own.data(), PairScores.of(models));
        });
  }

  /** The working residuals of a prepared problem; null for a model that has none. */
  public abstract @Nullable TargetModels targets(Problem problem);

  /** Its regression, by target, for a study in layers. */
  abstract IntFunction<LayerRows> layerRows(Problem problem);

  abstract Survey.Maker surveyor();

  /** The tasks of one chain. Blocks grow beyond their least size only once there are enough. */
  int blocks(Dimensions dimensions) {
    double least = smallestBlock();
    double size = Math.max(least, Math.min(4 * least, dimensions.rows() / ENOUGH_BLOCKS));
    return dimensions.large() ? (int) Math.ceil(dimensions.rows() / size) : 1;
  }

  /** The fewest targets that are worth a task. */
  int smallestBlock() {
    return 100;
  }

  abstract Length length(DrawSchedule wanted, Dimensions dimensions);

  abstract Cost cost(Dimensions dimensions, DrawSchedule schedule, int blocks);

  abstract Kernel kernel(ChainSetup setup);
}
