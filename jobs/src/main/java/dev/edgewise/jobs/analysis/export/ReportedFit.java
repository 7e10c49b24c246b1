package dev.edgewise.jobs.analysis.export;

import com.fasterxml.jackson.annotation.JsonFormat;
import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.grid.LineStatistics;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.fit.EdgeDetails;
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
import java.util.function.ToDoubleFunction;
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
    List<EdgeDetails.EffectCurve> effects,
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
      implements Serializable {
    static Edge of(Fit fit, Claims claims, EdgeSummary edge, Extras extras) {
      MarginalSketch sketch =
          extras.sketches.getOrDefault(fit.group().index().of(edge), MarginalSketch.NONE);
      return new Edge(
          edge.source(),
          edge.target(),
          edge.estimate(),
          edge.lower(),
          edge.upper(),
          edge.present(),
          fit.known(Dataset.Role.TRUTH, edge),
          fit.known(Dataset.Role.REFERENCE, edge),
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
    }
  }

  /**
   * What is gathered only for a fit that the report shows.
   *
   * @param sketches the marginals of the strongest edges, by their key
   * @param draws a few of its networks, if they are sparse
   */
  public record Extras(
      Map<Long, MarginalSketch> sketches,
      List<LossCurve> losses,
      List<Outlook> outlook,
      List<Network> draws) {}

  /** The edges that a report would list, strongest first. */
  public static List<EdgeSummary> strongest(Stream<EdgeSummary> edges, int count) {
    // A known edge that is surely gone matters most.
    ToDoubleFunction<EdgeSummary> strength =
        edge -> edge.tail() < 1e-3 && edge.mean() == 0 ? Double.MAX_VALUE : Math.abs(edge.mean());
    Comparator<EdgeSummary> weakestFirst =
        Comparator.comparingDouble(strength)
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
      Extras extras) {
    Dataset data = fit.problem().data();
    Network truth = fit.truth();
    List<EdgeSummary> listed = listed(fit);
    List<Edge> edges = listed.stream().map(edge -> Edge.of(fit, claims, edge, extras)).toList();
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
        extras.losses,
        bands,
        PredictedCurves.of(fit),
        outages,
        Arrays.stream(fit.statistic(LineStatistics.MEASURED)).mapToInt(bus -> (int) bus).toArray(),
        effects(fit, listed),
        fit.problem().dynamics().periodic(),
        NodeTraces.of(fit, edges),
        ReportedStudy.of(claims.study(), edges),
        extras.outlook,
        ReportedSetting.of(fit, claims),
        ReportedRoles.of(fit, claims, extras.draws));
  }

  /** The strongest edges, and then the true ones that they leave out, as far as there is room. */
  private static List<EdgeSummary> listed(Fit fit) {
    List<EdgeSummary> strongest = strongest(fit.edges().stream(), fit.group().reported());
    Network truth = fit.truth();
    if (truth == null) {
      return strongest;
    }
    EdgeIndex index = fit.group().index();
    Set<Long> held = strongest.stream().map(index::of).collect(Collectors.toSet());
    Map<Long, EdgeSummary> missed = new LinkedHashMap<>();
    truth.forEach(
        (i, j, weight) -> {
          boolean leftOut = weight != 0 && index.lists(i, j) && !held.contains(index.of(i, j));
          if (leftOut && missed.size() < fit.group().reported() / 4) {
            missed.put(index.of(i, j), EdgeSummary.ofEstimate(i, j, 0, Double.NaN, Double.NaN));
          }
        });
    fit.edges().forEach(edge -> missed.replace(index.of(edge), edge));
    return Stream.concat(strongest.stream(), missed.values().stream()).toList();
  }

  private static List<EdgeDetails.EffectCurve> effects(Fit fit, List<EdgeSummary> listed) {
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
