package dev.edgewise.data.transition;

import dev.edgewise.data.Series;
import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * What acts on a recording besides its network. An empty array means that there is none of a kind.
 *
 * @param covariates by name and transition: inputs, cycles and a shared course. Each node responds
 *     to each in its own way
 * @param drivers by driver and row: one draw of the hidden drivers' paths, whose shocks have unit
 *     variance
 * @param precisions by node and transition: the inverse of the deviation of its noise, about 1
 * @param filtered by node and row: the states without their sensors' noise, from the readings up to
 *     that row
 * @param shifts by target and source: the steps by which an edge acts later than its features say
 * @param courses by name, the covariates that are functions of time
 */
public record Surroundings(
    SortedMap<String, double[]> covariates,
    double[][] drivers,
    double[][] precisions,
    double[][] filtered,
    int[][] shifts,
    boolean sameTime,
    Map<String, TimeCourse> courses)
    implements Serializable {
  public static final Surroundings NONE =
      new Surroundings(
          Collections.emptySortedMap(),
          new double[0][],
          new double[0][],
          new double[0][],
          new int[0][],
          false,
          Map.of());

  public Surroundings plus(Map<String, double[]> more) {
    SortedMap<String, double[]> all = new TreeMap<>(covariates);
    all.putAll(more);
    return new Surroundings(all, drivers, precisions, filtered, shifts, sameTime, courses);
  }

  public Surroundings withDrivers(double[][] other) {
    return new Surroundings(covariates, other, precisions, filtered, shifts, sameTime, courses);
  }

  public Surroundings withPrecisions(double[][] other) {
    return new Surroundings(covariates, drivers, other, filtered, shifts, sameTime, courses);
  }

  public Surroundings withFiltered(double[][] other) {
    return new Surroundings(covariates, drivers, precisions, other, shifts, sameTime, courses);
  }

  public Surroundings withShifts(int[][] other) {
    return new Surroundings(covariates, drivers, precisions, filtered, other, sameTime, courses);
  }

  public Surroundings withSameTime() {
    return new Surroundings(covariates, drivers, precisions, filtered, shifts, true, courses);
  }

  /** With more covariates that are functions of the time of some series. */
  public Surroundings plus(Map<String, TimeCourse> more, List<Series> series) {
    Map<String, TimeCourse> all = new TreeMap<>(courses);
    all.putAll(more);
    SortedMap<String, double[]> columns = new TreeMap<>(covariates);
    more.forEach((name, course) -> columns.put(name, course.column(series)));
    return new Surroundings(columns, drivers, precisions, filtered, shifts, sameTime, all);
  }

  /** The name of a driver's column, at the end of a transition or at its start. */
  public static String driverName(int driver, boolean before) {
    return "driver " + (1 + driver) + (before ? " before" : "");
  }

  public int shift(int target, int source) {
    return shifts.length == 0 ? 0 : shifts[target][source];
  }

  /**
   * Each driver's value at the end of every transition, and then at its start. The two cover both a
   * push on the dynamics and a glare on the readings.
   */
  public static Map<String, double[]> columnsOf(double[][] drivers, Timeline timeline) {
    Map<String, double[]> columns = new LinkedHashMap<>();
    for (int k = 0; k < 2 * drivers.length; k++) {
      double[] column = new double[timeline.length()];
      for (int t = 0; t < column.length; t++) {
        column[t] = drivers[k / 2][timeline.row(t) + 1 - k % 2];
      }
      columns.put(driverName(k / 2, k % 2 == 1), column);
    }
    return columns;
  }

  /** The covariates, and then the drivers' columns. */
  public Map<String, double[]> columns(Timeline timeline) {
    Map<String, double[]> columns = new LinkedHashMap<>(covariates);
    columns.putAll(columnsOf(drivers, timeline));
    return columns;
  }
}
