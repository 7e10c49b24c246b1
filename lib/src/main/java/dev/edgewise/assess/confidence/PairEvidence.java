package dev.edgewise.assess.confidence;

import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * All the evidence on the pairs among some nodes. A pair's is that of one direction, that of the
 * other, and then that on the whole recording.
 */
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
  private final double[] whole;
  private final double[] traits;
  private final boolean[][] suspect;
  private final boolean[][] blind;

  private PairEvidence(Findings findings, int[] members) {
    this.members = members;
    int size = members.length;
    table = new EvidenceTable(size);
    Findings.Edge[][] edges =
        Arrays.stream(members)
            .mapToObj(
                i ->
                    Arrays.stream(members)
                        .mapToObj(j -> i == j ? Findings.Edge.ABSENT : findings.edge(i, j))
                        .toArray(Findings.Edge[]::new))
            .toArray(Findings.Edge[][]::new);
    RecordingEvidence recording =
        findings.column(members[0]).length == 0
            ? null
            : new RecordingEvidence(findings, members, table);
    findings
        .pairNumbers()
        .forEach(numbers -> table.add((a, b) -> numbers.get(members[a], members[b])));
    boolean events = !findings.pairNumbers().isEmpty();
    if (recording == null && !events) {
      table.directed.addAll(
          Collections.nCopies(RecordingEvidence.DIRECTED, new float[size * size]));
      IntStream.range(0, RecordingEvidence.WHOLE).forEach(n -> table.whole.add(0));
    }
    traits =
        events
            ? new double[0]
            : recording == null
                ? new double[] {
                  Math.log(Math.min(LaggedProducts.MOST_ROWS, findings.timeline().length()))
                }
                : recording.traits;
    suspect = new boolean[size][size];
    blind = new boolean[size][size];
    for (int a = 0; a < size; a++) {
      for (int b = 0; b < size; b++) {
        suspect[a][b] =
            edges[a][b].probability() > 0.03
                || (recording != null && recording.strongest[a][b] > 15);
        blind[a][b] =
            recording != null
                && recording.normal(a)
                && edges[a][b].lag() == 0
                && edges[a][b].probability() > 0.5;
      }
    }
    addSampler(findings, edges);
    double rows = Math.min(LaggedProducts.MOST_ROWS, findings.timeline().length());
    table
        .whole
        .add(Math.log(size))
        .add(size < findings.nodes() ? 1 : 0)
        .add(Math.log(rows))
        .add(
            Math.log(
                Math.min(
                    rows,
                    (double) findings.timeline().length() / findings.timeline().seriesCount())));
    Arrays.stream(findings.circumstances()).forEach(table.whole);
    whole = table.whole.build().map(value -> Double.isFinite(value) ? value : 0).toArray();
  }

  private void addSampler(Findings findings, Findings.Edge[][] edges) {
    Function<ToDoubleFunction<Findings.Edge>, double[][]> matrix =
        field ->
            Arrays.stream(edges)
                .map(row -> Arrays.stream(row).mapToDouble(field).toArray())
                .toArray(double[][]::new);
    double[][] probabilities = matrix.apply(Findings.Edge::probability);
    double[][] strengths =
        matrix.apply(
            edge ->
                (1e-3 + edge.probability())
                    * (1 + Math.max(0, Math.min(1e6, edge.evidence())))
                    / 100);
    double[] into =
        Arrays.stream(probabilities).mapToDouble(row -> Arrays.stream(row).sum()).toArray();
    double[] outOf =
        Dense.vector(
            table.nodes, j -> Arrays.stream(probabilities).mapToDouble(row -> row[j]).sum());
    double largest =
        Arrays.stream(edges)
                .flatMap(Arrays::stream)
                .mapToDouble(edge -> Math.abs(edge.size()))
                .max()
                .orElse(0)
            + Double.MIN_NORMAL;
    table.addBesideRivals(strengths);
    table.add((i, j) -> probabilities[i][j]);
    table.add((i, j) -> squeezed(edges[i][j].odds()));
    table.add((i, j) -> squeezed(edges[i][j].evidence()));
    table.add((i, j) -> squeezed(edges[i][j].evidence()) - squeezed(findings.chanceEvidence()));
    table.add((i, j) -> Math.log(Math.abs(edges[i][j].size()) / largest + 1e-3));
    table.add((i, j) -> probabilities[i][j] * Math.signum(edges[i][j].size()));
    table.add((i, j) -> edges[i][j].lag() == 0 ? probabilities[i][j] : 0);
    table.add((i, j) -> probabilities[i][j] * Math.log(Math.max(1, edges[i][j].lag())));
    table.add((i, j) -> edges[i][j].standsOut() ? 1 : 0);
    table.add((i, j) -> Math.log(0.1 + into[i] - probabilities[i][j]));
    table.add((i, j) -> Math.log(0.1 + outOf[j] - probabilities[i][j]));
    double total = Arrays.stream(into).sum();
    ToDoubleFunction<Predicate<Findings.Edge>> share =
        test ->
            Arrays.stream(edges)
                    .flatMap(Arrays::stream)
                    .filter(test)
                    .mapToDouble(Findings.Edge::probability)
                    .sum()
                / (total + 0.1);
    table
        .whole
        .add(Math.log(0.02 + total / table.nodes))
        .add(EvidenceTable.mutuality(strengths))
        .add(share.applyAsDouble(edge -> edge.size() < 0))
        .add(share.applyAsDouble(edge -> edge.lag() == 0))
        .add(share.applyAsDouble(edge -> edge.lag() > 1))
        .add(share.applyAsDouble(Findings.Edge::standsOut))
        .add(squeezed(findings.chanceEvidence()));
  }

  /** Like a logarithm on both sides of zero, and flat beyond a million. */
  private static double squeezed(double value) {
    return Math.copySign(Math.log1p(Math.min(1e6, Math.abs(value))), value);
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

  /** How many numbers each direction has. */
  public int directed() {
    return table.directed.size();
  }

  /** The direction into {@code a} comes first. */
  public float[] pair(int a, int b) {
    int directed = directed();
    float[] values = new float[2 * directed + whole.length];
    for (int n = 0; n < directed; n++) {
      float[] all = table.directed.get(n);
      values[n] = all[a * table.nodes + b];
      values[directed + n] = all[b * table.nodes + a];
    }
    for (int n = 0; n < whole.length; n++) {
      values[2 * directed + n] = (float) whole[n];
    }
    return values;
  }

  /** Whether anything speaks for a link. Most pairs are plainly none, and teach little. */
  public boolean suspect(int a, int b) {
    return suspect[a][b] || suspect[b][a];
  }

  /**
   * Whether nothing could show a direction: each node foretells the other best within the same
   * step, and both are normal.
   */
  boolean blind(int a, int b) {
    return blind[a][b] && blind[b][a];
  }

  /** What describes the recording; of phases only the first, the number of rows. */
  public double[] traits() {
    return traits;
  }
}
