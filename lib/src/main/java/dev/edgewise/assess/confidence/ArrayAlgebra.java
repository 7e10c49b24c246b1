package dev.edgewise.assess.confidence;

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
    int columns = table[0].length;
    float[][][] out = new float[table.length][columns][channels];
    float[] spare = new float[channels];
    for (int i = 0; i < table.length; i++) {
      for (int j = 0; j < columns; j += 2) {
        int next = Math.min(j + 1, columns - 1);
        kernels.combineRows(
            matrix, table[i][j], table[i][next], out[i][j], next > j ? out[i][next] : spare);
      }
      for (float[] cell : out[i]) {
        plus(cell, bias);
      }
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
    float[] left = new float[size * size];
    float[] right = new float[size * size];
    for (int c = 0; c < one[0][0].length; c++) {
      for (int n = 0; n < left.length; n++) {
        left[n] = one[n / size][n % size][c];
        right[n] = other[n / size][n % size][c];
      }
      for (int i = 0; i < size; i++) {
        for (int j = 0; j < size; j++) {
          out[i][j][c] =
              (float) Math.log(1 + kernels.rowDot(left, i * size, right, j * size, size));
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
