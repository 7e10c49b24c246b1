package dev.edgewise.jobs.analysis.verdict;

import dev.edgewise.assess.posterior.Convergence;
import dev.edgewise.assess.posterior.DistributionBand;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.assess.posterior.Ranking;
import dev.edgewise.data.Network;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.fit.EdgeDetails;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.Metric;
import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** The metrics of a fit that follow from its edges and its bands. */
public final class Scorecard {

  private final Map<Metric, Double> values = new EnumMap<>(Metric.class);

  public Scorecard(Fit fit) {
    Network truth = fit.truth();
    EdgeDetails details = fit.details();
    if (truth != null && details != null && fit.prepared().unitless()) {
      // Effects in standard units cannot be compared with weights. A ranking wants positive sizes.
      rank(fit, fit.network(edge -> Math.exp(details.score(edge) / 100)), truth);
    } else if (truth != null) {
      score(fit, fit.problem().dynamics().scaleFree() ? truth.withUnitColumns() : truth);
    }
    SampleKind kind = fit.group().kind();
    put(Metric.TRAIN_SECONDS, fit.group().chains().trainSeconds());
    put(Metric.STORE_SECONDS, fit.group().chains().storeSeconds());
    put(Metric.BEST_LOSS, fit.bands().best().loss());
    for (Metric metric :
        List.of(
            Metric.ACCEPTANCE,
            Metric.NOISE_SD,
            Metric.DENSITY,
            Metric.CUT_OFF_STEP,
            Metric.WORSE_VALLEYS,
            Metric.NET_LOSS_RATIO)) {
      put(metric, fit.statistic(metric.column(), Double.NaN)[0]);
    }
    if (kind == SampleKind.POINT_ESTIMATE) {
      return;
    }
    List<DistributionBand> bands = fit.bands().bands();
    put(Metric.DEGREE_HELLINGER, bands.get(0).hellinger());
    put(Metric.DEGREE_RELATIVE_ENTROPY, bands.get(0).relativeEntropy());
    put(Metric.DEGREE_TOTAL_DEVIATION, bands.get(0).totalDeviation());
    if (bands.size() > 1) {
      put(Metric.TRIANGLES_HELLINGER, bands.get(1).hellinger());
      put(Metric.TRIANGLES_RELATIVE_ENTROPY, bands.get(1).relativeEntropy());
      put(Metric.TRIANGLES_TOTAL_DEVIATION, bands.get(1).totalDeviation());
    }
    put(Metric.EFFECTIVE_SAMPLES, fit.bands().effectiveSize());
    if (kind != SampleKind.INDEPENDENT_DRAWS) {
      // In standard units, or the node with the largest ones would decide.
      Network spread =
          fit.prepared().inward(fit.network(edge -> edge.present() == 0 ? 0 : edge.chainSpread()));
      put(Metric.CHAIN_SPREAD, spread.norm() / fit.prepared().inward(fit.mean()).norm());
    }
    if (kind.markovChain()) {
      Function<ToDoubleFunction<Convergence>, DoubleStream> over =
          field ->
              fit.edges().stream()
                  .map(EdgeSummary::convergence)
                  .mapToDouble(field)
                  .filter(value -> !Double.isNaN(value));
      double rhat = over.apply(Convergence::rhat).max().orElse(Double.NaN);
      put(Metric.MAX_RHAT, Math.min(rhat, Float.MAX_VALUE));
      put(Metric.MIN_ESS_BULK, over.apply(Convergence::bulkSize).min().orElse(Double.NaN));
      put(Metric.MIN_ESS_TAIL, over.apply(Convergence::tailSize).min().orElse(Double.NaN));
      put(Metric.MAX_MCSE, over.apply(Convergence::error).max().orElse(Double.NaN));
    }
  }

  private void score(Fit fit, Network truth) {
    put(Metric.L1_ERROR, truth.distance(fit.estimate()));
    put(Metric.RELATIVE_L1_ERROR, get(Metric.L1_ERROR) / truth.norm());
    // Modes of single weights need not keep the row sums that such a model fixes; means do.
    boolean scaleFree = fit.problem().dynamics().scaleFree();
    put(Metric.DEGREE_ERROR, degreeError(scaleFree ? fit.mean() : fit.estimate(), truth));
    if (scaleFree) {
      Network uniform = Network.of(truth.rows(), truth.columns(), (i, j) -> 1.0 / truth.rows());
      put(Metric.UNIFORM_L1_ERROR, truth.distance(uniform));
      put(Metric.UNIFORM_DEGREE_ERROR, degreeError(uniform, truth));
    }

    rank(fit, fit.mean(), truth);
    if (fit.edges().stream().anyMatch(edge -> !Double.isNaN(edge.lower()))) {
      long covered =
          fit.count(
              edge -> {
                float weight = (float) truth.get(edge.target(), edge.source());
                return weight != 0 && edge.lower() <= weight && weight <= edge.upper();
              });
      put(Metric.COVERAGE, (double) covered / fit.group().index().keys(truth).count());
    }
  }

  private void rank(Fit fit, Network sizes, Network truth) {
    Ranking ranking = Ranking.of(sizes, truth, fit.group().index(), fit.group().bipartite());
    put(Metric.AUROC, ranking.auroc());
    if (!Double.isNaN(ranking.auroc())) {
      put(Metric.AVERAGE_PRECISION, ranking.averagePrecision());
    }
  }

  private static double degreeError(Network estimate, Network truth) {
    double[] found = estimate.degrees();
    double[] real = truth.degrees();
    return Dense.sum(real.length, i -> Math.abs(found[i] - real[i]))
        / Arrays.stream(real).map(Math::abs).sum();
  }

  /** A value that is not finite is left out. */
  void put(Metric metric, double value) {
    if (Double.isFinite(value)) {
      values.put(metric, value);
    }
  }

  double get(Metric metric) {
    return values.getOrDefault(metric, Double.NaN);
  }

  public Map<Metric, Double> values() {
    return values;
  }
}
