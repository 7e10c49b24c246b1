package dev.edgewise.data.transition;

import dev.edgewise.data.Series;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/** A covariate that is a function of time, and so can be carried into the future. */
public sealed interface TimeCourse extends Serializable {
  /** For a step that ends at some time, in a series whose first step ended at {@code first}. */
  double at(double time, double first);

  /** By transition. */
  default double[] column(List<Series> all) {
    return all.stream()
        .flatMapToDouble(s -> Arrays.stream(s.times()).skip(1).map(time -> at(time, s.times()[1])))
        .toArray();
  }

  /** One phase of a cycle, whose frequency is per {@code step}. */
  record Wave(double start, double step, double frequency, boolean sine) implements TimeCourse {
    @Override
    public double at(double time, double first) {
      double angle = 2 * Math.PI * frequency * ((time - start) / step);
      return sine ? Math.sin(angle) : Math.cos(angle);
    }
  }

  /** One corner of a broken line in the age of a series. It stays level beyond the oldest. */
  record Knot(double oldest, int knots, int knot) implements TimeCourse {
    @Override
    public double at(double time, double first) {
      return Math.max(0, 1 - Math.abs(Math.min(oldest, time - first) / oldest * knots - knot));
    }
  }
}
