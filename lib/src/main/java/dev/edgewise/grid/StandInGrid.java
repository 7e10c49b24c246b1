package dev.edgewise.grid;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Node;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jgrapht.alg.util.UnionFind;

/**
 * A generated grid of the paper's size: a shortest spanning tree, with short lines that close
 * loops.
 */
public final class StandInGrid {
  private static final int BUSES = 630;
  private static final int LINES = 763;
  private static final int PLANTS = 38;

  private StandInGrid() {}

  public static Grid draw(long seed) {
    RandomStream random = new RandomStream(seed, "stand-in grid");
    List<Node> buses = new ArrayList<>();
    for (int i = 0; i < BUSES; i++) {
      buses.add(new Node(Integer.toString(i), random.uniform(50.5, 57), random.uniform(-4, 0.5)));
    }
    SortedMap<Double, Line> byLength = new TreeMap<>();
    for (int i = 0; i < BUSES; i++) {
      for (int j = 0; j < i; j++) {
        if (Math.abs(buses.get(i).latitude() - buses.get(j).latitude()) < 1) {
          byLength.put(buses.get(i).distance(buses.get(j)), new Line(j, i));
        }
      }
    }
    UnionFind<Integer> parts =
        new UnionFind<>(IntStream.range(0, BUSES).boxed().collect(Collectors.toSet()));
    SortedMap<Line, Double> weights = new TreeMap<>();
    int loops = LINES - (BUSES - 1);
    for (Map.Entry<Double, Line> entry : byLength.entrySet()) {
      Line line = entry.getValue();
      boolean closes = parts.inSameSet(line.from(), line.to());
      if (!closes || (loops > 0 && random.uniform() < 0.1)) {
        parts.union(line.from(), line.to());
        weights.put(line, LineModel.weight(entry.getKey(), random.uniform() < 0.5 ? 400 : 275));
        loops -= closes ? 1 : 0;
      }
    }
    double[] capacities = Dense.vector(BUSES, i -> i < PLANTS ? random.uniform(400, 2000) : 0);
    return Grid.of(buses, weights, Grid.balanced(capacities, seed), seed);
  }
}
