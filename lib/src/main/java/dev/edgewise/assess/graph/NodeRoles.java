package dev.edgewise.assess.graph;

import dev.edgewise.RandomStream;
import dev.edgewise.assess.posterior.Ranking;
import dev.edgewise.data.Network;
import dev.edgewise.numerics.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * The question "nodes": a block for each measure. Without {@code sparse} draws, those that count
 * edges are left out.
 */
public record NodeRoles(List<String> names, boolean sparse) implements GraphQuestion {
  public static final List<String> HEADER =
      List.of("node", "measure", "estimate", "lower", "upper", "prob_top");

  private List<String> measures() {
    return sparse
        ? List.of(
            "out_strength", "in_strength", "out_degree", "in_degree", "betweenness", "pagerank")
        : List.of("out_strength", "in_strength", "pagerank");
  }

  @Override
  public long size() {
    return (long) names.size() * measures().size();
  }

  @Override
  public double[][] of(Network draw, RandomStream random) {
    Network sizes = Measures.sizes(draw);
    return measures().stream()
        .map(
            measure ->
                switch (measure) {
                  case "in_degree" -> Measures.present(sizes).degrees();
                  case "out_degree" -> Measures.present(sizes).transposed().degrees();
                  case "in_strength" -> sizes.degrees();
                  case "out_strength" -> sizes.transposed().degrees();
                  case "betweenness" -> new ShortestPaths(sizes).betweenness(random);
                  default -> Measures.pageRank(sizes);
                })
        .toArray(double[][]::new);
  }

  /** Nodes that tie for the top in a draw share it. */
  @Override
  public Answer answer(int block, Draws draws) {
    double[] top = new double[names.size()];
    for (int n = 0; n < draws.weights().length; n++) {
      double[] own = draws.values().get(n);
      double most = Arrays.stream(own).max().orElse(0);
      int[] best = Indices.where(own.length, i -> own[i] >= most * (1 - 1e-9));
      for (int i : best) {
        top[i] += draws.weights()[n] / best.length;
      }
    }
    String measure = measures().get(block);
    List<List<Object>> intervals = Indices.list(top.length, draws::interval);
    int[] byMean =
        Ranking.descending(IntStream.range(0, top.length), i -> (Float) intervals.get(i).get(0));
    int[] order = Ranking.descending(Arrays.stream(byMean), i -> top[i]);

    List<List<Object>> rows = new ArrayList<>();
    for (int i : order) {
      List<Object> range = intervals.get(i);
      rows.add(
          List.of(names.get(i), measure, range.get(0), range.get(1), range.get(2), (float) top[i]));
    }
    if (measure.endsWith("strength")) {
      String leader = names.get(order[0]) + (measure.startsWith("in") ? " receives" : " sends");
      String chance = String.format(Locale.ROOT, " most, with a chance of %.2f", top[order[0]]);
      return new Answer(rows, leader + chance + "; then " + names.get(order[1]) + ".");
    }
    boolean sampled = measure.equals("betweenness") && top.length > ShortestPaths.MOST_EXACT;
    String caution =
        "Each draw's betweenness is estimated from the paths that start at "
            + ShortestPaths.SAMPLED
            + " nodes, which widens its intervals.";
    return new Answer(rows, sampled ? caution : "");
  }
}
