package dev.edgewise.assess.graph;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jgrapht.Graph;
import org.jgrapht.alg.connectivity.ConnectivityInspector;
import org.jgrapht.alg.connectivity.KosarajuStrongConnectivityInspector;
import org.jgrapht.graph.DefaultDirectedGraph;
import org.jgrapht.graph.DefaultEdge;

/**
 * The question "network". Without {@code sparse} draws, the measures that count edges are left out.
 */
public record WholeNetwork(boolean directed, boolean sparse) implements GraphQuestion {
  public static final List<String> HEADER = List.of("measure", "estimate", "lower", "upper");

  private List<String> measures() {
    return sparse
        ? List.of(
            "edges",
            "reciprocity",
            "clustering",
            "components",
            "spectral_radius",
            "modularity",
            "prob_acyclic")
        : List.of("spectral_radius", "modularity");
  }

  @Override
  public long size() {
    return measures().size();
  }

  @Override
  public double[][] of(Network draw, RandomStream random) {
    Network sizes = Measures.sizes(draw);
    Graph<Integer, DefaultEdge> graph = new DefaultDirectedGraph<>(DefaultEdge.class);
    IntStream.range(0, sizes.rows()).forEach(graph::addVertex);
    sizes.forEach((i, j, weight) -> graph.addEdge(j, i));
    List<Set<Integer>> strong =
        new KosarajuStrongConnectivityInspector<>(graph).stronglyConnectedSets();
    int edges = sizes.size() / (directed ? 1 : 2);
    ToDoubleFunction<String> value =
        measure ->
            switch (measure) {
              case "edges" -> edges;
              case "reciprocity" -> Measures.reciprocity(sizes);
              case "clustering" -> Measures.clustering(sizes);
              case "components" ->
                  (directed ? new ConnectivityInspector<>(graph).connectedSets() : strong).size();
              case "spectral_radius" -> Measures.spectralRadius(draw, strong);
              case "modularity" -> Partition.of(sizes.symmetrised(), random).modularity();
              default -> strong.size() + (directed ? 0 : edges) == draw.rows() ? 1 : 0;
            };
    return new double[][] {measures().stream().mapToDouble(value).toArray()};
  }

  @Override
  public Answer answer(int block, Draws draws) {
    List<List<Object>> rows = new ArrayList<>();
    for (String measure : measures()) {
      List<Object> range = draws.interval(rows.size());
      rows.add(
          measure.startsWith("prob")
              ? List.of(measure, range.get(0), Float.NaN, Float.NaN)
              : List.of(measure, range.get(0), range.get(1), range.get(2)));
    }
    String edges = sparse ? "The network has about %.0f edges (%.0f to %.0f). " : "";
    String radius = "Its spectral radius is %.3g (%.3g to %.3g).";
    Object[] radii = draws.interval(measures().indexOf("spectral_radius")).toArray();
    return new Answer(
        rows,
        String.format(Locale.ROOT, edges, draws.interval(0).toArray())
            + String.format(Locale.ROOT, radius, radii));
  }
}
