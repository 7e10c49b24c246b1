package dev.edgewise.numerics;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link MatrixKernels} on the Vector API, with the same results to the bit. */
final class VectorMatrixKernels extends MatrixKernels {
  private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  private final float[] lanes = new float[LANES];

  @Override
  public float rowDot(float[] a, int fromA, float[] b, int fromB, int length) {
    FloatVector even = FloatVector.zero(SPECIES);
    FloatVector odd = even;
    int end = length - length % (2 * LANES);
    for (int k = 0; k < end; k += 2 * LANES) {
      even =
          FloatVector.fromArray(SPECIES, a, fromA + k)
              .fma(FloatVector.fromArray(SPECIES, b, fromB + k), even);
      odd =
          FloatVector.fromArray(SPECIES, a, fromA + k + LANES)
              .fma(FloatVector.fromArray(SPECIES, b, fromB + k + LANES), odd);
    }
    even.add(odd).intoArray(lanes, 0);
    float sum = super.rowDot(a, fromA + end, b, fromB + end, length - end);
    for (float lane : lanes) {
      sum += lane;
    }
    return sum;
  }

  @Override
  void addFourRows(
      float[] matrix, int row, float[] p, float[] q, float[] outP, float[] outQ, int from) {
    int columns = outP.length;
    int end = SPECIES.loopBound(columns);
    for (int j = from; j < end; j += LANES) {
      FloatVector row0 = FloatVector.fromArray(SPECIES, matrix, row * columns + j);
      FloatVector row1 = FloatVector.fromArray(SPECIES, matrix, (row + 1) * columns + j);
      FloatVector row2 = FloatVector.fromArray(SPECIES, matrix, (row + 2) * columns + j);
      FloatVector row3 = FloatVector.fromArray(SPECIES, matrix, (row + 3) * columns + j);
      FloatVector sumP =
          row0.fma(FloatVector.broadcast(SPECIES, p[row]), FloatVector.fromArray(SPECIES, outP, j));
      FloatVector sumQ =
          row0.fma(FloatVector.broadcast(SPECIES, q[row]), FloatVector.fromArray(SPECIES, outQ, j));
      sumP = row1.fma(FloatVector.broadcast(SPECIES, p[row + 1]), sumP);
      sumQ = row1.fma(FloatVector.broadcast(SPECIES, q[row + 1]), sumQ);
      sumP = row2.fma(FloatVector.broadcast(SPECIES, p[row + 2]), sumP);
      sumQ = row2.fma(FloatVector.broadcast(SPECIES, q[row + 2]), sumQ);
      row3.fma(FloatVector.broadcast(SPECIES, p[row + 3]), sumP).intoArray(outP, j);
      row3.fma(FloatVector.broadcast(SPECIES, q[row + 3]), sumQ).intoArray(outQ, j);
    }
    if (end < columns) {
      super.addFourRows(matrix, row, p, q, outP, outQ, end);
    }
  }

  @Override
  public void outerSum(float[][] left, float[][] right, int rank, float[] out) {
    int rows = left[0].length;
    int columns = right[0].length;
    int row = 0;
    for (; columns >= LANES && row + 4 <= rows; row += 4) {
      for (int j = 0; j < columns; j += LANES) {
        // The last vector overlaps the one before it rather than leave a scalar tail.
        outerTile(left, right, rank, row, Math.min(j, columns - LANES), out);
      }
    }
    for (; row < rows; row++) {
      outerRow(left, right, rank, row, out);
    }
  }

  private static void outerTile(
      float[][] left, float[][] right, int rank, int row, int column, float[] out) {
    FloatVector sum0 = FloatVector.zero(SPECIES);
    FloatVector sum1 = sum0;
    FloatVector sum2 = sum0;
    FloatVector sum3 = sum0;
    for (int r = 0; r < rank; r++) {
      FloatVector factor = FloatVector.fromArray(SPECIES, right[r], column);
      float[] scales = left[r];
      sum0 = factor.fma(FloatVector.broadcast(SPECIES, scales[row]), sum0);
      sum1 = factor.fma(FloatVector.broadcast(SPECIES, scales[row + 1]), sum1);
      sum2 = factor.fma(FloatVector.broadcast(SPECIES, scales[row + 2]), sum2);
      sum3 = factor.fma(FloatVector.broadcast(SPECIES, scales[row + 3]), sum3);
    }
    int columns = right[0].length;
    sum0.intoArray(out, row * columns + column);
    sum1.intoArray(out, (row + 1) * columns + column);
    sum2.intoArray(out, (row + 2) * columns + column);
    sum3.intoArray(out, (row + 3) * columns + column);
  }

  @Override
  public void addDifference(
      float[] a, float[] b, int row, float scale, float[] gradient, float[] squares) {
    FloatVector factor = FloatVector.broadcast(SPECIES, scale);
    int start = row * squares.length;
    int end = SPECIES.loopBound(squares.length);
    for (int j = 0; j < end; j += LANES) {
      FloatVector difference =
          FloatVector.fromArray(SPECIES, a, start + j)
              .sub(FloatVector.fromArray(SPECIES, b, start + j));
      difference
          .fma(factor, FloatVector.fromArray(SPECIES, gradient, start + j))
          .intoArray(gradient, start + j);
      difference.fma(difference, FloatVector.fromArray(SPECIES, squares, j)).intoArray(squares, j);
    }
    addDifferenceFrom(a, b, row, scale, gradient, squares, end);
  }
}
