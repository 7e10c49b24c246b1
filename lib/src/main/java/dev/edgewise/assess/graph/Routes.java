package dev.edgewise.assess.graph;

import dev.edgewise.RandomStream;
import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.data.Network;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The question "paths": a block for each of some sources, with the node before each other one. */
public record Routes(List<String> names, int[] sources) implements GraphQuestion {
  public static final List<String> HEADER =
      List.of("source", "target", "prob_path", "steps", "via");

  @Override
  public long size() {
    return (long) names.size() * sources.length;
  }

  @Override
  public double[][] of(Network draw, RandomStream random) {
    ShortestPaths paths = new ShortestPaths(draw);
    return Dense.rows(
        sources, source -> Arrays.stream(paths.from(source)).asDoubleStream().toArray());
  }

  @Override
  public Answer answer(int block, Draws draws) {
    int source = sources[block];
    List<List<Object>> rows =
        IntStream.range(0, names.size())
            .filter(target -> target != source)
            .mapToObj(target -> row(source, target, draws))
            .toList();
    long likely = rows.stream().filter(row -> (Float) row.get(2) >= Thresholds.LIKELY).count();
    String reach = " probably reaches " + likely + " of the " + rows.size() + " other nodes.";
    return new Answer(rows, names.get(source) + reach);
  }

  private List<Object> row(int source, int target, Draws draws) {
    Map<List<String>, Double> routes = new LinkedHashMap<>();
    for (int n = 0; n < draws.weights().length; n++) {
      double[] before = draws.values().get(n);
      if (before[target] >= 0) {
        List<String> via = new ArrayList<>();
        for (int node = (int) before[target]; node != source; node = (int) before[node]) {
          via.add(0, names.get(node));
        }
        routes.merge(via, draws.weights()[n], Double::sum);
      }
    }
    if (routes.isEmpty()) {
      return List.of(names.get(source), names.get(target), 0f, "", "");
    }
    List<String> via = Collections.max(routes.entrySet(), Map.Entry.comparingByValue()).getKey();
    float chance = (float) routes.values().stream().mapToDouble(share -> share).sum();
    return List.of(
        names.get(source), names.get(target), chance, via.size() + 1, String.join(" > ", via));
  }
}
