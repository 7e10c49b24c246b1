package dev.edgewise.assess.posterior;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * How the distribution P of a node statistic varies over samples, against that of the best one, P̂:
 *
 * <pre>
 * deviation(x)² = E[(P(x) − P̂(x))²]      Hellinger = ½·E ∫(√P − √P̂)²
 * total deviation² = ∫ deviation(x)²     relative entropy = E ∫ P·log(P/P̂)
 * </pre>
 *
 * <p>The bins span the best sample's values and a quarter more each way. For the relative entropy
 * alone, one part in a million of each distribution is spread evenly, so that no bin is empty.
 */
public final class DistributionBand {
  private static final double SPREAD = 1e-6;

  private final Histogram grid;
  private final double smoothing;
  private final double[] best;
  private final double[] squares;
  private double hellinger;
  private double entropy;

  public DistributionBand(float[] bestValues, PosteriorSettings settings) {
    var range =
        IntStream.range(0, bestValues.length).mapToDouble(i -> bestValues[i]).summaryStatistics();
    double margin =
        Math.max((range.getMax() - range.getMin()) / 4, 1e-6 + 1e-2 * Math.abs(range.getMax()));
    double from = range.getMin() - margin;
    double to = range.getMax() + margin;
    grid = new Histogram(range.getMin() >= 0 ? Math.max(0, from) : from, to, settings.bins());
    smoothing = settings.smoothing();
    squares = new double[grid.bins()];
    best = masses(bestValues);
  }

  private double[] masses(float[] values) {
    double[] mass = new double[grid.bins()];
    for (float value : values) {
      mass[grid.bin(value)] += 1.0 / values.length;
    }
    return Histogram.smoothed(mass, smoothing);
  }

  /** Adds a sample with its normalised weight. */
  public void add(float[] values, double weight) {
    double[] mass = masses(values);
    double floor = SPREAD / mass.length;
    for (int bin = 0; bin < mass.length; bin++) {
      if (mass[bin] != best[bin]) {
        double rootGap = Math.sqrt(mass[bin]) - Math.sqrt(best[bin]);
        squares[bin] += weight * (mass[bin] - best[bin]) * (mass[bin] - best[bin]);
        hellinger += weight * rootGap * rootGap / 2;
        entropy +=
            weight * (mass[bin] + floor) * Math.log((mass[bin] + floor) / (best[bin] + floor));
      }
    }
  }

  public Histogram grid() {
    return grid;
  }

  /** The density of any values on the same bins. */
  public double[] density(float[] values) {
    return Arrays.stream(masses(values)).map(mass -> mass / grid.width()).toArray();
  }

  public double[] deviation() {
    return Arrays.stream(squares).map(square -> Math.sqrt(square) / grid.width()).toArray();
  }

  public double hellinger() {
    return hellinger;
  }

  public double relativeEntropy() {
    return Math.max(0, entropy);
  }

  public double totalDeviation() {
    return Math.sqrt(Arrays.stream(squares).sum() / grid.width());
  }
}
