package dev.edgewise.jobs.read.layout;

import dev.edgewise.InputException;
import dev.edgewise.data.NameOrder;
import dev.edgewise.jobs.read.table.Table;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Sorts a table's observations into series. Without a series column they are told apart by time
 * starting again, or by blank lines, and are numbered from 0.
 */
final class SeriesSplitter {
  /** Across a blank line, a change this many times the usual one is a new series. */
  private static final double JUMP = 8;

  private SeriesSplitter() {}

  static List<List<Observation>> of(Table table, List<Observation> rows, double dt) {
    boolean timed = rows.get(0).time() != null;
    List<Observation> observations = timed ? Memberships.toldApart(rows) : rows;
    List<List<Observation>> runs;
    if (!observations.get(0).series().isEmpty()) {
      Map<String, List<Observation>> labelled = new TreeMap<>(NameOrder.NATURAL);
      labelled.putAll(observations.stream().collect(Collectors.groupingBy(Observation::series)));
      runs = new ArrayList<>(labelled.values());
    } else if (timed
        && observations.stream().map(Observation::time).distinct().count() < observations.size()) {
      runs = atRestarts(table, observations);
    } else {
      runs = atBlankLines(observations);
    }
    for (int n = 0; n < runs.size(); n++) {
      List<Observation> run = runs.get(n);
      String label = run.get(0).series().isEmpty() ? Integer.toString(n) : run.get(0).series();
      List<Observation> sorted = new ArrayList<>();
      for (Observation row : run) {
        sorted.add(row.placed(label, timed ? row.at() : TimeColumn.stepped(dt, sorted.size())));
      }
      sorted.sort(Comparator.comparing(Observation::at));
      for (int t = 1; t < sorted.size(); t++) {
        if (direction(sorted, t) == 0) {
          throw duplicate(table, sorted.get(t - 1), sorted.get(t), " in series " + label);
        }
      }
      runs.set(n, sorted);
    }
    return runs;
  }

  /** The sign of the step in time to a row from the one before. */
  private static int direction(List<Observation> rows, int n) {
    return rows.get(n).at().compareTo(rows.get(n - 1).at());
  }

  private static InputException duplicate(
      Table table, Observation first, Observation second, String more) {
    return RepeatedTimes.in(
        table.fault(
            second.line(),
            "duplicate time: " + second.when() + " is on " + first.place() + " already" + more));
  }

  /** The stretches of rows that agree in something. */
  static <T> List<List<T>> stretches(List<T> rows, Function<T, Object> kind) {
    return split(rows, n -> !kind.apply(rows.get(n)).equals(kind.apply(rows.get(n - 1))));
  }

  private static <T> List<List<T>> split(List<T> rows, IntPredicate startsAt) {
    List<List<T>> runs = new ArrayList<>();
    for (int n = 0; n < rows.size(); n++) {
      if (n == 0 || startsAt.test(n)) {
        runs.add(new ArrayList<>());
      }
      runs.get(runs.size() - 1).add(rows.get(n));
    }
    return runs;
  }

  /**
   * A restart must follow a blank line or go back to the first time; anything else is a duplicate.
   */
  private static List<List<Observation>> atRestarts(Table table, List<Observation> observations) {
    int direction = direction(observations, 1);
    List<List<Observation>> runs =
        split(observations, n -> direction(observations, n) != direction);
    Function<List<Observation>, BigDecimal> earliest =
        run -> run.get(direction > 0 ? 0 : run.size() - 1).at();
    Predicate<List<Observation>> restarts =
        run ->
            run.get(0).afterBlank()
                || earliest.apply(run).compareTo(earliest.apply(runs.get(0))) == 0;
    if (direction != 0 && runs.stream().allMatch(run -> run.size() > 1 && restarts.test(run))) {
      return runs;
    }
    // Two rows in a row are the likeliest fault; failing that, the first repeat.
    for (int n = 1; n < observations.size(); n++) {
      if (direction(observations, n) == 0) {
        throw duplicate(table, observations.get(n - 1), observations.get(n), "");
      }
    }
    Map<BigDecimal, Observation> seen = new HashMap<>();
    for (Observation observation : observations) {
      Observation first = seen.putIfAbsent(observation.at(), observation);
      if (first != null) {
        throw duplicate(
            table, first, observation, ". If the file holds several series, add a series column");
      }
    }
    return runs;
  }

  /** A blank line is a break only if the states jump there; otherwise it is just an empty row. */
  private static List<List<Observation>> atBlankLines(List<Observation> observations) {
    if (observations.stream().noneMatch(Observation::afterBlank)) {
      return new ArrayList<>(List.of(observations));
    }
    double[] changes = new double[observations.size()];
    Arrays.setAll(changes, n -> n == 0 ? 0 : change(observations.get(n - 1), observations.get(n)));
    double[] usual =
        IntStream.range(1, changes.length)
            .filter(n -> !observations.get(n).afterBlank())
            .mapToDouble(n -> changes[n])
            .sorted()
            .toArray();
    boolean timed = observations.get(0).time() != null;
    boolean ordered =
        !timed || IntStream.range(1, changes.length).allMatch(n -> direction(observations, n) > 0);
    double limit =
        usual.length == 0 || !ordered
            ? Double.POSITIVE_INFINITY
            : Math.min(JUMP * usual[usual.length / 2], 1.5 * usual[(int) (0.9 * usual.length)]);
    return split(observations, n -> observations.get(n).afterBlank() && changes[n] > limit);
  }

  /** The median change of a node, which a few phases wrapping round do not disturb. */
  private static double change(Observation from, Observation to) {
    double[] changes =
        IntStream.range(0, from.values().length)
            .mapToDouble(i -> Math.abs(to.values()[i] - from.values()[i]))
            .filter(Double::isFinite)
            .sorted()
            .toArray();
    return changes.length == 0 ? 0 : changes[(changes.length - 1) / 2];
  }
}
