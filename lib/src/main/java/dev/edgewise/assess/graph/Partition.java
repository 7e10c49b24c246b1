package dev.edgewise.assess.graph;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * The modules that the Louvain method finds in a symmetric network of sizes, numbered from zero,
 * and their modularity.
 */
record Partition(int[] modules, double modularity) {
  static Partition of(Network links, RandomStream random) {
    int[] modules = IntStream.range(0, links.rows()).toArray();
    double total = links.norm();
    for (Network level = links; ; ) {
      int[] joined = join(level, total, random);
      int count = Arrays.stream(joined).max().orElse(0) + 1;
      if (count == level.rows()) {
        Network last = level;
        double[] degrees = last.degrees();
        double[] parts =
            Dense.vector(count, m -> last.get(m, m) / total - Math.pow(degrees[m] / total, 2));
        return new Partition(modules, total == 0 ? 0 : Arrays.stream(parts).sum());
      }
      Arrays.setAll(modules, i -> joined[modules[i]]);
      SortedMap<Long, Double> merged = new TreeMap<>();
      level.forEach(
          (i, j, size) -> merged.merge(Network.key(joined[i], joined[j]), size, Double::sum));
      level = Network.of(count, count, merged);
    }
  }

  /** Each node moves to the neighbouring module that gains most, until none does. */
  private static int[] join(Network links, double total, RandomStream random) {
    int[] modules = IntStream.range(0, links.rows()).toArray();
    double[] degrees = links.degrees();
    double[] sums = degrees.clone();
    double[] ties = new double[modules.length];
    int[] order = random.permutation(modules.length);
    for (boolean moved = total > 0; moved; ) {
      moved = false;
      for (int node : order) {
        int best = modules[node];
        sums[best] -= degrees[node];
        int end = links.rowStart()[node + 1];
        for (int at = links.rowStart()[node]; at < end; at++) {
          ties[modules[links.sources()[at]]] +=
              links.sources()[at] == node ? 0 : links.weights()[at];
        }
        double most = ties[best] - degrees[node] * sums[best] / total;
        for (int at = links.rowStart()[node]; at < end; at++) {
          int other = modules[links.sources()[at]];
          double gain = ties[other] - degrees[node] * sums[other] / total;
          ties[other] = 0;
          if (gain > most + 1e-10 * total) {
            best = other;
            most = gain;
          }
        }
        moved |= best != modules[node];
        modules[node] = best;
        sums[best] += degrees[node];
      }
    }
    Map<Integer, Integer> numbers = new HashMap<>();
    return Arrays.stream(modules)
        .map(module -> numbers.computeIfAbsent(module, added -> numbers.size()))
        .toArray();
  }

  /**
   * The same links with their ends swapped at random, so that each node keeps its number of them.
   */
  static Network rewired(Network links, RandomStream random) {
    List<int[]> ends = new ArrayList<>();
    List<Double> sizes = new ArrayList<>();
    Set<Long> taken = new HashSet<>();
    links.forEach(
        (i, j, size) -> {
          taken.add(Network.key(i, j));
          if (j < i) {
            ends.add(new int[] {i, j});
            sizes.add(size);
          }
        });
    for (int swap = 0; swap < 5 * ends.size(); swap++) {
      int[] one = ends.get(random.below(ends.size()));
      int[] other = ends.get(random.below(ends.size()));
      int side = random.below(2);
      int[] four = {one[0], one[1], other[side], other[1 - side]};
      if (four[0] != four[2]
          && four[1] != four[3]
          && !taken.contains(Network.key(four[0], four[2]))
          && !taken.contains(Network.key(four[1], four[3]))) {
        for (int n = 0; n < 4; n++) {
          taken.remove(Network.key(four[n], four[n ^ 1]));
          taken.add(Network.key(four[n], four[n ^ 2]));
        }
        one[1] = four[2];
        other[side] = four[1];
      }
    }
    SortedMap<Long, Double> entries = new TreeMap<>();
    for (int n = 0; n < ends.size(); n++) {
      entries.put(Network.key(ends.get(n)[0], ends.get(n)[1]), sizes.get(n));
      entries.put(Network.key(ends.get(n)[1], ends.get(n)[0]), sizes.get(n));
    }
    return Network.of(links.rows(), links.rows(), entries);
  }
}
