package dev.edgewise.assess.posterior;

import dev.edgewise.data.Network;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The summaries of many edges, packed so that millions fit. Merging appends. */
public final class EdgeTable implements Serializable, Iterable<EdgeSummary> {
  private static final long serialVersionUID = 1L;
  private static final int FIELDS = 14;

  private record Part(int[] places, double[] fields) implements Serializable {}

  private final ArrayList<Part> parts = new ArrayList<>();

  public static EdgeTable of(List<EdgeSummary> edges) {
    Part part = new Part(new int[2 * edges.size()], new double[FIELDS * edges.size()]);
    for (int n = 0; n < edges.size(); n++) {
      EdgeSummary edge = edges.get(n);
      Convergence convergence = edge.convergence();
      part.places[2 * n] = edge.target();
      part.places[2 * n + 1] = edge.source();

      double[] fields = {
        edge.estimate(),
        edge.mode(),
        edge.median(),
        edge.mean(),
        edge.deviation(),
        edge.lower(),
        edge.upper(),
        edge.present(),
        edge.tail(),
        edge.chainSpread(),
        convergence.rhat(),
        convergence.bulkSize(),
        convergence.tailSize(),
        convergence.error()
      };
      System.arraycopy(fields, 0, part.fields, n * FIELDS, FIELDS);
    }
    EdgeTable table = new EdgeTable();
    if (!edges.isEmpty()) {
      table.parts.add(part);
    }
    return table;
  }

  /** The parts must cover separate ranges of edges. They are kept in row-major order. */
  public EdgeTable merge(EdgeTable other) {
    parts.addAll(other.parts);
    parts.sort(
        Comparator.<Part>comparingInt(part -> part.places[0])
            .thenComparingInt(part -> part.places[1]));
    return this;
  }

  public Stream<EdgeSummary> stream() {
    return parts.stream()
        .flatMap(part -> IntStream.range(0, part.places.length / 2).mapToObj(n -> edge(part, n)));
  }

  @Override
  public Iterator<EdgeSummary> iterator() {
    return stream().iterator();
  }

  private static EdgeSummary edge(Part part, int n) {
    double[] f = Arrays.copyOfRange(part.fields, n * FIELDS, (n + 1) * FIELDS);
    return new EdgeSummary(
        part.places[2 * n],
        part.places[2 * n + 1],
        f[0],
        f[1],
        f[2],
        f[3],
        f[4],
        f[5],
        f[6],
        f[7],
        f[8],
        f[9],
        new Convergence(f[10], f[11], f[12], f[13]));
  }

  /** One column of the table as a whole network, mirrored if it is undirected. */
  public Network network(EdgeIndex index, ToDoubleFunction<EdgeSummary> column) {
    Network.Builder builder = new Network.Builder(index.rows(), index.columns(), 0);
    stream().forEach(edge -> builder.add(edge.target(), edge.source(), column.applyAsDouble(edge)));
    Network listed = builder.build();
    return index.directed()
        ? listed
        : listed.combined(listed.transposed(), (below, above) -> below == 0 ? above : below);
  }

  /**
   * The least probability at which edges can be declared, likeliest first, while the expected share
   * of false ones stays within the rate. An edge that is more likely absent is never declared. It
   * is infinite if there are none.
   */
  public double discoveryThreshold(double rate) {
    return discoveryThreshold(
        stream().filter(edge -> edge.target() != edge.source()).mapToDouble(EdgeSummary::present),
        rate);
  }

  /** The same for any claims, from their probabilities. */
  public static double discoveryThreshold(DoubleStream probabilities, double rate) {
    double[] absent =
        probabilities.map(present -> 1 - present).filter(doubt -> doubt < 0.5).sorted().toArray();
    double threshold = Double.POSITIVE_INFINITY;
    double expected = 0;
    for (int n = 0; n < absent.length; n++) {
      expected += absent[n];
      if (expected <= rate * (n + 1) && (n + 1 == absent.length || absent[n + 1] > absent[n])) {
        threshold = 1 - absent[n];
      }
    }
    return threshold;
  }
}
