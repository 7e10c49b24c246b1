package dev.edgewise.model;

import ai.djl.ndarray.NDArray;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Distribution;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.model.likelihood.Scatter;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A model of events in discrete time. What a node does in a step is drawn from a {@link Scatter},
 * given the predictor
 *
 * <pre>ηᵢ = baselineᵢ + Σⱼ link(aᵢⱼ)·source(xⱼ)</pre>
 *
 * <p>Its force is the expected change of the state in one step.
 */
public interface Events extends Dynamics {
  Scatter scatter();

  /** What a node in some state adds to its targets, for each unit of weight. */
  double source(double state);

  /**
   * The event in a step of a node from one state to the next; NaN if that step says nothing of the
   * network.
   */
  double outcome(double state, double next);

  /**
   * What a state must be, if this one cannot be; else null. {@code minusOne} says whether the
   * recording holds a −1.
   */
  @Nullable String refusal(double state, boolean minusOne);

  /** The state after a bin that holds some events. */
  double binned(double before, int events);

  /** The names of the numbers that each node has. The first is its baseline. */
  List<String> rateNames();

  /**
   * A node's numbers, from the baseline of its predictor: a draw, or with no generator an estimate.
   */
  interface OwnNumbers {
    double[] at(double baseline, @Nullable RandomStream random);
  }

  default OwnNumbers rates(Dataset data, int node) {
    return (baseline, random) -> new double[] {baseline};
  }

  /** The bound on the weights, unless the user gives one. */
  double largestWeight();

  /** What a simulation's weights are drawn from. A signed model's get a random sign too. */
  Distribution usualWeights();

  /** The settings of a simulation, with their defaults. */
  Map<String, Double> simulation();

  /** A node's baseline in a simulation. */
  double drawBaseline(Map<String, Double> settings, RandomStream random);

  /** A node's next state in a simulation. Before the first, its state is NaN. */
  double drawNext(
      double state, double predictor, Map<String, Double> settings, RandomStream random);

  /** The settings of a simulation that a recording shows by itself. */
  default Map<String, Double> settingsOf(Dataset data) {
    return Map.of();
  }

  /** The states that a table may spell as words, in lower case. */
  default Map<String, Double> words() {
    return Map.of("true", 1.0, "false", 0.0);
  }

  default double link(double weight) {
    return weight;
  }

  default NDArray link(NDArray weights) {
    return weights;
  }

  /** The inverse of the link. */
  default double weight(double coefficient) {
    return coefficient;
  }

  /** Whether all nodes have the same baseline. */
  default boolean sharedBaseline() {
    return false;
  }

  /** The share of a source's trace that is left after a step; NaN if it is to be learnt. */
  default double decay() {
    return 0;
  }

  /** This model with a decay that was learnt. */
  default Events decaying(double decay) {
    return this;
  }
}
