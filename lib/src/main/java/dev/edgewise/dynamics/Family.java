package dev.edgewise.dynamics;

import dev.edgewise.likelihood.Likelihood;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What follows from the kind of a model. {@link #match} is the only test of that kind.
 *
 * @param equations the model itself, or for one without equations its stand-in
 * @param known whether the equations are known, so that a weight has the user's units
 * @param regression whether a step is linear in the network, with normal errors
 * @param events the model, if its steps are events and not changes with normal errors
 * @param largestWhole the most nodes for which each sweep looks at every pair
 * @param largestWeight the usual bound on the weights; NaN if they have no natural size
 * @param lowest the least state that the model can have
 * @param logarithmic whether its terms give the change of log x
 * @param exactTimes whether each row of a series is one event, at its own time
 */
public record Family(
    Dynamics equations,
    boolean known,
    boolean regression,
    @Nullable Events events,
    int largestWhole,
    double largestWeight,
    double lowest,
    double highest,
    boolean logarithmic,
    boolean exactTimes) {
  private static final double FAR = Double.POSITIVE_INFINITY;

  /** The answer for a model's kind: {@code other} is for one that has only a force. */
  public static <R> R match(
      Dynamics model,
      Function<Terms, R> terms,
      Function<FeatureGroups, R> groups,
      Function<Events, R> events,
      Function<Hawkes, R> points,
      Function<Dynamics, R> other) {
    return model instanceof Hawkes exact
        ? points.apply(exact)
        : model instanceof FeatureGroups unknown
            ? groups.apply(unknown)
            : model instanceof Events discrete
                ? events.apply(discrete)
                : model instanceof Terms linear ? terms.apply(linear) : other.apply(model);
  }

  public static Family of(Dynamics model) {
    return match(
        model,
        terms ->
            new Family(
                terms,
                true,
                true,
                null,
                500,
                terms.periodic() ? 1 : Double.NaN,
                terms.lowest(),
                terms.highest(),
                terms.logarithmic(),
                false),
        groups ->
            new Family(
                groups.standIn(), false, false, null, 200, Double.NaN, -FAR, FAR, false, false),
        events ->
            new Family(
                events, true, false, events, 200, events.largestWeight(), -FAR, FAR, false, false),
        points ->
            new Family(
                points,
                true,
                false,
                null,
                Hawkes.MOST_NODES,
                Hawkes.LARGEST,
                -FAR,
                FAR,
                false,
                true),
        other -> new Family(other, true, false, null, 500, 1, -FAR, FAR, false, false));
  }

  public boolean normalErrors() {
    return events == null && !exactTimes;
  }

  /** Whether an input is a source like any other, and not a term of the nodes' rates. */
  public boolean inputsAreSources() {
    return !known || exactTimes;
  }

  /** Whether the range of the weights is taken from the data. */
  public boolean openEnded() {
    return Double.isNaN(largestWeight);
  }

  public Likelihood likelihood() {
    return events != null
        ? events.scatter()
        : equations.multiplicativeNoise() ? Likelihood.LOG_NORMAL : Likelihood.GAUSSIAN;
  }
}
