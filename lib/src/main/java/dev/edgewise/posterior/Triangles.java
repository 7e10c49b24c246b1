package dev.edgewise.posterior;

import dev.edgewise.graph.Network;
import dev.edgewise.simd.MatrixKernels;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The weighted triangles at each node, ½(A³)ᵢᵢ, ignoring self-loops. */
final class Triangles {
  /** Above this share of non-zero entries, vectorised dense rows beat sparse ones. */
  private static final double DENSE = 0.1;

  private static final int STRIP = 16;

  private Triangles() {}

  public static double[] of(Network network, boolean symmetric) {
    boolean loops = IntStream.range(0, network.rows()).anyMatch(i -> network.get(i, i) != 0);
    Network hollow = loops ? network.times((i, j) -> i == j ? 0 : 1) : network;
    int nodes = network.rows();
    boolean dense = hollow.size() > DENSE * nodes * nodes;
    MatrixKernels kernels = MatrixKernels.create();
    float[] rows = dense || !symmetric ? hollow.denseFloats() : new float[0];
    float[] columns = symmetric ? rows : new float[rows.length];
    if (!symmetric) {
      kernels.transpose(rows, nodes, nodes, columns);
    }
    double[] triangles = new double[nodes];
    if (dense) {
      addDense(rows, columns, symmetric, kernels, triangles);
    } else {
      addSparse(hollow, columns, triangles);
    }
    return triangles;
  }

  /** A strip of columns stays in cache while each row passes it once. */
  private static void addDense(
      float[] rows, float[] columns, boolean symmetric, MatrixKernels kernels, double[] triangles) {
    int nodes = triangles.length;
    for (int top = 0; top < nodes; top += STRIP) {
      for (int j = symmetric ? top : 0; j < nodes; j++) {
        for (int i = top; i < Math.min(top + STRIP, symmetric ? j : nodes); i++) {
          float weight = columns[j * nodes + i];
          if (weight != 0) {
            double closed = weight * kernels.rowDot(rows, j * nodes, columns, i * nodes, nodes) / 2;
            triangles[i] += closed;
            triangles[j] += symmetric ? closed : 0;
          }
        }
      }
    }
  }

  /** {@code columns} is empty for a symmetric network, whose column i is its row i. */
  private static void addSparse(Network network, float[] columns, double[] triangles) {
    int nodes = triangles.length;
    double[] column = new double[nodes];
    for (int i = 0; i < nodes; i++) {
      int first = i * nodes;
      Arrays.setAll(column, k -> columns.length == 0 ? 0 : columns[first + k]);
      for (int at = network.rowStart()[i];
          columns.length == 0 && at < network.rowStart()[i + 1];
          at++) {
        column[network.sources()[at]] = network.weights()[at];
      }
      for (int at = network.rowStart()[i]; at < network.rowStart()[i + 1]; at++) {
        triangles[i] += network.weights()[at] * network.rowTimes(network.sources()[at], column) / 2;
      }
    }
  }
}
