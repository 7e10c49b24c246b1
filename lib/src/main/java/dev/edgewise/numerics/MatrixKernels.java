package dev.edgewise.numerics;

import java.util.Arrays;

/** Single-precision operations on row-major matrices, for the fused solver and loss. */
public class MatrixKernels {
  private static final int TILE = 64;

  MatrixKernels() {}

  public static MatrixKernels create() {
    return Simd.available() ? new VectorMatrixKernels() : new MatrixKernels();
  }

  /** Writes Mᵀp and Mᵀq in one pass over M, which is {@code p.length × outP.length}. */
  public final void combineRows(float[] matrix, float[] p, float[] q, float[] outP, float[] outQ) {
    Arrays.fill(outP, 0);
    Arrays.fill(outQ, 0);
    int row = 0;
    for (; row + 4 <= p.length; row += 4) {
      addFourRows(matrix, row, p, q, outP, outQ, 0);
    }
    for (; row < p.length; row++) {
      addRow(matrix, row, p, q, outP, outQ, 0);
    }
  }

  void addFourRows(
      float[] matrix, int row, float[] p, float[] q, float[] outP, float[] outQ, int from) {
    for (int next = row; next < row + 4; next++) {
      addRow(matrix, next, p, q, outP, outQ, from);
    }
  }

  private static void addRow(
      float[] matrix, int row, float[] p, float[] q, float[] outP, float[] outQ, int from) {
    int start = row * outP.length;
    for (int j = from; j < outP.length; j++) {
      outP[j] = Math.fma(matrix[start + j], p[row], outP[j]);
      outQ[j] = Math.fma(matrix[start + j], q[row], outQ[j]);
    }
  }

  /** Writes Σ left[r]·right[r]ᵀ over the first {@code rank} pairs of vectors. */
  public void outerSum(float[][] left, float[][] right, int rank, float[] out) {
    for (int i = 0; i < left[0].length; i++) {
      outerRow(left, right, rank, i, out);
    }
  }

  static void outerRow(float[][] left, float[][] right, int rank, int row, float[] out) {
    int columns = right[0].length;
    for (int j = 0; j < columns; j++) {
      float sum = 0;
      for (int r = 0; r < rank; r++) {
        sum = Math.fma(left[r][row], right[r][j], sum);
      }
      out[row * columns + j] = sum;
    }
  }

  /**
   * Adds {@code scale·(a − b)} to the gradient over one row, and (a − b)² to {@code squares}, which
   * has one entry per column.
   */
  public void addDifference(
      float[] a, float[] b, int row, float scale, float[] gradient, float[] squares) {
    addDifferenceFrom(a, b, row, scale, gradient, squares, 0);
  }

  static void addDifferenceFrom(
      float[] a, float[] b, int row, float scale, float[] gradient, float[] squares, int from) {
    int start = row * squares.length;
    for (int j = from; j < squares.length; j++) {
      float difference = a[start + j] - b[start + j];
      gradient[start + j] = Math.fma(difference, scale, gradient[start + j]);
      squares[j] = Math.fma(difference, difference, squares[j]);
    }
  }

  /** The inner product of two runs of entries. Its rounding depends on the vector width. */
  public float rowDot(float[] a, int fromA, float[] b, int fromB, int length) {
    float sum = 0;
    for (int k = 0; k < length; k++) {
      sum += a[fromA + k] * b[fromB + k];
    }
    return sum;
  }

  /** Multiplies {@code values} by {@code factors}, entry by entry. */
  public final void multiply(float[] values, float[] factors, int length) {
    // C2 vectorises this shape of loop unaided.
    for (int i = 0; i < length; i++) {
      values[i] *= factors[i];
    }
  }

  /** Transposes in tiles, so that both sides stay in cache. */
  public final void transpose(float[] matrix, int rows, int columns, float[] out) {
    for (int left = 0; left < columns; left += TILE) {
      for (int top = 0; top + 4 <= rows; top += 4) {
        transposeFourRows(
            matrix, top * columns, columns, left, Math.min(left + TILE, columns), out, top, rows);
      }
    }
    for (int i = rows - rows % 4; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        out[j * rows + i] = matrix[i * columns + j];
      }
    }
  }

  private static void transposeFourRows(
      float[] matrix, int start, int columns, int from, int to, float[] out, int top, int rows) {
    for (int j = from; j < to; j++) {
      int at = j * rows + top;
      out[at] = matrix[start + j];
      out[at + 1] = matrix[start + columns + j];
      out[at + 2] = matrix[start + 2 * columns + j];
      out[at + 3] = matrix[start + 3 * columns + j];
    }
  }
}
