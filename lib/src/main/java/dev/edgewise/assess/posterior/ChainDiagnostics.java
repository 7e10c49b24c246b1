package dev.edgewise.assess.posterior;

import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import org.apache.commons.numbers.gamma.InverseErfc;

/**
 * The diagnostics of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), as ArviZ defines them.
 * Chains of unequal length are cut to their last draws. A single chain gets the R-hat of its
 * halves.
 */
final class ChainDiagnostics {
  private final int[] lengths;
  private final int length;
  private final int half;

  /** The normal score of each rank, indexed by twice the rank so that ties have a place. */
  private final double[] scores;

  public ChainDiagnostics(int[] lengths) {
    this.lengths = lengths.clone();
    length = Arrays.stream(lengths).min().orElse(0);
    half = length / 2;
    int count = 2 * half * lengths.length;
    IntToDoubleFunction share = twice -> (twice / 2.0 - 0.375) / (count + 0.25);
    scores =
        Dense.vector(
            2 * count + 1, n -> -Math.sqrt(2) * InverseErfc.value(2 * share.applyAsDouble(n)));
  }

  /** Takes the draws of all chains, one chain after another. */
  public Convergence of(double[] draws) {
    if (length < 4) {
      return Convergence.UNDEFINED;
    }
    double[] whole = new double[length * lengths.length];
    double[] split = new double[2 * half * lengths.length];
    int end = 0;
    for (int chain = 0; chain < lengths.length; chain++) {
      end += lengths[chain];
      System.arraycopy(draws, end - length, whole, chain * length, length);
      System.arraycopy(draws, end - length, split, 2 * chain * half, half);
      System.arraycopy(draws, end - half, split, (2 * chain + 1) * half, half);
    }
    Arrays.sort(whole);
    double[] sorted = whole.length == split.length ? whole : sorted(split);
    if (sorted[0] == sorted[sorted.length - 1]) {
      return Convergence.UNDEFINED;
    }
    double[] normal = normalScores(split, sorted);
    double median = quantile(sorted, 0.5);
    double[] folded = map(split, x -> Math.abs(x - median));
    double bulk = rhat(normal);
    double tail = rhat(normalScores(folded, sorted(folded)));
    double low = quantile(whole, 0.05);
    double high = quantile(whole, 0.95);
    return new Convergence(
        tail > bulk ? tail : bulk,
        effectiveSize(normal),
        Math.min(
            effectiveSize(map(split, x -> x <= low ? 1 : 0)),
            effectiveSize(map(split, x -> x <= high ? 1 : 0))),
        Math.sqrt(variance(whole) / effectiveSize(split)));
  }

  private double[] normalScores(double[] values, double[] sorted) {
    double[] normal = new double[values.length];
    for (int t = 0; t < normal.length; t++) {
      // A rare edge is the same zero in nearly every draw.
      normal[t] =
          t > 0 && values[t] == values[t - 1]
              ? normal[t - 1]
              : scores[
                  countBelow(sorted, values[t]) + countBelow(sorted, Math.nextUp(values[t])) + 1];
    }
    return normal;
  }

  private static int countBelow(double[] sorted, double value) {
    int low = 0;
    int high = sorted.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] < value) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  private double rhat(double[] split) {
    double[] means = means(split);
    double within = autocovariance(centred(split, means), 0) * half / (half - 1);
    return Math.sqrt((half * variance(means) / within + half - 1) / half);
  }

  /** By Geyer's initial positive and monotone sequence of paired autocorrelations. */
  private double effectiveSize(double[] split) {
    double[] means = means(split);
    double[] centred = centred(split, means);
    double biased = autocovariance(centred, 0);
    double within = biased * half / (half - 1);
    double total = biased + variance(means);
    if (total == 0) {
      return split.length;
    }
    IntToDoubleFunction correlation = lag -> 1 - (within - autocovariance(centred, lag)) / total;
    double even = 1;
    double pair = even + correlation.applyAsDouble(1);
    double ceiling = pair;
    double sum = 0;
    for (int lag = 2; lag < half - 2 && pair > 0; lag += 2) {
      ceiling = Math.min(ceiling, pair);
      sum += ceiling;
      even = correlation.applyAsDouble(lag);
      pair = even + correlation.applyAsDouble(lag + 1);
    }
    double time = 2 * sum - 1 + (even > 0 || pair >= 0 ? even : 0);
    return split.length / Math.max(time, 1 / Math.log10(split.length));
  }

  private double autocovariance(double[] centred, int lag) {
    double sum = 0;
    for (int start = 0; start < centred.length; start += half) {
      for (int t = start; t < start + half - lag; t++) {
        sum += centred[t] * centred[t + lag];
      }
    }
    return sum / centred.length;
  }

  private double[] means(double[] split) {
    double[] means = new double[split.length / half];
    for (int part = 0; part < means.length; part++) {
      for (int t = part * half; t < (part + 1) * half; t++) {
        means[part] += split[t];
      }
      means[part] /= half;
    }
    return means;
  }

  private double[] centred(double[] split, double[] means) {
    return Dense.vector(split.length, t -> split[t] - means[t / half]);
  }

  private static double variance(double[] values) {
    double mean = Arrays.stream(values).sum() / values.length;
    return Arrays.stream(values).map(x -> (x - mean) * (x - mean)).sum() / (values.length - 1);
  }

  private static double quantile(double[] sorted, double share) {
    double place = share * (sorted.length - 1);
    int below = (int) place;
    return sorted[below] + (place - below) * (sorted[below + 1] - sorted[below]);
  }

  private static double[] sorted(double[] values) {
    double[] sorted = values.clone();
    Arrays.sort(sorted);
    return sorted;
  }

  private static double[] map(double[] values, DoubleUnaryOperator function) {
    return Dense.vector(values.length, t -> function.applyAsDouble(values[t]));
  }
}
