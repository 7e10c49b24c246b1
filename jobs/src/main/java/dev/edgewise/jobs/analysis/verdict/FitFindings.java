package dev.edgewise.jobs.analysis.verdict;

import dev.edgewise.assess.confidence.EvidenceKind;
import dev.edgewise.assess.confidence.Findings;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Break;
import dev.edgewise.data.Network;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Variables;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.gibbs.Sampling;
import dev.edgewise.infer.prior.PairPrior;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A fit of sparse draws, as the evidence for its confidence needs it. */
final class FitFindings implements Findings {
  /**
   * The checks whose failure is evidence. Those of the chains are not, since they depend on the
   * chains' length.
   */
  private static final List<String> CHECKS =
      List.of(
          "driver",
          "same_time",
          "unexplained",
          "negative",
          "measurement_noise",
          "smooth_residuals",
          "one_way_edges",
          "coarse_sampling",
          "wrong_coupling",
          "poor_prediction",
          "changing_network",
          "unequal_noise",
          "smoothed_nodes",
          "unrecorded_nodes",
          "direction",
          "echoes",
          "chance");

  /** The score of an edge that no sample holds is zero, and these are its log odds. */
  private static final double UNSEEN_ODDS = Edge.ABSENT.odds();

  private final Fit fit;
  private final Problem problem;
  private final Claims claims;
  private final PairPrior known;
  private final Timeline timeline;
  private final Baseline baseline;

  /**
   * Whether the model passed its checks. If not, its drivers and drifts may be the edges' own work,
   * and so they stay in the evidence.
   */
  private final boolean holds;

  private final double[] circumstances;
  private final List<Network.Entries> pairNumbers;
  private final EdgeSummary[] summaries;

  /** One more than each edge's place among the summaries. */
  private final Network places;

  FitFindings(Fit fit, EvidenceKind kind, Claims claims, Scorecard card, Set<String> failed) {
    this.fit = fit;
    this.claims = claims;
    problem = fit.prepared().problem();
    known = Sampling.knowledge(problem);
    pairNumbers = kind.pairNumbers(problem);
    timeline = new Timeline(problem.data().series(), 0);
    summaries = fit.edges().stream().toArray(EdgeSummary[]::new);
    int[] count = {0};
    places = fit.network(edge -> ++count[0]);
    holds = Collections.disjoint(failed, CHECKS);
    Surroundings around = problem.surroundings();
    baseline = problem.linearised() == null ? Baseline.SHARED : problem.transitions().baseline();

    circumstances =
        DoubleStream.concat(
                Stream.concat(
                        Stream.of(
                            !fit.prepared().unitless(),
                            problem.dynamics().periodic(),
                            fit.prepared().logarithmic(),
                            problem.dynamics().signed(),
                            problem.directed(),
                            problem.linearised() != null,
                            !around.covariates().isEmpty(),
                            around.precisions().length > 0,
                            around.filtered().length > 0,
                            around.sameTime(),
                            baseline.bySeries(),
                            baseline.degree() > 0,
                            problem.data().has(Break.Kind.HELD::equals),
                            problem.data().has(Break.Kind.WIRING::equals),
                            problem.data().has(Break.Kind::newLevels),
                            holds),
                        CHECKS.stream().map(failed::contains))
                    .mapToDouble(flag -> flag ? 1 : 0),
                DoubleStream.of(
                    Math.min(4, around.drivers().length) / 2.0,
                    card.get(Metric.SHARED_NOISE),
                    Math.log(1e-4 + Math.max(0, 1 - card.get(Metric.EXPLAINED))) / 3,
                    card.get(Metric.RESIDUAL_AUTOCORRELATION),
                    Math.log1p(card.get(Metric.CHANCE_DISCOVERIES) / nodes())))
            .toArray();
  }

  /** Null for a fit that can have no confidence, which is only for sparse draws. */
  static @Nullable EvidenceKind kind(Fit fit) {
    return fit.group().kind().sparse() && !fit.group().bipartite() && fit.group().discovers()
        ? EvidenceKind.of(fit.problem().dynamics())
        : null;
  }

  @Override
  public int nodes() {
    return fit.problem().rows();
  }

  @Override
  public boolean directed() {
    return problem.directed();
  }

  @Override
  public boolean allows(int target, int source) {
    return (!input(target) || !directed()) && fit.problem().allows(target, source);
  }

  /** Whether a node is an input of a model with equations, which the path does not hold. */
  private boolean input(int node) {
    return node >= problem.rows();
  }

  @Override
  public double[] column(int node) {
    Variables variables = fit.prepared().variables();
    if (problem.dynamics().periodic() || !pairNumbers.isEmpty()) {
      return new double[0];
    } else if (input(node)) {
      return fit.problem().data().column(node);
    }
    int column = variables == null ? node : variables.first(node);
    return levelled(Readings.carriedOn(problem.data().column(column)));
  }

  /** Without the levels of layers or at breaks, and the drifts that the fit has, in place. */
  private double[] levelled(double[] column) {
    boolean drifts = holds && baseline.degree() > 0;
    Baseline own = problem.data().has(Break.Kind::newLevels) ? Baseline.SERIES : Baseline.SHARED;
    int[] starts = timeline.segments(drifts ? baseline : own);
    for (int l = 0; (drifts || starts.length > 2) && l < starts.length - 1; l++) {
      int from = timeline.row(starts[l]);
      int rows = timeline.row(starts[l + 1] - 1) + 2 - from;
      double[][] shapes =
          Dense.matrix(
              drifts ? baseline.degree() + 1 : 1,
              rows,
              (degree, t) -> Baseline.polynomial(degree, 2.0 * t / (rows - 1) - 1));
      double[] stretch = Arrays.copyOfRange(column, from, from + rows);
      System.arraycopy(new Nuisance(shapes, rows).removeFrom(stretch), 0, column, from, rows);
    }
    return column;
  }

  @Override
  public Timeline timeline() {
    return timeline;
  }

  @Override
  public Collection<double[]> covariates() {
    Surroundings around = problem.surroundings();
    return input(nodes() - 1)
        ? List.of()
        : (holds ? around.columns(timeline) : around.covariates()).values();
  }

  @Override
  public int[] sources(int target) {
    return places.sources(target);
  }

  @Override
  public Edge edge(int target, int source) {
    int place = (int) places.get(target, source) - 1;
    if (place < 0) {
      return Edge.ABSENT;
    }
    EdgeSummary edge = summaries[place];
    double tilt = tilt(target, source);
    return new Edge(
        tilt == 0
            ? edge.present()
            : edge.present() / (edge.present() + (1 - edge.present()) * Math.exp(tilt)),
        claims.score(edge) - tilt + (fit.details() == null ? UNSEEN_ODDS : 0),
        edge.present() == 0 && fit.details() == null ? 0 : claims.evidence(edge),
        claims.standardMean(edge),
        Objects.requireNonNullElse(fit.lag(edge), 1),
        claims.standsOut(edge));
  }

  @Override
  public double tilt(int target, int source) {
    return input(Math.max(target, source)) ? 0 : known.get(target, source);
  }

  @Override
  public double chanceEvidence() {
    return claims.chanceEvidence();
  }

  @Override
  public double[] circumstances() {
    return circumstances;
  }

  @Override
  public List<Network.Entries> pairNumbers() {
    return pairNumbers;
  }
}
