package dev.edgewise.targets.hawkes;

import dev.edgewise.numerics.RateKernels;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * One node's rate λ at its own events, as its terms move one at a time. With each term's area A,
 *
 * <pre>log likelihood = Σ log λ(event) − Σ coefficient·A</pre>
 *
 * <p>which needs no times but those of the events. Near zero the logarithm goes on as its own
 * parabola, so that every move has a finite cost.
 */
public final class Intensity {

  /** No rate counts for less than this share of the mean where terms are sized up. */
  private static final double USUAL = 0.1;

  /** Rivals have this correlation, on some of the events. */
  private static final double ALIKE = 0.3;

  private static final int COMPARED_EVENTS = 2000;
  private static final int MOST_RIVALS = 2;

  private static final int NEWTON_STEPS = 40;

  /** A gain of log likelihood that is not worth another step. */
  private static final double SETTLED = 0.01;

  /**
   * The best value of one coefficient, given the others.
   *
   * @param gain over a coefficient of zero
   * @param information the curvature there
   */
  public record Peak(double value, double gain, double information) {}

  private final float[] rates;
  private final RateKernels kernels = RateKernels.create();

  public Intensity(HawkesRate target) {
    rates = new float[target.size()];
  }

  private Intensity(float[] rates) {
    this.rates = rates;
  }

  Intensity copy() {
    return new Intensity(rates.clone());
  }

  /** Starts afresh from some coefficients. */
  public void reset(List<HawkesRate.Column> columns, double[] coefficients) {
    Arrays.fill(rates, 0);
    IntStream.range(0, coefficients.length).forEach(k -> add(columns.get(k), coefficients[k]));
  }

  public void add(HawkesRate.Column column, double change) {
    float[] values = column.values();
    float factor = (float) change;
    if (factor != 0) {
      for (int n = 0; n < values.length; n++) {
        rates[n] += factor * values[n];
      }
    }
  }

  /** In units of the mean rate, and less the areas. */
  public double logRates() {
    float[] ones = new float[rates.length];
    Arrays.fill(ones, 1);
    float[] excess = rates.clone();
    for (int n = 0; n < excess.length; n++) {
      excess[n] -= 1;
    }
    return kernels.gain(ones, excess, 0, 1);
  }

  /** The curvature of the log likelihood along a term. */
  public double information(HawkesRate.Column column) {
    return Arrays.stream(shares(column, 1)).map(share -> share * share).sum();
  }

  /** A term over the rate, at every so many events. */
  private double[] shares(HawkesRate.Column column, int stride) {
    return IntStream.iterate(0, n -> n < rates.length, n -> n + stride)
        .mapToDouble(n -> column.values()[n] / Math.max(USUAL, rates[n]))
        .toArray();
  }

  /**
   * Pairs of terms after the first that could stand in for each other, of which one is {@code
   * leading}.
   */
  public List<int[]> rivals(List<HawkesRate.Column> columns, IntPredicate leading) {
    int stride = 1 + rates.length / COMPARED_EVENTS;
    SeriesKernels sums = SeriesKernels.create();
    double[][] shares =
        columns.stream().map(column -> shares(column, stride)).toArray(double[][]::new);
    for (double[] own : shares) {
      double length = Math.sqrt(sums.dot(own, own)) + Double.MIN_NORMAL;
      Arrays.setAll(own, n -> own[n] / length);
    }
    return IntStream.range(1, shares.length)
        .filter(leading)
        .boxed()
        .flatMap(
            k ->
                IntStream.range(1, shares.length)
                    .filter(l -> l != k)
                    .mapToObj(l -> Map.entry(l, Math.abs(sums.dot(shares[k], shares[l]))))
                    .filter(other -> other.getValue() > ALIKE)
                    .sorted(Map.Entry.<Integer, Double>comparingByValue().reversed())
                    .limit(MOST_RIVALS)
                    .map(other -> new int[] {k, other.getKey()}))
        .toList();
  }

  /** What the log likelihood gains between two changes of a coefficient. */
  public double gain(HawkesRate.Column column, double from, double to) {
    return from == to
        ? 0
        : (from - to) * column.area()
            + kernels.gain(rates, column.values(), (float) from, (float) to);
  }

  /**
   * Of a coefficient that is {@code now} in the rates, by Newton's steps from {@code start} within
   * a bracket. It does not depend on where the coefficient is.
   */
  public Peak peak(
      HawkesRate.Column column, double now, double start, double lowest, double highest) {
    double low = lowest;
    double high = highest;
    double at = Math.max(lowest, Math.min(highest, start));
    double information = 0;
    for (int step = 0; step < NEWTON_STEPS; step++) {
      double[] quadratic = kernels.quadratic(rates, column.values(), (float) (at - now));
      double slope = quadratic[0] - column.area();
      information = quadratic[1];
      low = slope > 0 ? at : low;
      high = slope > 0 ? high : at;
      double next = at + slope / (information + Double.MIN_NORMAL);
      next =
          next > high
              ? (high == highest ? high : (at + high) / 2)
              : next < low ? (low == lowest && information == 0 ? low : (at + low) / 2) : next;
      boolean settled = !((next - at) * slope > SETTLED);
      at = Double.isNaN(next) ? at : next;
      if (settled) {
        break;
      }
    }
    return new Peak(at, gain(column, -now, at - now), information);
  }
}
