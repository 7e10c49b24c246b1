package dev.edgewise.assess.confidence;

import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Elementary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** All the evidence on the pairs among some nodes of a fit. */
public final class PairEvidence {
  /** Up to this many nodes all pairs are weighed together. */
  public static final int LARGEST_WHOLE = 200;

  /** A block of a larger network has about this many nodes. */
  private static final int BLOCK = 32;

  /**
   * A block holds each target's few best sources, and any others that are at least this probable.
   */
  private static final double NOTABLE = 0.05;

  private static final int FEW = 2;

  private final int[] members;
  private final EvidenceTable table;
  private final double[] traits;

  private PairEvidence(Findings findings, int[] members) {
    this.members = members;
    table = new EvidenceTable(members.length, findings.timeline());
    boolean recorded = findings.column(members[0]).length > 0;
    if (recorded) {
      RecordingEvidence recording =
          new RecordingEvidence(
              new LaggedProducts(
                  Dense.rows(members, findings::column),
                  findings.timeline(),
                  findings.covariates()));
      recording.addTo(table);
      traits = recording.traits();
    } else if (findings.pairNumbers().isEmpty()) {
      IntStream.range(0, RecordingEvidence.CHANNELS).forEach(n -> table.add((a, b) -> 0));
      traits =
          new double[] {Math.log(Math.min(LaggedProducts.MOST_ROWS, findings.timeline().length()))};
    } else {
      table.addPairNumbers(findings.pairNumbers(), members);
      traits = new double[0];
    }
    addSampler(findings);
    // The first says that there was a fit, which some of the training worlds lack.
    table.addWhole(1, recorded ? 0 : 1, members.length < findings.nodes() ? 1 : 0);
    table.addWhole(Elementary.squeezed(findings.chanceEvidence()) / 3);
    table.addWhole(findings.circumstances());
  }

  private void addSampler(Findings findings) {
    Findings.Edge[][] edges =
        Arrays.stream(members)
            .mapToObj(
                i ->
                    Arrays.stream(members)
                        .mapToObj(j -> i == j ? Findings.Edge.ABSENT : findings.edge(i, j))
                        .toArray(Findings.Edge[]::new))
            .toArray(Findings.Edge[][]::new);
    double largest =
        Arrays.stream(edges)
                .flatMap(Arrays::stream)
                .mapToDouble(edge -> Math.abs(edge.size()))
                .max()
                .orElse(0)
            + Double.MIN_NORMAL;
    double chance = Elementary.squeezed(findings.chanceEvidence());
    Stream.<ToDoubleFunction<Findings.Edge>>of(
            edge -> 2 * edge.probability(),
            edge -> Elementary.squeezed(edge.odds()),
            edge -> Math.min(0, edge.odds()) / 3 + 1,
            edge -> Elementary.squeezed(edge.evidence()) / 2,
            edge -> Math.tanh(Elementary.squeezed(edge.evidence()) - chance),
            edge -> Math.log(1e3 * Math.abs(edge.size()) / largest + 1) / 3,
            edge -> edge.lag() == 0 ? 2 * edge.probability() : 0,
            edge -> edge.probability() * Math.log(Math.max(1, edge.lag())),
            edge -> edge.standsOut() ? 2 : 0)
        .forEach(number -> table.add((a, b) -> number.applyAsDouble(edges[a][b])));
  }

  /**
   * That of all nodes; or beyond {@code largest} of them, that of blocks, each made when it is
   * needed.
   */
  public static Stream<PairEvidence> of(Findings findings, int largest) {
    if (findings.nodes() <= largest) {
      return Stream.of(new PairEvidence(findings, IntStream.range(0, findings.nodes()).toArray()));
    }
    List<int[]> blocks = new ArrayList<>();
    SortedSet<Integer> block = new TreeSet<>();
    for (int node = 0; node < findings.nodes(); node++) {
      int i = node;
      List<Integer> sources =
          Arrays.stream(findings.sources(i))
              .filter(j -> j != i)
              .boxed()
              .sorted(Comparator.comparingDouble(j -> -findings.edge(i, j).odds()))
              .limit(LARGEST_WHOLE - BLOCK)
              .toList();
      block.add(i);
      IntStream.range(0, sources.size())
          .filter(n -> n < FEW || findings.edge(i, sources.get(n)).probability() >= NOTABLE)
          .forEach(n -> block.add(sources.get(n)));
      for (int filler = 0;
          i == findings.nodes() - 1 && block.size() < BLOCK && filler < i;
          filler++) {
        block.add(filler);
      }
      if (block.size() >= BLOCK || i == findings.nodes() - 1) {
        blocks.add(block.stream().mapToInt(j -> j).toArray());
        block.clear();
      }
    }
    return blocks.stream().map(members -> new PairEvidence(findings, members));
  }

  /** The nodes, in ascending order. Pairs are named by their places among these. */
  public int[] members() {
    return members;
  }

  public EvidenceTable table() {
    return table;
  }

  /** What describes the recording; of phases only the first, the number of rows. */
  public double[] traits() {
    return traits;
  }
}
