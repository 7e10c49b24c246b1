package dev.edgewise.assess.confidence;

import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.MatrixKernels;
import java.nio.FloatBuffer;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;

/**
 * One pass through weights that are learnt, without PyTorch. A table is an array by target, source
 * and channel, and tables may share cells.
 */
final class ArrayAlgebra implements PairAlgebra<float[][][]> {
  private static final int WIDEST_VECTOR = 16;

  private final MatrixKernels kernels = MatrixKernels.create();
  private final Iterator<float[]> weights;

  /** For one layer after another: a matrix of inputs by outputs, and then a bias. */
  ArrayAlgebra(float[][] weights) {
    this.weights = Arrays.asList(weights).iterator();
  }

  private interface Cells {
    float[] at(int row, int column);
  }

  private static float[][][] table(int rows, int columns, Cells cells) {
    float[][][] table = new float[rows][columns][];
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++) {
        table[i][j] = cells.at(i, j);
      }
    }
    return table;
  }

  /** A copy, with each cell changed in place. */
  private static float[][][] changed(float[][][] table, Consumer<float[]> change) {
    float[][][] copy = table(table.length, table[0].length, (i, j) -> table[i][j].clone());
    Arrays.stream(copy).flatMap(Arrays::stream).forEach(change);
    return copy;
  }

  private static float[] plus(float[] sum, float[] more) {
    for (int c = 0; c < sum.length; c++) {
      sum[c] += more[c];
    }
    return sum;
  }

  @Override
  public float[][][] dense(float[][][] table, int channels, double gain) {
    float[] matrix = weights.next();
    float[] bias = weights.next();
    if (matrix.length != table[0][0].length * channels) {
      throw new IllegalStateException("The weights of the confidence were made for other evidence");
    }
    float[] padded =
        padded(table[0][0].length, channels, (input, c) -> matrix[input * channels + c]);
    float[][][] out = new float[table.length][][];
    Arrays.setAll(out, i -> times(table[i], padded, channels));
    Arrays.stream(out).flatMap(Arrays::stream).forEach(cell -> plus(cell, bias));
    return out;
  }

  /** A matrix whose rows fill whole vectors. What is left over of a vector takes far longer. */
  private static float[] padded(int rows, int columns, Dense.Entries entries) {
    int width = (columns + WIDEST_VECTOR - 1) / WIDEST_VECTOR * WIDEST_VECTOR;
    float[] matrix = new float[rows * width];
    for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
        matrix[row * width + column] = (float) entries.get(row, column);
      }
    }
    return matrix;
  }

  /** Each of some rows times such a matrix, two at a time. */
  private float[][] times(float[][] rows, float[] padded, int columns) {
    float[][] out = new float[rows.length][];
    float[][] pair = new float[2][padded.length / rows[0].length];
    for (int n = 0; n < rows.length; n += 2) {
      int next = Math.min(n + 1, rows.length - 1);
      kernels.combineRows(padded, rows[n], rows[next], pair[0], pair[1]);
      out[n] = Arrays.copyOf(pair[0], columns);
      out[next] = Arrays.copyOf(pair[1], columns);
    }
    return out;
  }

  @Override
  public float[][][] add(float[][][] one, float[][][] other) {
    return table(
        Math.max(one.length, other.length),
        Math.max(one[0].length, other[0].length),
        (i, j) ->
            plus(
                one[i % one.length][j % one[0].length].clone(),
                other[i % other.length][j % other[0].length]));
  }

  @Override
  public float[][][] join(List<float[][][]> tables) {
    int channels = tables.stream().mapToInt(table -> table[0][0].length).sum();
    return table(
        tables.get(0).length,
        tables.get(0)[0].length,
        (i, j) -> {
          FloatBuffer cell = FloatBuffer.allocate(channels);
          tables.forEach(table -> cell.put(table[i][j]));
          return cell.array();
        });
  }

  @Override
  public float[][][] turned(float[][][] table) {
    return table(table[0].length, table.length, (i, j) -> table[j][i]);
  }

  @Override
  public float[][][] relu(float[][][] table) {
    return changed(
        table,
        cell -> {
          for (int c = 0; c < cell.length; c++) {
            cell[c] = Math.max(0, cell[c]);
          }
        });
  }

  @Override
  public float[][][] gate(float[][][] table) {
    return changed(
        table,
        cell -> {
          for (int c = 0; c < cell.length; c++) {
            cell[c] = (float) (1 / (1 + Math.exp(SHUT - cell[c])));
          }
        });
  }

  @Override
  public float[][][] standard(float[][][] table) {
    return changed(
        table,
        cell -> {
          float sum = 0;
          for (float value : cell) {
            sum += value;
          }
          float mean = sum / cell.length;
          float variance =
              kernels.rowDot(cell, 0, cell, 0, cell.length) / cell.length - mean * mean;
          float scale = (float) (1 / Math.sqrt(Math.max(0, variance) + LEAST_VARIANCE));
          for (int c = 0; c < cell.length; c++) {
            cell[c] = (cell[c] - mean) * scale;
          }
        });
  }

  @Override
  public float[][][] overlap(float[][][] one, float[][][] other) {
    int size = one.length;
    float[][][] out = new float[size][size][one[0][0].length];
    float[][] left = new float[size][size];
    for (int channel = 0; channel < one[0][0].length; channel++) {
      int c = channel;
      for (int i = 0; i < size; i++) {
        for (int k = 0; k < size; k++) {
          left[i][k] = one[i][k][c];
        }
      }
      float[][] products = times(left, padded(size, size, (k, j) -> other[j][k][c]), size);
      for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++) {
          out[i][j][c] = (float) Math.log(1 + products[i][j]);
        }
      }
    }
    return out;
  }

  @Override
  public float[][][] rowMeans(float[][][] table) {
    float[][][] means = new float[table.length][1][table[0][0].length];
    for (int i = 0; i < table.length; i++) {
      for (float[] cell : table[i]) {
        for (int c = 0; c < cell.length; c++) {
          means[i][0][c] += cell[c] / table[i].length;
        }
      }
    }
    return means;
  }

  @Override
  public float[][][] rowMaxima(float[][][] table) {
    float[][][] maxima = table(table.length, 1, (i, j) -> table[i][0].clone());
    for (int i = 0; i < table.length; i++) {
      for (float[] cell : table[i]) {
        for (int c = 0; c < cell.length; c++) {
          maxima[i][0][c] = Math.max(maxima[i][0][c], cell[c]);
        }
      }
    }
    return maxima;
  }
}
