package dev.edgewise.calibrated;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Events;
import dev.edgewise.dynamics.FeatureGroups;
import dev.edgewise.events.EventSearch;
import dev.edgewise.features.GroupSurvey;
import dev.edgewise.method.Chain;
import dev.edgewise.method.Cost;
import dev.edgewise.method.Dimensions;
import dev.edgewise.method.DrawSchedule;
import dev.edgewise.method.Problem;
import dev.edgewise.method.SampleSink;
import dev.edgewise.method.Survey;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * How {@link CalibratedMethod} samples one family of models: whole, or if the network is large, in
 * blocks after a survey.
 */
interface Sampler {
  static Sampler of(Dynamics model, DrawSchedule schedule, Hyperprior hyperprior) {
    return model instanceof FeatureGroups
        ? new Groups(schedule)
        : model instanceof Events
            ? new OfEvents(schedule, hyperprior)
            : new WeightSampler(schedule, hyperprior);
  }

  Survey.Maker surveyor();

  /** The fewest targets that are worth a task. */
  default int smallestBlock() {
    return 100;
  }

  Cost cost(Dimensions dimensions, int blocks);

  /** The survey is null unless the network is large. */
  void run(Problem problem, @Nullable Survey survey, Chain chain, SampleSink sink)
      throws IOException;

  /** For a model without equations: which sources are present. */
  record Groups(DrawSchedule schedule) implements Sampler {
    @Override
    public Survey.Maker surveyor() {
      return new GroupSurvey();
    }

    private DrawSchedule chosen(Dimensions dimensions) {
      return dimensions.large()
          ? schedule.within(300, 200)
          : schedule.within(
              (int) Math.max(300, Math.min(1200, 2 / GroupChain.sweepSeconds(dimensions))), 800);
    }

    @Override
    public Cost cost(Dimensions dimensions, int blocks) {
      return dimensions.large()
          ? GroupBlock.cost(dimensions, chosen(dimensions), blocks)
          : GroupChain.cost(dimensions, chosen(dimensions));
    }

    @Override
    public void run(Problem problem, @Nullable Survey survey, Chain chain, SampleSink sink)
        throws IOException {
      if (survey == null) {
        new GroupChain(problem, chosen(problem.dimensions()), chain.seed())
            .run(chain.checkpoint(), sink);
      } else {
        new GroupBlock(problem, survey, chain.targets(problem.rows()))
            .run(chosen(problem.dimensions()), chain.seed(), sink);
      }
    }
  }

  /** For a model of events: the weights, under the true likelihood. */
  record OfEvents(DrawSchedule schedule, Hyperprior hyperprior) implements Sampler {
    @Override
    public Survey.Maker surveyor() {
      return new EventSearch();
    }

    @Override
    public Cost cost(Dimensions dimensions, int blocks) {
      return EventChain.cost(dimensions, schedule, blocks);
    }

    @Override
    public void run(Problem problem, @Nullable Survey survey, Chain chain, SampleSink sink)
        throws IOException {
      new EventChain(
              problem, survey, chain.targets(problem.rows()), schedule, hyperprior, chain.seed())
          .run(chain.checkpoint(), sink);
    }
  }
}
