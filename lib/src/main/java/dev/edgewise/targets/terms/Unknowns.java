package dev.edgewise.targets.terms;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The free weights of a problem as one vector: one for each candidate source of each target. An
 * undirected pair is one unknown, held with its source below its target. They are ordered in strips
 * of targets, so that a sweep stays in cache.
 */
public final class Unknowns {
  private static final int STRIP = 8;

  private final Problem problem;
  private final int[] targets;
  private final int[] sources;

  /** The unknowns that act on each node, by ascending source. */
  private final int[][] into;

  public Unknowns(Problem problem) {
    this.problem = problem;
    IntStream.Builder foundTargets = IntStream.builder();
    IntStream.Builder foundSources = IntStream.builder();
    for (int top = 0; top < problem.rows(); top += STRIP) {
      IntStream.range(top, Math.min(top + STRIP, problem.rows()))
          .boxed()
          .flatMapToLong(
              i ->
                  Arrays.stream(problem.candidates(i))
                      .filter(j -> problem.directed() || j <= i)
                      .mapToLong(j -> (long) j << 32 | i))
          .sorted()
          .forEach(
              key -> {
                foundTargets.add((int) key);
                foundSources.add((int) (key >> 32));
              });
    }
    targets = foundTargets.build().toArray();
    sources = foundSources.build().toArray();
    // The order of the strips already has each node's other ends ascending.
    int[] counts = new int[problem.rows()];
    IntStream.range(0, size()).flatMap(k -> Arrays.stream(ends(k))).forEach(node -> counts[node]++);
    into = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
    for (int k = size() - 1; k >= 0; k--) {
      for (int node : ends(k)) {
        into[node][--counts[node]] = k;
      }
    }
  }

  public int size() {
    return targets.length;
  }

  public int target(int unknown) {
    return targets[unknown];
  }

  public int source(int unknown) {
    return sources[unknown];
  }

  /** Whether the unknown also stands for the reverse edge. */
  public boolean mirrored(int unknown) {
    return !problem.directed() && target(unknown) != source(unknown);
  }

  /** The nodes on which an unknown acts. */
  int[] ends(int unknown) {
    return mirrored(unknown)
        ? new int[] {target(unknown), source(unknown)}
        : new int[] {target(unknown)};
  }

  public int otherEnd(int unknown, int node) {
    return target(unknown) + source(unknown) - node;
  }

  /** The unknowns that act on a node. The array is shared. */
  public int[] into(int target) {
    return into[target];
  }

  public Network network(double[] weights) {
    Network.Builder builder =
        new Network.Builder(problem.rows(), problem.columns(), problem.rows());
    for (int i = 0; i < into.length; i++) {
      for (int k : into[i]) {
        if (weights[k] != 0) {
          builder.add(i, otherEnd(k, i), weights[k]);
        }
      }
    }
    return builder.build();
  }

  /** The same, with unit columns where the model cannot tell their scale. */
  public Network reported(double[] weights) {
    return problem.dynamics().scaleFree() ? network(weights).withUnitColumns() : network(weights);
  }

  /** A network's weights, moved into the allowed range. */
  public double[] weights(Network network) {
    double low = problem.minWeight();
    double high = problem.maxWeight();
    return Dense.vector(
        size(), k -> Math.max(low, Math.min(high, network.get(target(k), source(k)))));
  }
}
