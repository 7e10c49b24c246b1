package dev.edgewise.data;

import java.io.Serializable;
import java.util.Arrays;
import java.util.SortedMap;
import java.util.function.DoubleBinaryOperator;

/**
 * A weighted network as a sparse matrix of {@code rows} targets by {@code columns} sources. Row i
 * holds the entries from {@code rowStart[i]} up to {@code rowStart[i + 1]}, by ascending source,
 * with exact zeros left out. The arrays are never changed.
 */
public record Network(int rows, int columns, int[] rowStart, int[] sources, double[] weights)
    implements Serializable {

  /** The weight of the edge from a source to a target. */
  @FunctionalInterface
  public interface Entries {
    double get(int target, int source);
  }

  /** Receives one non-zero weight. */
  @FunctionalInterface
  public interface Visitor {
    void visit(int target, int source, double weight);
  }

  /** Collects entries in row-major order. */
  public static final class Builder {
    private final int rows;
    private final int columns;
    private final int[] rowStart;
    private int[] sources;
    private double[] weights;
    private int size;

    public Builder(int rows, int columns, int expected) {
      this.rows = rows;
      this.columns = columns;
      rowStart = new int[rows + 1];
      sources = new int[Math.max(16, expected)];
      weights = new double[sources.length];
    }

    public void add(int target, int source, double weight) {
      if (weight == 0) {
        return;
      }
      if (size == sources.length) {
        sources = Arrays.copyOf(sources, size + size / 2);
        weights = Arrays.copyOf(weights, sources.length);
      }
      sources[size] = source;
      weights[size++] = weight;
      rowStart[target + 1] = size;
    }

    public Network build() {
      for (int i = 0; i < rows; i++) {
        rowStart[i + 1] = Math.max(rowStart[i], rowStart[i + 1]);
      }
      return size == sources.length
          ? new Network(rows, columns, rowStart, sources, weights)
          : new Network(
              rows, columns, rowStart, Arrays.copyOf(sources, size), Arrays.copyOf(weights, size));
    }
  }

  public static Network empty(int rows, int columns) {
    return new Builder(rows, columns, 0).build();
  }

  public static Network of(int rows, int columns, Entries entries) {
    Builder builder = new Builder(rows, columns, rows);
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        builder.add(i, j, entries.get(i, j));
      }
    }
    return builder.build();
  }

  /** A key for an entry, by which entries sort row by row. */
  public static long key(int target, int source) {
    return (long) target << Integer.SIZE | source;
  }

  /** From weights by their {@link #key}. */
  public static Network of(int rows, int columns, SortedMap<Long, Double> entries) {
    Builder builder = new Builder(rows, columns, entries.size());
    entries.forEach(
        (key, weight) -> builder.add((int) (key >> Integer.SIZE), key.intValue(), weight));
    return builder.build();
  }

  /** The number of non-zero entries. */
  public int size() {
    return weights.length;
  }

  public double get(int target, int source) {
    int at = Arrays.binarySearch(sources, rowStart[target], rowStart[target + 1], source);
    return at < 0 ? 0 : weights[at];
  }

  /** The sources of a target. */
  public int[] sources(int target) {
    return Arrays.copyOfRange(sources, rowStart[target], rowStart[target + 1]);
  }

  /** The weights of those. */
  public double[] weights(int target) {
    return Arrays.copyOfRange(weights, rowStart[target], rowStart[target + 1]);
  }

  public void forEach(Visitor visitor) {
    for (int i = 0; i < rows; i++) {
      for (int at = rowStart[i]; at < rowStart[i + 1]; at++) {
        visitor.visit(i, sources[at], weights[at]);
      }
    }
  }

  /** Each non-zero weight times its factor. */
  public Network times(Entries factors) {
    Builder builder = new Builder(rows, columns, size());
    forEach((i, j, weight) -> builder.add(i, j, weight * factors.get(i, j)));
    return builder.build();
  }

  /** (A + Aᵀ) / 2. */
  public Network symmetrised() {
    return combined(transposed(), (forth, back) -> (forth + back) / 2);
  }

  public Network transposed() {
    int[] starts = new int[columns + 1];
    Arrays.stream(sources).forEach(source -> starts[source + 1]++);
    for (int j = 0; j < columns; j++) {
      starts[j + 1] += starts[j];
    }
    int[] next = starts.clone();
    int[] targets = new int[size()];
    double[] moved = new double[size()];
    forEach(
        (i, j, weight) -> {
          targets[next[j]] = i;
          moved[next[j]++] = weight;
        });
    return new Network(columns, rows, starts, targets, moved);
  }

  /** A function of this weight and the other's, wherever either is not zero. */
  public Network combined(Network other, DoubleBinaryOperator function) {
    Builder builder = new Builder(rows, columns, size());
    for (int i = 0; i < rows; i++) {
      int here = rowStart[i];
      int there = other.rowStart[i];
      while (here < rowStart[i + 1] || there < other.rowStart[i + 1]) {
        int mine = here < rowStart[i + 1] ? sources[here] : columns;
        int theirs = there < other.rowStart[i + 1] ? other.sources[there] : columns;
        builder.add(
            i,
            Math.min(mine, theirs),
            function.applyAsDouble(
                mine <= theirs ? weights[here++] : 0, theirs <= mine ? other.weights[there++] : 0));
      }
    }
    return builder.build();
  }

  /** The largest absolute weight. */
  public double largest() {
    return Arrays.stream(weights).map(Math::abs).max().orElse(0);
  }

  /** Each source's weights scaled to sum to one. */
  public Network withUnitColumns() {
    double[] sums = new double[columns];
    forEach((i, j, weight) -> sums[j] += weight);
    return times((i, j) -> 1 / sums[j]);
  }

  public double[] dense() {
    double[] dense = new double[rows * columns];
    forEach((i, j, weight) -> dense[i * columns + j] = weight);
    return dense;
  }

  public float[] denseFloats() {
    float[] dense = new float[rows * columns];
    forEach((i, j, weight) -> dense[i * columns + j] = (float) weight);
    return dense;
  }

  /** Row i of A·x. */
  public double rowTimes(int target, double[] vector) {
    double sum = 0;
    for (int at = rowStart[target]; at < rowStart[target + 1]; at++) {
      sum += weights[at] * vector[sources[at]];
    }
    return sum;
  }

  /** The weighted in-degrees, Σⱼ aᵢⱼ. */
  public double[] degrees() {
    double[] degrees = new double[rows];
    forEach((i, j, weight) -> degrees[i] += weight);
    return degrees;
  }

  /** ‖A‖₁, the sum of all absolute weights. */
  public double norm() {
    return Arrays.stream(weights).map(Math::abs).sum();
  }

  /** ‖A − B‖₁. */
  public double distance(Network other) {
    return combined(other, (mine, theirs) -> mine - theirs).norm();
  }
}
