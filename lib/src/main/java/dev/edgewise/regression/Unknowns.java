package dev.edgewise.regression;

import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The free weights of a problem as one vector. An undirected pair is one unknown, held with its
 * source below its target. They are ordered in strips of targets, so that a sweep stays in cache.
 */
public final class Unknowns {
  private static final int STRIP = 8;

  private final Problem problem;
  private final int[] entries;
  private final int[] indices;

  public Unknowns(Problem problem) {
    this.problem = problem;
    int columns = problem.columns();
    indices = new int[problem.rows() * columns];
    Arrays.fill(indices, -1);
    int[] found = new int[indices.length];
    int count = 0;
    for (int top = 0; top < problem.rows(); top += STRIP) {
      for (int j = 0; j < columns; j++) {
        for (int i = top; i < Math.min(top + STRIP, problem.rows()); i++) {
          if ((problem.directed() || j <= i) && problem.allows(i, j)) {
            indices[i * columns + j] = count;
            if (!problem.directed()) {
              indices[j * columns + i] = count;
            }
            found[count++] = i * columns + j;
          }
        }
      }
    }
    entries = Arrays.copyOf(found, count);
  }

  public int size() {
    return entries.length;
  }

  public int target(int unknown) {
    return entries[unknown] / problem.columns();
  }

  public int source(int unknown) {
    return entries[unknown] % problem.columns();
  }

  /** Whether the unknown also stands for the reverse edge. */
  public boolean mirrored(int unknown) {
    return !problem.directed() && target(unknown) != source(unknown);
  }

  /** The unknowns that act on a node. */
  public int[] into(int target) {
    return Arrays.stream(indices, target * problem.columns(), (target + 1) * problem.columns())
        .filter(k -> k >= 0)
        .toArray();
  }

  public Network network(double[] weights) {
    int columns = problem.columns();
    return Network.of(
        problem.rows(),
        columns,
        (i, j) -> indices[i * columns + j] < 0 ? 0 : weights[indices[i * columns + j]]);
  }

  /** A network's weights, moved into the allowed range. */
  public double[] weights(Network network) {
    return IntStream.range(0, size())
        .mapToDouble(
            k ->
                Math.max(
                    problem.minWeight(),
                    Math.min(problem.maxWeight(), network.get(target(k), source(k)))))
        .toArray();
  }
}
