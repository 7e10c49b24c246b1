package dev.edgewise.prepare.path;

import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Indices;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The zeros of abundances, whose logarithms are minus infinity. One is a reading below its node's
 * least other one. But a species that is zero from the start of a series until it is introduced is
 * absent, and acts on nothing.
 */
final class Zeros {
  /** An absent species is this far below its limit, on the scale of the logarithm. */
  private static final double ABSENT = 12;

  /**
   * Zeros from the start of a series mean absence if they are this many and end suddenly, or if all
   * series begin with two.
   */
  private static final int LEADING = 8;

  /** How far above its limit a species is first seen if it was introduced. */
  private static final double SUDDEN = 1;

  /** By node, the rows. */
  final BitSet[] zeros;

  private final BitSet[] absent;
  private final double[] limits;

  /** From readings by node and row, in which it leaves NaN for each zero. */
  Zeros(double[][] readings, Timeline timeline) {
    zeros = Stream.generate(BitSet::new).limit(readings.length).toArray(BitSet[]::new);
    absent = Stream.generate(BitSet::new).limit(readings.length).toArray(BitSet[]::new);
    limits = new double[readings.length];
    for (int i = 0; i < readings.length; i++) {
      mark(i, readings[i], timeline);
    }
  }

  private void mark(int node, double[] own, Timeline timeline) {
    limits[node] = Arrays.stream(own).filter(Double::isFinite).min().orElse(0);
    for (int row : Indices.where(own.length, n -> own[n] == Double.NEGATIVE_INFINITY)) {
      zeros[node].set(row);
      own[row] = Double.NaN;
    }
    BitSet leading = new BitSet();
    boolean always = timeline.seriesCount() > 2;
    for (int s = 0; s < timeline.seriesCount(); s++) {
      int first = timeline.seriesStart(s) + s;
      int end = timeline.seriesStart(s + 1) + s + 1;
      int seen =
          IntStream.range(first, end)
              .filter(row -> Double.isFinite(own[row]))
              .findFirst()
              .orElse(end);
      int count = zeros[node].get(first, seen).cardinality();
      // One that creeps over its limit was there before.
      boolean sudden = seen == end || own[seen] > limits[node] + SUDDEN;
      absent[node].set(first, seen, count >= LEADING && sudden);
      leading.set(first, seen);
      always &= count > 1;
    }
    absent[node] = always ? leading : absent[node];
  }

  boolean any() {
    return Arrays.stream(zeros).anyMatch(rows -> !rows.isEmpty());
  }

  /** The least reading of a node. */
  double limit(int node) {
    return limits[node];
  }

  /** What a node's state is below at a row; NaN unless it is a zero, or absent. */
  double ceiling(int node, int row) {
    return absent[node].get(row)
        ? limits[node] - ABSENT
        : zeros[node].get(row) ? limits[node] : Double.NaN;
  }

  /** What a user should know of them. */
  List<String> assumptions(List<Node> nodes) {
    List<String> late =
        IntStream.range(0, absent.length)
            .filter(i -> !absent[i].isEmpty())
            .mapToObj(i -> nodes.get(i).name())
            .toList();
    int count = Arrays.stream(zeros).mapToInt(BitSet::cardinality).sum();
    String said = count + " zeros were taken for readings below their node's least other one.";
    if (!late.isEmpty()) {
      said +=
          " Where a series begins with a run of zeros, these were taken to be absent until first"
              + " seen, and to act on nothing: "
              + Readings.few(late)
              + ".";
    }
    return any() ? List.of(said) : List.of();
  }
}
