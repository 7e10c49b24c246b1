package dev.edgewise.numerics;

import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Dense vectors and matrices as plain arrays. A matrix is an array of its rows. */
public final class Dense {
  /** The entries of a matrix. */
  public interface Entries {
    double get(int row, int column);
  }

  private Dense() {}

  /** The entries are asked for in order, here and below, so they may be random draws. */
  public static double[] vector(int size, IntToDoubleFunction entries) {
    double[] vector = new double[size];
    Arrays.setAll(vector, entries);
    return vector;
  }

  /** An entry for each of some places. */
  public static double[] vector(int[] places, IntToDoubleFunction entries) {
    return vector(places.length, n -> entries.applyAsDouble(places[n]));
  }

  public static double[] divided(double[] sums, double count) {
    return vector(sums.length, n -> sums[n] / count);
  }

  public static double[] draws(int size, DoubleSupplier draw) {
    return vector(size, n -> draw.getAsDouble());
  }

  public static double[][] rows(int count, IntFunction<double[]> rows) {
    return IntStream.range(0, count).mapToObj(rows).toArray(double[][]::new);
  }

  /** A row for each of some places. */
  public static double[][] rows(int[] places, IntFunction<double[]> rows) {
    return rows(places.length, n -> rows.apply(places[n]));
  }

  public static double[][] copy(double[][] matrix) {
    return rows(matrix.length, row -> matrix[row].clone());
  }

  public static double sum(int count, IntToDoubleFunction terms) {
    return IntStream.range(0, count).mapToDouble(terms).sum();
  }

  public static double[][] matrix(int rows, int columns, Entries entries) {
    return rows(rows, row -> vector(columns, column -> entries.get(row, column)));
  }

  public static double[] column(double[][] matrix, int column) {
    return vector(matrix.length, row -> matrix[row][column]);
  }

  public static double[] difference(double[] x, double[] y) {
    return vector(x.length, n -> x[n] - y[n]);
  }

  public static float[] floats(double[] values) {
    float[] floats = new float[values.length];
    for (int n = 0; n < floats.length; n++) {
      floats[n] = (float) values[n];
    }
    return floats;
  }

  /** The first of some places with the highest score; −1 if there are none. */
  public static int argMax(IntStream places, IntToDoubleFunction score) {
    return places
        .reduce((a, b) -> score.applyAsDouble(b) > score.applyAsDouble(a) ? b : a)
        .orElse(-1);
  }

  public static int argMax(int count, IntToDoubleFunction score) {
    return argMax(IntStream.range(0, count), score);
  }
}
