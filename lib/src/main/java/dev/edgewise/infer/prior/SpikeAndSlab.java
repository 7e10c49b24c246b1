package dev.edgewise.infer.prior;

import dev.edgewise.RandomStream;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.numerics.Elementary;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;

/**
 * The prior of one weight: zero with probability 1 − density, and otherwise normal, cut off at the
 * allowed range. A self-loop is always present, with a slab as wide as that range.
 */
public final class SpikeAndSlab {
  private static final int METROPOLIS_STEPS = 12;

  private final Hyperprior hyperprior;
  private final double lowest;
  private final double highest;
  private final EdgePrior edges;
  private double centre;
  private double width;

  /** log(density / (1 − density)) less the logarithm of the slab's normalising constant. */
  private double logOdds;

  public SpikeAndSlab(Hyperprior hyperprior, double lowest, double highest) {
    this.hyperprior = hyperprior;
    edges = new EdgePrior(0.2, hyperprior.edges(), hyperprior.gaps());
    this.lowest = lowest;
    this.highest = highest;
    centre = (lowest + highest) / 2;
    width = Math.max(hyperprior.narrowest(), Math.min(1, hyperprior.widest())) * highest;
    refresh();
  }

  /** One that is as this is now, and changes apart from it. */
  public SpikeAndSlab copy() {
    return new SpikeAndSlab(this);
  }

  /** That of one edge as this is now, with more log odds by what is known of its pair. */
  public SpikeAndSlab tilted(double tilt) {
    if (tilt == 0) {
      return this;
    }
    SpikeAndSlab own = copy();
    own.logOdds += tilt;
    return own;
  }

  private SpikeAndSlab(SpikeAndSlab other) {
    hyperprior = other.hyperprior;
    lowest = other.lowest;
    highest = other.highest;
    edges = new EdgePrior(other.density(), hyperprior.edges(), hyperprior.gaps());
    centre = other.centre;
    width = other.width;
    logOdds = other.logOdds;
  }

  public double lowest() {
    return lowest;
  }

  public double highest() {
    return highest;
  }

  /** The nearest weight in the allowed range. */
  public double clip(double weight) {
    return Math.max(lowest, Math.min(highest, weight));
  }

  public double density() {
    return edges.density();
  }

  public double centre(boolean selfLoop) {
    return selfLoop ? 0 : centre;
  }

  public double precision(boolean selfLoop) {
    return selfLoop ? 1 / (highest * highest) : 1 / (width * width);
  }

  private void refresh() {
    logOdds = edges.logOdds() - logNormaliser(centre, width);
  }

  private double logNormaliser(double mean, double deviation) {
    return Math.log(deviation)
        + TruncatedNormal.logScaledMass((lowest - mean) / deviation, (highest - mean) / deviation);
  }

  /**
   * Draws a weight t from this prior times exp(slope·t − curvature·t²/2). The odds that it is
   * present are divided by {@code visitRate}.
   */
  public double draw(
      double curvature, double slope, boolean selfLoop, double visitRate, RandomStream random) {
    return draw(curvature, slope, lowest, highest, selfLoop, visitRate, random);
  }

  /** The same, given that it lies between {@code from} and {@code to}. */
  public double draw(
      double curvature,
      double slope,
      double from,
      double to,
      boolean selfLoop,
      double visitRate,
      RandomStream random) {
    double lower = Math.max(lowest, from);
    double upper = Math.min(highest, to);
    boolean mayVanish = !selfLoop && from <= 0 && to >= 0;
    if (upper <= lower) {
      return mayVanish ? 0 : lower;
    }
    double total = curvature + precision(selfLoop);
    double mean = (slope + precision(selfLoop) * centre(selfLoop)) / total;
    double root = Math.sqrt(total);
    double peak = Math.max(lower, Math.min(upper, mean));
    double left = (lower - mean) * root;
    double right = (upper - mean) * root;
    if (mayVanish) {
      double height =
          logOdds
              + peak * (slope - curvature * peak / 2)
              - Math.pow((peak - centre) / width, 2) / 2
              - Math.log(root * visitRate);
      double uniform = random.uniform();
      double threshold = Math.log(uniform / (1 - uniform));
      // The scaled mass is below √(2π) < e, which settles most absent edges without an erf.
      if (height + 1 < threshold
          || height + TruncatedNormal.logScaledMass(left, right) < threshold) {
        return 0;
      }
    }
    double drawn = peak + TruncatedNormal.drawOffset(left, right, random) / root;
    return Math.max(lower, Math.min(upper, drawn));
  }

  /**
   * The logarithm of this prior's mean of exp(slope·t − curvature·t²/2); for a self-loop, up to a
   * constant.
   */
  public double logMass(double curvature, double slope, boolean selfLoop) {
    double slab = logSlab(curvature, slope, lowest, selfLoop);
    return selfLoop ? slab : Elementary.softplus(logOdds + slab);
  }

  /** Draws the density and the slab, given the weights that are present among {@code possible}. */
  public void update(double[] present, long possible, RandomStream random) {
    update(present, possible, 1, random);
  }

  /** Moves to where many updates on the same weights lead. It is the same place in every task. */
  public void settle(double[] present, long possible, int updates) {
    update(present, possible, updates, new RandomStream(0, "pooling"));
  }

  private void update(double[] present, long possible, int updates, RandomStream random) {
    double sum = Arrays.stream(present).sum();
    double squares = Arrays.stream(present).map(a -> a * a).sum();
    for (int n = 0; n < updates; n++) {
      edges.update(present.length, (double) possible, random);
      updateSlab(present.length, sum, squares, random);
    }
  }

  private void updateSlab(int count, double sum, double squares, RandomStream random) {
    DoubleBinaryOperator logLikelihood =
        (mean, deviation) ->
            -(squares - 2 * mean * sum + count * mean * mean) / (2 * deviation * deviation)
                - count * logNormaliser(mean, deviation);
    double current = logLikelihood.applyAsDouble(centre, width);
    for (int n = 0; n < METROPOLIS_STEPS; n++) {
      // Strides of several lengths, since the posterior's width depends on the number of edges.
      double stride = Math.pow(0.25, n % 4);
      double mean = centre + stride * highest * random.gaussian() / 2;
      double deviation = width * Math.exp(stride * random.gaussian());
      if (mean >= lowest
          && mean <= highest
          && deviation >= hyperprior.narrowest() * highest
          && deviation <= hyperprior.widest() * highest) {
        double proposed = logLikelihood.applyAsDouble(mean, deviation);
        if (random.logUniform() < proposed - current) {
          centre = mean;
          width = deviation;
          current = proposed;
        }
      }
    }
    refresh();
  }

  public void exchange(Checkpoint state) throws IOException {
    edges.exchange(state);
    centre = state.exchange(centre);
    width = state.exchange(width);
    refresh();
  }

  /** The log odds that {@link #draw} gives an edge, given that it is at least {@code from}. */
  public double logOdds(double curvature, double slope, double from) {
    return logOdds + logSlab(curvature, slope, from, false);
  }

  private double logSlab(double curvature, double slope, double from, boolean selfLoop) {
    double total = curvature + precision(selfLoop);
    double mean = (slope + precision(selfLoop) * centre(selfLoop)) / total;
    double root = Math.sqrt(total);
    double peak = Math.max(from, Math.min(highest, mean));
    return peak * (slope - curvature * peak / 2)
        - precision(selfLoop) * Math.pow(peak - centre(selfLoop), 2) / 2
        - Math.log(root)
        + TruncatedNormal.logScaledMass((from - mean) * root, (highest - mean) * root);
  }
}
