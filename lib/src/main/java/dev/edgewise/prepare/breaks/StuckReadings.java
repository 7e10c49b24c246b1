package dev.edgewise.prepare.breaks;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the stretches in which a logger, or one of its sensors, repeats itself. */
public final class StuckReadings {
  private static final int SHORTEST = 5;

  /** Readings that repeat more often than this are coarse, or of a node that rests by nature. */
  private static final double RESTLESS = 0.1;

  /** The chance that some run of a restless node is taken for a fault. */
  private static final double CHANCE = 1e-6;

  /** A logger that repeats more than this share of its rows is just slower than its clock. */
  private static final double MOST = 0.5;

  /** In usual changes: the step that leads to a value which is no reading. */
  private static final double FAR = 6;

  /** A node that moved by less than this share of its usual change was coming to rest. */
  private static final double SETTLING = 0.1;

  private record Run(int series, int first, int last) {
    int repeats() {
      return last - first;
    }
  }

  private StuckReadings() {}

  /** With such readings missing. The first {@code nodes} columns are looked at. */
  public static Dataset setAside(Dataset given, int nodes, boolean singly) {
    Dataset data = setAside(given, IntStream.range(0, nodes).toArray(), "", false);
    boolean zeros = singly && zerosAreReadings(data);
    for (int i = 0; singly && i < nodes; i++) {
      data = setAside(data, new int[] {i}, data.targets().get(i).name(), zeros);
    }
    return data;
  }

  private static Dataset setAside(Dataset data, int[] columns, String node, boolean zeros) {
    List<Run> runs = runs(data, columns, node);
    List<Run> longer = runs.stream().filter(run -> run.repeats() >= SHORTEST - 1).toList();
    double steps = data.transitions(0);
    double stuck = longer.stream().mapToInt(Run::repeats).sum();
    double chance = (runs.stream().mapToInt(Run::repeats).sum() - stuck + 1) / (steps - stuck + 1);
    if (longer.isEmpty() || chance > RESTLESS || stuck > MOST * steps) {
      return data;
    }
    double[] changes = Readings.changes(data.column(columns[0]));
    double usual =
        Quantiles.median(Arrays.stream(changes).map(Math::abs).filter(size -> size > 0).toArray());
    DoubleSummaryStatistics range = data.finite(columns[0]).summaryStatistics();
    List<Series> series = new ArrayList<>(data.series());
    for (Run run : longer) {
      double[] own = series.get(run.series).column(columns[0]);
      double value = own[run.first];
      int before = Math.max(0, run.first - SHORTEST);
      int after = Math.min(own.length - 1, run.last + 1);
      boolean extreme = value == range.getMin() || value == range.getMax();
      boolean far =
          extreme
              && IntStream.of(Math.max(0, run.first - 1), after)
                  .noneMatch(t -> own[t] != value && Math.abs(own[t] - value) < FAR * usual);
      boolean settled =
          run.first > 0 && Math.abs(own[before] - value) < SETTLING * usual && after == run.last;
      // One node may well rest on its floor or its ceiling, or sink below a limit of detection.
      boolean resting = extreme && !node.isEmpty() && (!far || (value == 0 && zeros));
      boolean natural = resting || (settled && !far);
      if (!natural && steps * Math.pow(chance, run.repeats()) < CHANCE) {
        series.set(
            run.series, blanked(series.get(run.series), columns, node, far || value == 0, run));
      }
    }
    return data.withSeries(series);
  }

  /** Whether more than a third of the nodes, and more than one, have zeros of their own. */
  private static boolean zerosAreReadings(Dataset data) {
    int[] nodes = Indices.where(data.rows(), i -> data.finite(i).anyMatch(x -> x == 0));
    return nodes.length > Math.max(1, data.rows() / 3);
  }

  private static List<Run> runs(Dataset data, int[] columns, String node) {
    List<Run> runs = new ArrayList<>();
    for (int s = 0; s < data.series().size(); s++) {
      double[][] states = data.series().get(s).states();
      BitSet held = data.series().get(s).held(node);
      int first = 0;
      for (int t = 1; t <= states.length; t++) {
        if (t == states.length || held.get(t) || !same(states[t], states[first], columns)) {
          if (t - 1 > first) {
            runs.add(new Run(s, first, t - 1));
          }
          first = t;
        }
      }
    }
    return runs;
  }

  private static boolean same(double[] one, double[] other, int[] columns) {
    for (int column : columns) {
      if (one[column] != other[column]) {
        return false;
      }
    }
    return true;
  }

  /** The first reading of a frozen stretch is a real one. */
  private static Series blanked(
      Series series, int[] columns, String node, boolean outage, Run run) {
    int first = outage ? run.first : run.first + 1;
    double[][] states = series.states().clone();
    for (int t = first; t <= run.last; t++) {
      states[t] = states[t].clone();
      for (int column : columns) {
        states[t][column] = Double.NaN;
      }
    }
    Break.Kind kind = outage ? Break.Kind.OUTAGE : Break.Kind.FROZEN;
    return series
        .withStates(states)
        .plus(List.of(Break.at(kind, node, series.times()[first], series.times()[run.last])));
  }
}
