package dev.edgewise.data;

import dev.edgewise.RandomStream;
import java.io.Serializable;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jgrapht.Graph;
import org.jgrapht.generate.BarabasiAlbertGraphGenerator;
import org.jgrapht.generate.DirectedScaleFreeGraphGenerator;
import org.jgrapht.generate.GnmRandomGraphGenerator;
import org.jgrapht.generate.GnpRandomGraphGenerator;
import org.jgrapht.generate.GraphGenerator;
import org.jgrapht.generate.StarGraphGenerator;
import org.jgrapht.generate.WattsStrogatzGraphGenerator;
import org.jgrapht.graph.DefaultEdge;
import org.jgrapht.graph.builder.GraphTypeBuilder;
import org.jgrapht.util.SupplierUtil;

/**
 * A recipe for a network without self-loops, drawn by JGraphT. Isolated nodes are joined to a
 * random node. A directed star, ring or Barabási-Albert graph has both directions of each link,
 * with independent weights.
 *
 * @param rewiring the Watts-Strogatz probability of moving an edge
 */
public record RandomNetwork(
    Family family,
    int nodes,
    double meanDegree,
    boolean directed,
    Distribution weights,
    double rewiring)
    implements Serializable {

  /**
   * The kinds of graph. {@code REGULAR} is a ring on which each node has its nearest neighbours.
   */
  public enum Family {
    RANDOM,
    REGULAR,
    STAR,
    WATTS_STROGATZ,
    BARABASI_ALBERT,
    BOLLOBAS_RIORDAN
  }

  private static final int LARGEST_BY_PAIRS = 20_000;

  public Network draw(long seed) {
    boolean oriented = family == Family.BOLLOBAS_RIORDAN || (directed && family == Family.RANDOM);
    Graph<Integer, DefaultEdge> graph =
        (oriented
                ? GraphTypeBuilder.<Integer, DefaultEdge>directed()
                : GraphTypeBuilder.<Integer, DefaultEdge>undirected())
            .vertexSupplier(SupplierUtil.createIntegerSupplier())
            .edgeClass(DefaultEdge.class)
            .buildGraph();
    generator(new Random(RandomStream.derive(seed, "graph", 0))).generateGraph(graph);
    RandomStream random = new RandomStream(seed, "weights");
    for (int node = 0; node < nodes; node++) {
      graph.addVertex(node);
    }
    for (int node = 0; node < nodes; node++) {
      if (graph.degreeOf(node) == 0) {
        graph.addEdge((node + 1 + random.below(nodes - 1)) % nodes, node);
      }
    }
    SortedMap<Long, Double> entries = new TreeMap<>();
    for (DefaultEdge edge : graph.edgeSet()) {
      int source = graph.getEdgeSource(edge);
      int target = graph.getEdgeTarget(edge);
      double weight = weights.draw(random);
      entries.put(Network.key(target, source), weight);
      if (!directed || !oriented) {
        entries.put(Network.key(source, target), directed ? weights.draw(random) : weight);
      }
    }
    return Network.of(nodes, nodes, entries);
  }

  private GraphGenerator<Integer, DefaultEdge, Integer> generator(Random random) {
    int half = (int) Math.max(1, Math.min(Math.round(meanDegree / 2), (nodes - 1) / 2));
    return switch (nodes == 2 ? Family.STAR : family) {
      // Trying each pair would take too long, and among so many the number of edges hardly varies.
      case RANDOM ->
          nodes > LARGEST_BY_PAIRS
              ? new GnmRandomGraphGenerator<>(
                  nodes,
                  (int) Math.round(nodes * meanDegree / (directed ? 1 : 2)),
                  random,
                  false,
                  false)
              : new GnpRandomGraphGenerator<>(
                  nodes, Math.min(1, meanDegree / (nodes - 1)), random, false);
      case STAR -> new StarGraphGenerator<>(nodes);
      case REGULAR -> new WattsStrogatzGraphGenerator<>(nodes, 2 * half, 0, false, random);
      case WATTS_STROGATZ ->
          new WattsStrogatzGraphGenerator<>(nodes, 2 * half, rewiring, false, random);
      case BARABASI_ALBERT -> new BarabasiAlbertGraphGenerator<>(half + 1, half, nodes, random);
      case BOLLOBAS_RIORDAN -> {
        // A step adds a node with probability alpha + gamma, which so sets the edges per node.
        double perNode = Math.min(directed ? meanDegree : meanDegree / 2, (nodes - 1) / 4.0);
        float growth = (float) (1 / Math.max(1.01, perNode));
        yield new DirectedScaleFreeGraphGenerator<>(
            0.89f * growth, 0.11f * growth, 1, 1, -1, nodes, random, false, false);
      }
    };
  }
}
