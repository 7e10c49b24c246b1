package dev.edgewise.targets.steps;

import dev.edgewise.model.likelihood.Scatter;
import dev.edgewise.targets.steps.EventLikelihood.Quadratic;
import dev.edgewise.targets.steps.EventTable.Column;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The exact log likelihood along one coefficient a, for rates that add up. Against a = 0 it is
 *
 * <pre>Σ log(1 + r·w(a)) − exposure·a</pre>
 *
 * <p>with a term for each event, where w(a) is a for counts and 1 − exp(−a) for a hazard. Steps
 * without an event cost nothing, and a logarithm serves many terms. For one thread.
 */
public final class RareEvents {
  /** A product is turned into a logarithm once it is this large. */
  private static final double LARGE = 1e200;

  /**
   * A column of some row, with the steps at which both are active, each as often as it has events.
   */
  public record Course(EventLikelihood row, Column column, int[] events, double exposure) {}

  private final EventTable table;
  private final Scatter scatter;

  /** How fast w levels off: w′ = 1 − saturation·w. */
  private final double saturation;

  private final Map<Integer, int[]> events = new HashMap<>();

  private final double[] leverages;
  private int count;
  private double exposure;

  public RareEvents(EventTable table) {
    this.table = table;
    scatter = table.model.scatter();
    saturation = scatter == Scatter.HAZARD ? 1 : 0;
    leverages = new double[2 * table.timeline.length()];
  }

  /**
   * Null where this form does not hold, or where events are so many that a quadratic serves as
   * well.
   */
  public @Nullable Course course(EventLikelihood row, Column column) {
    int[] steps =
        events.computeIfAbsent(
            row.target,
            target ->
                IntStream.range(0, row.outcomes.length)
                    .flatMap(t -> IntStream.generate(() -> t).limit((long) row.outcomes[t]))
                    .limit(row.outcomes.length + 1L)
                    .toArray());
    boolean graded =
        saturation > 0 && Arrays.stream(column.rows()).anyMatch(t -> column.values()[t] != 1);
    if (graded
        || scatter.leastBaseline() < 0
        || column.shift() != 0
        || steps.length > row.outcomes.length) {
      return null;
    }
    double exposed = 0;
    for (int t : column.rows()) {
      exposed +=
          Double.isNaN(row.outcomes[t])
              ? 0
              : column.values()[t] * (1 - saturation * row.outcomes[t]);
    }
    return new Course(
        row, column, Arrays.stream(steps).filter(t -> column.values()[t] != 0).toArray(), exposed);
  }

  /** Turns to the coefficient that acts along one course or two, and has some value now. */
  public void follow(List<Course> courses, double now) {
    double weight = table.model.weight(now);
    double least = scatter.leastBaseline();
    int found = 0;
    exposure = 0;
    for (Course course : courses) {
      double[] values = course.column.values();
      EventLikelihood row = course.row;
      exposure += course.exposure;
      for (int t : course.events) {
        // 1/r is the rate without this source; for a hazard, the odds of an event.
        double inverse = 1 / row.information[t];
        leverages[found++] =
            values[t] / Math.max(least, inverse - weight * (values[t] + saturation * inverse));
      }
    }
    count = found;
  }

  public double gain(double coefficient) {
    double weight = table.model.weight(coefficient);
    double sum = -exposure * coefficient;
    double product = 1;
    for (int n = 0; n < count; n++) {
      product *= 1 + leverages[n] * weight;
      if (product > LARGE) {
        sum += Math.log(product);
        product = 1;
      }
    }
    return sum + Math.log(product);
  }

  /** With the observed information. */
  public Quadratic quadratic(double coefficient) {
    double weight = table.model.weight(coefficient);
    double sum = 0;
    double squares = 0;
    for (int n = 0; n < count; n++) {
      double share = leverages[n] / (1 + leverages[n] * weight);
      sum += share;
      squares += share * share;
    }
    double pace = 1 - saturation * weight;
    return new Quadratic(pace * sum - exposure, pace * (pace * squares + saturation * sum));
  }
}
