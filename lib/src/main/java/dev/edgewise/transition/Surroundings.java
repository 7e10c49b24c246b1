package dev.edgewise.transition;

import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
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
 */
public record Surroundings(
    SortedMap<String, double[]> covariates,
    double[][] drivers,
    double[][] precisions,
    double[][] filtered,
    int[][] shifts,
    boolean sameTime)
    implements Serializable {
  public static final Surroundings NONE =
      new Surroundings(
          Collections.emptySortedMap(),
          new double[0][],
          new double[0][],
          new double[0][],
          new int[0][],
          false);

  public Surroundings plus(Map<String, double[]> more) {
    SortedMap<String, double[]> all = new TreeMap<>(covariates);
    all.putAll(more);
    return new Surroundings(all, drivers, precisions, filtered, shifts, sameTime);
  }

  public Surroundings withDrivers(double[][] other) {
    return new Surroundings(covariates, other, precisions, filtered, shifts, sameTime);
  }

  public Surroundings withPrecisions(double[][] other) {
    return new Surroundings(covariates, drivers, other, filtered, shifts, sameTime);
  }

  public Surroundings withFiltered(double[][] other) {
    return new Surroundings(covariates, drivers, precisions, other, shifts, sameTime);
  }

  public Surroundings withShifts(int[][] other) {
    return new Surroundings(covariates, drivers, precisions, filtered, other, sameTime);
  }

  public Surroundings withSameTime() {
    return new Surroundings(covariates, drivers, precisions, filtered, shifts, true);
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
      columns.put("driver " + (1 + k / 2) + (k % 2 == 0 ? "" : " before"), column);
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
