package dev.edgewise.assess.graph;

import dev.edgewise.RandomStream;
import dev.edgewise.assess.posterior.Triangles;
import dev.edgewise.data.Network;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/**
 * Measures of one network. All but the spectral radius take it without self-loops, and with the
 * sizes of its weights.
 */
final class Measures {
  private static final double DAMPING = 0.85;

  /**
   * The most dimensions of a Krylov space. Up to so many nodes in a component, its radius is exact.
   */
  private static final int KRYLOV = 150;

  private Measures() {}

  static Network sizes(Network network) {
    return network.times((i, j) -> i == j ? 0 : Math.signum(network.get(i, j)));
  }

  static Network present(Network network) {
    return network.combined(network, (weight, same) -> 1);
  }

  /**
   * A walker follows an edge in proportion to its size, and jumps anywhere from a node that has
   * none.
   */
  static double[] pageRank(Network sizes) {
    Network moves = sizes.withUnitColumns();
    double[] rank = new double[sizes.rows()];
    Arrays.fill(rank, 1.0 / rank.length);
    for (double change = 1; change > 1e-9; ) {
      double[] next = Dense.vector(rank.length, i -> DAMPING * moves.rowTimes(i, rank));
      double jump = (1 - Arrays.stream(next).sum()) / rank.length;
      change = 0;
      for (int i = 0; i < rank.length; i++) {
        change += Math.abs(next[i] + jump - rank[i]);
        rank[i] = next[i] + jump;
      }
    }
    return rank;
  }

  /** The share of the edges whose reverse is there too. */
  static double reciprocity(Network sizes) {
    return sizes.times((i, j) -> sizes.get(j, i)).size() / (double) sizes.size();
  }

  /** The mean of Fagiolo's coefficient, which for an undirected network is the usual one. */
  static double clustering(Network sizes) {
    Network both = present(sizes).combined(present(sizes).transposed(), Double::sum);
    double[] triangles = Triangles.of(both, true);
    double[] degrees = both.degrees();
    double[] squares = both.times(both::get).degrees();
    IntToDoubleFunction closed =
        i -> triangles[i] == 0 ? 0 : triangles[i] / (degrees[i] * degrees[i] - squares[i]);
    return Dense.sum(triangles.length, closed) / triangles.length;
  }

  /**
   * The largest modulus of an eigenvalue. Each belongs to one of the strongly connected components.
   */
  static double spectralRadius(Network network, List<Set<Integer>> components) {
    return components.stream()
        .map(nodes -> nodes.stream().mapToInt(node -> node).sorted().toArray())
        .mapToDouble(nodes -> radius(network, nodes))
        .max()
        .orElse(0);
  }

  /** By Arnoldi's method, which for positive weights soon settles. */
  private static double radius(Network network, int[] nodes) {
    if (nodes.length == 1) {
      return Math.abs(network.get(nodes[0], nodes[0]));
    }
    SeriesKernels kernels = SeriesKernels.create();
    int most = Math.min(KRYLOV, nodes.length);
    boolean positive = Arrays.stream(network.weights()).allMatch(weight -> weight > 0);
    DMatrixRMaj reduced = new DMatrixRMaj(most + 1, most);
    RandomStream random = new RandomStream(0, "spectrum");
    List<double[]> basis = new ArrayList<>();
    double[] whole = new double[network.rows()];
    double[] next = Arrays.stream(nodes).mapToDouble(node -> 1 + random.uniform()).toArray();
    double radius = 0;
    for (int k = 0; k < most; k++) {
      double length = Math.sqrt(kernels.dot(next, next));
      if (k > 0 && length < 1e-12 * network.largest()) {
        break;
      }
      double[] unit = Arrays.stream(next).map(value -> value / length).toArray();
      basis.add(unit);
      IntStream.range(0, nodes.length).forEach(n -> whole[nodes[n]] = unit[n]);
      next = Arrays.stream(nodes).mapToDouble(node -> network.rowTimes(node, whole)).toArray();
      for (int pass = 0; pass < 2 * basis.size(); pass++) {
        double share = kernels.dot(next, basis.get(pass % basis.size()));
        kernels.add(next, -share, basis.get(pass % basis.size()));
        reduced.add(pass % basis.size(), k, share);
      }
      reduced.set(k + 1, k, Math.sqrt(kernels.dot(next, next)));
      if (positive && k % 8 == 7) {
        double last = radius;
        radius = largestEigenvalue(reduced, k + 1);
        if (Math.abs(radius - last) < 1e-7 * radius) {
          return radius;
        }
      }
    }
    return largestEigenvalue(reduced, basis.size());
  }

  private static double largestEigenvalue(DMatrixRMaj matrix, int size) {
    var eigen = DecompositionFactory_DDRM.eig(size, false, false);
    return !eigen.decompose(CommonOps_DDRM.extract(matrix, 0, size, 0, size))
        ? Double.NaN
        : IntStream.range(0, size)
            .mapToDouble(n -> eigen.getEigenvalue(n).getMagnitude())
            .max()
            .orElse(0);
  }
}
