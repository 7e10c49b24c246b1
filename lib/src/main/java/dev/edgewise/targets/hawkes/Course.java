package dev.edgewise.targets.hawkes;

import java.util.Arrays;

/** A term of a rate at some times in order, and its integral from the start of the axis to each. */
public record Course(double[] values, double[] areas) {
  /** Beyond this many scales a response is over. */
  private static final double REACH = 30;

  /**
   * The sum of the responses to some events, each series by itself. A {@code centred} one starts at
   * their mean rate, which is taken off.
   */
  static Course ofEvents(
      EventTimes axis, double[] events, double delay, double scale, boolean centred, double[] at) {
    double mean = centred ? events.length / axis.span() : 0;
    double[] values = new double[at.length];
    double[] areas = new double[at.length];
    double level = mean;
    double now = 0;
    double area = 0;
    int series = 0;
    int next = 0;
    for (int n = 0; n < at.length; ) {
      double end =
          series + 2 < axis.starts.length ? axis.starts[series + 1] : Double.POSITIVE_INFINITY;
      double arrival =
          next < events.length && events[next] < end
              ? events[next] + delay
              : Double.POSITIVE_INFINITY;
      double until = Math.min(at[n], Math.min(arrival, end));
      double left = until - now > REACH * scale ? 0 : level * Math.exp((now - until) / scale);
      area += (level - left) * scale;
      level = left;
      now = until;
      if (until == end) {
        for (series++; next < events.length && events[next] < end; ) {
          next++;
        }
        level = mean;
      } else if (until == at[n]) {
        values[n] = level - mean;
        areas[n++] = area - mean * now;
      } else {
        level += 1 / scale;
        next++;
      }
    }
    return new Course(values, areas);
  }

  /** A level that is given from each of the axis's events on, less {@code least}. */
  static Course ofLevel(EventTimes axis, double[] levels, double least, double[] at) {
    double[] values = new double[at.length];
    double[] areas = new double[at.length];
    double area = 0;
    int last = 0;
    for (int n = 0; n < at.length; n++) {
      for (; last + 1 < levels.length && axis.times[last + 1] < at[n]; last++) {
        area += (levels[last] - least) * (axis.times[last + 1] - axis.times[last]);
      }
      values[n] = levels[last] - least;
      areas[n] = area + values[n] * (at[n] - axis.times[last]);
    }
    return new Course(values, areas);
  }

  static Course constant(double[] at) {
    return new Course(Arrays.stream(at).map(time -> 1).toArray(), at.clone());
  }

  /** In place. */
  Course times(double factor) {
    Arrays.setAll(values, n -> factor * values[n]);
    Arrays.setAll(areas, n -> factor * areas[n]);
    return this;
  }
}
