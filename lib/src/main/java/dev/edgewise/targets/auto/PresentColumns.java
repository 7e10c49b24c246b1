package dev.edgewise.targets.auto;

import java.util.Arrays;

/**
 * The columns that are in a regression, with the lower Cholesky factor L of their matrix A, and
 * L⁻¹b.
 */
final class PresentColumns {
  private int[] numbers = new int[8];
  private double[][] rows = new double[8][];
  private double[] whitened = new double[8];
  private int size;

  int size() {
    return size;
  }

  int number(int place) {
    return numbers[place];
  }

  int[] numbers() {
    return Arrays.copyOf(numbers, size);
  }

  double[] whitened() {
    return Arrays.copyOf(whitened, size);
  }

  void clear() {
    size = 0;
  }

  /** From a column's entries of A, its own last, which are overwritten, and its entry of b. */
  void add(int number, double[] entries, double projection) {
    if (size == numbers.length) {
      numbers = Arrays.copyOf(numbers, 2 * size);
      rows = Arrays.copyOf(rows, 2 * size);
      whitened = Arrays.copyOf(whitened, 2 * size);
    }
    solve(entries);
    entries[size] = Math.sqrt(entries[size] - dot(entries, entries, size));
    whitened[size] = (projection - dot(entries, whitened, size)) / entries[size];
    numbers[size] = number;
    rows[size++] = entries;
  }

  /** By Givens rotations, which give the later columns what this one held of them. */
  void remove(int place) {
    double[] cosines = new double[size];
    double[] sines = new double[size];
    for (int a = place + 1; a <= size; a++) {
      double[] row = a < size ? rows[a] : whitened;
      double freed = row[place];
      for (int k = place + 1; k < a; k++) {
        row[k - 1] = cosines[k] * row[k] + sines[k] * freed;
        freed = cosines[k] * freed - sines[k] * row[k];
      }
      if (a < size) {
        row[a - 1] = Math.sqrt(row[a] * row[a] + freed * freed);
        cosines[a] = row[a] / row[a - 1];
        sines[a] = freed / row[a - 1];
        rows[a - 1] = row;
        numbers[a - 1] = numbers[a];
      }
    }
    size--;
  }

  /** L⁻¹x, in place. */
  void solve(double[] x) {
    for (int a = 0; a < size; a++) {
      x[a] = (x[a] - dot(rows[a], x, a)) / rows[a][a];
    }
  }

  /** L⁻ᵀx, in place. */
  void solveTransposed(double[] x) {
    for (int a = size - 1; a >= 0; a--) {
      x[a] /= rows[a][a];
      for (int b = 0; b < a; b++) {
        x[b] -= rows[a][b] * x[a];
      }
    }
  }

  /** The product of a solved vector with L⁻¹b. */
  double explained(double[] solved) {
    return dot(solved, whitened, size);
  }

  double explained() {
    return explained(whitened);
  }

  /** Two sums, so that one addition need not wait for the last. */
  private static double dot(double[] x, double[] y, int length) {
    double even = length % 2 == 0 ? 0 : x[length - 1] * y[length - 1];
    double odd = 0;
    for (int n = 0; n + 1 < length; n += 2) {
      even += x[n] * y[n];
      odd += x[n + 1] * y[n + 1];
    }
    return even + odd;
  }
}
