package dev.edgewise.assess.posterior;

import dev.edgewise.infer.SampleKind;
import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns the draws of each edge into a marginal and a summary, for one set of samples. */
public final class EdgeSummariser {
  private final PosteriorSettings settings;
  private final SampleKind kind;
  private final double[] weights;

  /** Each sample's chain, numbered from zero. */
  private final int[] chains;

  private final double[] chainWeights;
  private final @Nullable ChainDiagnostics diagnostics;

  public EdgeSummariser(SampleLosses losses, PosteriorSettings settings, SampleKind kind) {
    this.settings = settings.forKind(kind);
    this.kind = kind;
    int[] order = losses.order();
    double[] unordered = losses.weights(this.settings.weighting());
    weights = Arrays.stream(order).mapToDouble(n -> unordered[n]).toArray();
    chains = new int[order.length];
    for (int n = 1; n < order.length; n++) {
      chains[n] = chains[n - 1] + (losses.chain(order[n]) == losses.chain(order[n - 1]) ? 0 : 1);
    }
    chainWeights = new double[chains[chains.length - 1] + 1];
    int[] lengths = new int[chainWeights.length];
    for (int n = 0; n < order.length; n++) {
      chainWeights[chains[n]] += weights[n];
      lengths[chains[n]]++;
    }
    diagnostics = kind.markovChain() ? new ChainDiagnostics(lengths) : null;
  }

  /** The marginal of the draws that {@link EdgeDraws#forEach} gives. */
  public EdgeMarginal marginal(int[] samples, float[] values) {
    double[] all = settings.joint() && values.length > 0 ? onceEachCell(samples, values) : weights;
    double[] masses = new double[samples.length];
    double atom = 0;
    int draw = 0;
    for (int n = 0; n < all.length; n++) {
      if (draw < samples.length && samples[draw] == n) {
        masses[draw++] = all[n];
      } else {
        atom += all[n];
      }
    }
    return new EdgeMarginal(values, masses, atom);
  }

  /** Weights under which each visited cell of (weight, likelihood) has its mean likelihood once. */
  private double[] onceEachCell(int[] samples, float[] values) {
    var range = IntStream.range(0, values.length).mapToDouble(n -> values[n]).summaryStatistics();
    Histogram byValue = new Histogram(range.getMin(), range.getMax(), settings.bins());
    var likelihoods = Arrays.stream(weights).summaryStatistics();
    Histogram byLikelihood =
        new Histogram(likelihoods.getMin(), likelihoods.getMax(), settings.bins());
    int[] cells = Arrays.stream(weights).mapToInt(byLikelihood::bin).toArray();
    for (int n = 0; n < samples.length; n++) {
      cells[samples[n]] += settings.bins() * (1 + byValue.bin(values[n]));
    }
    Map<Integer, Integer> visits = new HashMap<>();
    Arrays.stream(cells).forEach(cell -> visits.merge(cell, 1, Integer::sum));
    double[] shared =
        Dense.vector(cells.length, n -> weights[n] / visits.getOrDefault(cells[n], 1));
    double total = Arrays.stream(shared).sum();
    return Arrays.stream(shared).map(weight -> weight / total).toArray();
  }

  /** The reference weight is NaN where there is none. */
  public EdgeSummary summary(
      int target,
      int source,
      int[] samples,
      float[] values,
      EdgeMarginal marginal,
      double reference) {
    double mode = marginal.mode();
    double median = marginal.quantile(0.5);
    Convergence convergence = Convergence.UNDEFINED;
    if (diagnostics != null) {
      double[] draws = new double[weights.length];
      for (int n = 0; n < samples.length; n++) {
        draws[samples[n]] = values[n];
      }
      convergence = diagnostics.of(draws);
    }
    return new EdgeSummary(
        target,
        source,
        kind.sparse() ? median : mode,
        mode,
        median,
        marginal.mean(),
        marginal.deviation(),
        marginal.quantile(0.05),
        marginal.quantile(0.95),
        marginal.present(),
        Double.isNaN(reference) ? Double.NaN : marginal.tail(reference),
        chainSpread(samples, values),
        convergence);
  }

  private double chainSpread(int[] samples, float[] values) {
    double[] sums = new double[chainWeights.length];
    for (int n = 0; n < samples.length; n++) {
      sums[chains[samples[n]]] += weights[samples[n]] * values[n];
    }
    Moments means = Moments.NONE;
    for (int chain = 0; chain < sums.length; chain++) {
      if (chainWeights[chain] > 1e-300) {
        means = means.merge(Moments.of(sums[chain] / chainWeights[chain]));
      }
    }
    return means.deviation();
  }
}
