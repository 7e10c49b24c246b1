package dev.edgewise.prepare.path;

import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.data.transition.Timeline;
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
    limits =
        Arrays.stream(readings)
            .mapToDouble(own -> Arrays.stream(own).filter(Double::isFinite).min().orElse(0))
            .toArray();
    int[] firsts =
        IntStream.rangeClosed(0, timeline.seriesCount())
            .map(s -> timeline.seriesStart(s) + s)
            .toArray();
    for (int i = 0; i < readings.length; i++) {
      double[] own = readings[i];
      IntStream.range(0, own.length)
          .filter(row -> own[row] == Double.NEGATIVE_INFINITY)
          .forEach(zeros[i]::set);
      BitSet marked = zeros[i];
      int[] ends =
          IntStream.range(0, firsts.length - 1)
              .map(
                  s ->
                      IntStream.range(firsts[s], firsts[s + 1])
                          .filter(row -> Double.isFinite(own[row]))
                          .findFirst()
                          .orElse(firsts[s + 1]))
              .toArray();
      int[] leading =
          IntStream.range(0, ends.length)
              .map(s -> marked.get(firsts[s], ends[s]).cardinality())
              .toArray();
      boolean always = ends.length > 2 && Arrays.stream(leading).allMatch(count -> count > 1);
      for (int s = 0; s < ends.length; s++) {
        // One that creeps over its limit was there before.
        boolean sudden = ends[s] == firsts[s + 1] || own[ends[s]] > limits[i] + SUDDEN;
        absent[i].set(firsts[s], ends[s], always || (leading[s] >= LEADING && sudden));
      }
      marked.stream().forEach(row -> own[row] = Double.NaN);
    }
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
    return !any()
        ? List.of()
        : List.of(
            Arrays.stream(zeros).mapToInt(BitSet::cardinality).sum()
                + " zeros were taken for readings below their node's least other one."
                + (late.isEmpty()
                    ? ""
                    : " Where a series begins with a run of zeros, these were taken to be absent"
                        + " until first seen, and to act on nothing: "
                        + Readings.few(late)
                        + "."));
  }
}
