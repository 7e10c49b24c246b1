package dev.edgewise.data;

import dev.edgewise.numerics.Dense;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One unbroken run of observations.
 *
 * @param states one row per time, one column per node. A recording may hold NaN for a missing
 *     reading
 * @param drives the known input at each time (frequencies, powers, origin sizes), or null where it
 *     is unknown. Rows may be one shared array
 * @param places where each observation stands in the user's file, or null
 * @param breaks those of the whole series, of which this may be a piece
 */
public record Series(
    String label,
    double[] times,
    double[][] states,
    double @Nullable [][] drives,
    String @Nullable [] places,
    Membership membership,
    Epoch epoch,
    List<Break> breaks)
    implements Serializable {
  /** Stored preparations may be without breaks. */
  @Override
  public List<Break> breaks() {
    return Objects.requireNonNullElse(breaks, List.of());
  }

  public Series(
      String label,
      double[] times,
      double[][] states,
      double @Nullable [][] drives,
      String @Nullable [] places,
      Membership membership,
      Epoch epoch) {
    this(label, times, states, drives, places, membership, epoch, List.of());
  }

  public Series(String label, double[] times, double[][] states, double @Nullable [][] drives) {
    this(label, times, states, drives, null, Membership.NONE, Epoch.NONE);
  }

  /** Words by which a user can find observation t. */
  public String place(int t) {
    return places != null ? places[t] : "series " + label + ", time " + epoch.written(times[t]);
  }

  public int length() {
    return times.length;
  }

  /** The time from observation t to the next. */
  public double step(int t) {
    return times[t + 1] - times[t];
  }

  /** The length of each step of some series. */
  public static double[] steps(List<Series> all) {
    return all.stream()
        .flatMapToDouble(one -> IntStream.range(0, one.length() - 1).mapToDouble(one::step))
        .toArray();
  }

  /** The observations from {@code from} up to but excluding {@code to}. */
  public Series slice(int from, int to) {
    return rows(IntStream.range(from, to).toArray());
  }

  /** The observations with these numbers. */
  public Series rows(int[] kept) {
    double[][] knownDrives = drives;
    String[] knownPlaces = places;
    return new Series(
        label,
        Arrays.stream(kept).mapToDouble(t -> times[t]).toArray(),
        Dense.rows(kept, t -> states[t]),
        knownDrives == null ? null : Dense.rows(kept, t -> knownDrives[t]),
        knownPlaces == null
            ? null
            : Arrays.stream(kept).mapToObj(t -> knownPlaces[t]).toArray(String[]::new),
        membership,
        epoch,
        breaks);
  }

  /** The first row at or after a time, or the length. */
  public int rowAt(double time) {
    int found = Arrays.binarySearch(times, time);
    return found < 0 ? -found - 1 : found;
  }

  /** The breaks of some kinds that this piece comes after. */
  public Stream<Break> passed(Predicate<Break.Kind> kinds) {
    return breaks().stream().filter(each -> kinds.test(each.kind()) && each.time() <= times[0]);
  }

  /** Since when this piece has had its levels. */
  public double levelsSince() {
    return passed(Break.Kind::newLevels)
        .mapToDouble(Break::time)
        .max()
        .orElse(Double.NEGATIVE_INFINITY);
  }

  /** The rows in which the experimenter held a node. */
  public BitSet held(String node) {
    BitSet rows = new BitSet();
    for (Break each : breaks()) {
      if (each.kind() == Break.Kind.HELD && each.node().equals(node)) {
        rows.set(rowAt(each.time()), rowAt(Math.nextUp(each.end())));
      }
    }
    return rows;
  }

  public Series plus(List<Break> more) {
    List<Break> all = Stream.concat(breaks().stream(), more.stream()).toList();
    return new Series(label, times, states, drives, places, membership, epoch, all);
  }

  public Series with(Membership other) {
    return new Series(label, times, states, drives, places, other, epoch, breaks);
  }

  /** The drive at observation t, or the given one where the data have none. */
  public double[] drive(int t, double[] otherwise) {
    return drives == null ? otherwise : drives[t];
  }

  /** A function of one node's state. */
  @FunctionalInterface
  public interface StateFunction {
    double of(int node, double state);
  }

  /** With each state replaced, row by row. */
  public Series mapped(StateFunction function) {
    return withStates(mapped(states, function));
  }

  public static double[][] mapped(double[][] rows, StateFunction function) {
    return Dense.rows(
        rows.length, t -> Dense.vector(rows[t].length, i -> function.of(i, rows[t][i])));
  }

  public Series withStates(double[][] other) {
    return new Series(label, times, other, drives, places, membership, epoch, breaks);
  }

  public Series withDrives(double @Nullable [][] other) {
    return new Series(label, times, states, other, places, membership, epoch, breaks);
  }

  /** One node's states over time. */
  public double[] column(int node) {
    return Dense.column(states, node);
  }
}
