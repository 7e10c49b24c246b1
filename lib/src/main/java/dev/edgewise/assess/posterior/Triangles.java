package dev.edgewise.assess.posterior;

import dev.edgewise.data.Network;
import dev.edgewise.numerics.MatrixKernels;
import java.util.stream.IntStream;

/** The weighted triangles at each node, ½(A³)ᵢᵢ, ignoring self-loops. */
public final class Triangles {
  /** Above this share of non-zero entries, vectorised dense rows beat sparse ones. */
  private static final double DENSE = 0.1;

  private static final int STRIP = 16;

  private Triangles() {}

  public static double[] of(Network network, boolean symmetric) {
    boolean loops = IntStream.range(0, network.rows()).anyMatch(i -> network.get(i, i) != 0);
    Network hollow = loops ? network.times((i, j) -> i == j ? 0 : 1) : network;
    int nodes = network.rows();
    double[] triangles = new double[nodes];
    if (hollow.size() <= DENSE * nodes * nodes) {
      addSparse(hollow, hollow.transposed(), triangles);
      return triangles;
    }
    MatrixKernels kernels = MatrixKernels.create();
    float[] rows = hollow.denseFloats();
    float[] columns = symmetric ? rows : new float[rows.length];
    if (!symmetric) {
      kernels.transpose(rows, nodes, nodes, columns);
    }
    addDense(rows, columns, symmetric, kernels, triangles);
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

  private static void addSparse(Network network, Network transposed, double[] triangles) {
    double[] column = new double[triangles.length];
    for (int i = 0; i < triangles.length; i++) {
      for (int at = transposed.rowStart()[i]; at < transposed.rowStart()[i + 1]; at++) {
        column[transposed.sources()[at]] = transposed.weights()[at];
      }
      for (int at = network.rowStart()[i]; at < network.rowStart()[i + 1]; at++) {
        triangles[i] += network.weights()[at] * network.rowTimes(network.sources()[at], column) / 2;
      }
      for (int at = transposed.rowStart()[i]; at < transposed.rowStart()[i + 1]; at++) {
        column[transposed.sources()[at]] = 0;
      }
    }
  }
}
