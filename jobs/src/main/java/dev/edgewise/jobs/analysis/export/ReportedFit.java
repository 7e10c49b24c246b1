package dev.edgewise.jobs.analysis.export;

import com.fasterxml.jackson.annotation.JsonFormat;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.grid.LineStatistics;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.fit.EdgeDetails;
import dev.edgewise.jobs.analysis.fit.EffectCurve;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.MarginalSketch;
import dev.edgewise.jobs.analysis.fit.Outlook;
import dev.edgewise.jobs.analysis.verdict.Claims;
import dev.edgewise.jobs.analysis.verdict.LineVerdicts;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the report and the terminal show of one method at one point. Its size does not grow with N².
 *
 * @param listed how many edges are not zero throughout; {@code edges} has the strongest
 * @param matrix the estimate, averaged over squares of {@code cell} entries a side
 */
public record ReportedFit(
    int point,
    String method,
    SampleKind kind,
    boolean directed,
    boolean bipartite,
    List<Node> targets,
    List<Node> sources,
    long listed,
    List<Edge> edges,
    int cell,
    double[][] matrix,
    double @Nullable [][] trueMatrix,
    List<LossCurve> losses,
    List<ReportedBand> bands,
    List<PredictedCurves.Curves> forecasts,
    List<LineVerdicts.Row> outages,
    int[] measured,
    List<EffectCurve> effects,
    boolean periodic,
    List<NodeTraces.Trace> traces,
    @Nullable ReportedStudy study,
    List<Outlook> outlook,
    ReportedSetting setting,
    @Nullable ReportedRoles roles)
    implements Serializable {
  private static final int MATRIX_SIDE = 100;

  /** An edge's curve takes as much room in the page as so many rows of the table. */
  private static final int ROWS_IN_A_CURVE = 10;

  /** A row of the edge table. The marginal's heights are letters from A to Z, or empty. */
  @JsonFormat(shape = JsonFormat.Shape.ARRAY)
  public record Edge(
      int source,
      int target,
      double estimate,
      double lower,
      double upper,
      double present,
      double truth,
      double reference,
      double tail,
      boolean discovered,
      double from,
      double to,
      String heights,
      @Nullable Integer lag,
      @Nullable String carriers,
      double score,
      double confidence,
      double linkConfidence,
      double spread,
      @Nullable String withheld)
      implements Serializable {}

  /** The edges that a report would list, strongest first. */
  public static List<EdgeSummary> strongest(Stream<EdgeSummary> edges, int count) {
    Comparator<EdgeSummary> weakestFirst =
        Comparator.<EdgeSummary>comparingDouble(
                edge ->
                    edge.tail() < 1e-3 && edge.mean() == 0
                        ? Double.MAX_VALUE
                        : Math.abs(edge.mean()))
            .thenComparingInt(EdgeSummary::target)
            .thenComparingInt(EdgeSummary::source);
    PriorityQueue<EdgeSummary> kept = new PriorityQueue<>(weakestFirst);
    edges.forEach(
        edge -> {
          if (kept.size() < count || weakestFirst.compare(edge, kept.element()) > 0) {
            kept.add(edge);
          }
          if (kept.size() > count) {
            kept.remove();
          }
        });
    return kept.stream()
        .sorted(
            Comparator.comparingDouble((EdgeSummary edge) -> -Math.abs(edge.estimate()))
                .thenComparing(weakestFirst.reversed()))
        .toList();
  }

  public static ReportedFit of(
      Fit fit,
      Claims claims,
      List<ReportedBand> bands,
      List<LineVerdicts.Row> outages,
      boolean trusted) {
    Dataset data = fit.problem().data();
    Network truth = fit.truth();
    Network reference = data.network(Dataset.Role.REFERENCE);
    List<EdgeSummary> listed = listed(fit);
    List<Edge> edges =
        listed.stream()
            .map(
                edge -> {
                  MarginalSketch sketch =
                      fit.sketches()
                          .getOrDefault(
                              fit.group().index().of(edge.target(), edge.source()),
                              new MarginalSketch(0, 0, ""));
                  return new Edge(
                      edge.source(),
                      edge.target(),
                      edge.estimate(),
                      edge.lower(),
                      edge.upper(),
                      edge.present(),
                      truth == null ? Double.NaN : truth.get(edge.target(), edge.source()),
                      reference == null ? Double.NaN : reference.get(edge.target(), edge.source()),
                      edge.tail(),
                      claims.found(edge),
                      sketch.from(),
                      sketch.to(),
                      sketch.heights(),
                      fit.lag(edge),
                      fit.carriers(edge),
                      claims.score(edge),
                      claims.confidence(edge),
                      claims.linkConfidence(edge),
                      claims.study().spread(edge.target(), edge.source()),
                      claims.withheld(edge));
                })
            .toList();
    int cell = (int) Math.ceil(Math.sqrt((double) data.rows() * data.columns()) / MATRIX_SIDE);

    return new ReportedFit(
        fit.group().point(),
        fit.group().method(),
        fit.group().kind(),
        fit.problem().directed(),
        fit.group().bipartite(),
        data.targets(),
        fit.group().bipartite() ? data.sources() : List.of(),
        fit.edges().stream().count(),
        edges,
        cell,
        coarse(fit.estimate(), cell),
        truth == null ? null : coarse(truth, cell),
        LossCurve.of(fit.losses()),
        bands,
        PredictedCurves.of(fit),
        outages,
        Arrays.stream(fit.statistics().getOrDefault(LineStatistics.MEASURED, new double[0]))
            .mapToInt(bus -> (int) bus)
            .toArray(),
        effects(fit, listed),
        fit.problem().dynamics().periodic(),
        NodeTraces.of(fit, edges),
        ReportedStudy.of(claims.study(), edges),
        fit.outlook(),
        ReportedSetting.of(fit, claims),
        ReportedRoles.of(fit, claims, trusted));
  }

  /** The strongest edges, and then the true ones that they leave out, as far as there is room. */
  private static List<EdgeSummary> listed(Fit fit) {
    List<EdgeSummary> strongest = strongest(fit.edges().stream(), fit.group().reported());
    Network truth = fit.truth();
    if (truth == null) {
      return strongest;
    }
    Set<Long> held =
        strongest.stream()
            .map(edge -> Network.key(edge.target(), edge.source()))
            .collect(Collectors.toSet());
    Map<Long, EdgeSummary> missed = new LinkedHashMap<>();
    truth.forEach(
        (i, j, weight) -> {
          if (weight != 0
              && fit.group().index().lists(i, j)
              && !held.contains(Network.key(i, j))
              && missed.size() < fit.group().reported() / 4) {
            missed.put(Network.key(i, j), EdgeSummary.ofEstimate(i, j, 0, Double.NaN, Double.NaN));
          }
        });
    fit.edges().forEach(edge -> missed.replace(Network.key(edge.target(), edge.source()), edge));
    return Stream.concat(strongest.stream(), missed.values().stream()).toList();
  }

  private static List<EffectCurve> effects(Fit fit, List<EdgeSummary> listed) {
    EdgeDetails details = fit.details();
    return details == null
        ? List.of()
        : listed.stream()
            .flatMap(edge -> Stream.ofNullable(details.effect(edge, fit.prepared())))
            .limit(fit.group().reported() / ROWS_IN_A_CURVE)
            .toList();
  }

  private static double[][] coarse(Network network, int cell) {
    double[][] means =
        new double[(network.rows() + cell - 1) / cell][(network.columns() + cell - 1) / cell];
    network.forEach(
        (i, j, weight) ->
            means[i / cell][j / cell] +=
                weight
                    / Math.min(cell, network.rows() - i / cell * cell)
                    / Math.min(cell, network.columns() - j / cell * cell));
    return means;
  }
}
