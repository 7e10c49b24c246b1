package dev.edgewise.check;

import dev.edgewise.Quantiles;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import dev.edgewise.regression.Design;
import dev.edgewise.transition.Timeline;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Whether a fitted network leaves only the independent, equal noise that the likelihood assumes.
 *
 * @param noise the root mean square of the residuals
 * @param explained the share of the squared response that the network explains
 * @param autocorrelation of consecutive residuals within a series; NaN if there are none
 * @param heldOutNoise as {@code noise}, on the last fifth of the data after refitting the same
 *     edges to the rest; NaN with too little data
 */
public record ModelCheck(
    double noise,
    double explained,
    double autocorrelation,
    double heldOutNoise,
    Set<Symptom> symptoms) {
  /** Standard scores above this are not chance. */
  static final double SIGNIFICANT = 5;

  /** A way in which the data contradict the model. */
  public enum Symptom {
    /** Errors in the observations make consecutive residuals oppose each other. */
    MEASUREMENT_NOISE,
    /** Consecutive residuals agree: something smooth is missing. */
    SMOOTH_RESIDUALS,
    /** Under inertia, noise within a step also enters the next: an autocorrelation of 1/4. */
    NOISE_BETWEEN_STEPS,
    /** A directed network would explain the residuals. */
    ONE_WAY_EDGES,
    /** A finer integrator would explain the residuals. */
    COARSE_SAMPLING,
    /** Another form of coupling would explain the residuals. */
    WRONG_COUPLING,
    /** Unseen data are predicted much worse than seen data. */
    POOR_PREDICTION,
    /** Some nodes are far noisier than others. */
    UNEQUAL_NOISE,
    /** The weights differ between the first half of the data and the second. */
    CHANGING_NETWORK
  }

  /** Unless it is {@code thorough}, nothing is held out and no symptom is looked for. */
  public static ModelCheck of(Design design, Network network, boolean thorough) {
    Problem problem = design.problem();
    double[][] residuals = design.residuals(network);
    double count = IntStream.range(0, problem.rows()).mapToDouble(design::observations).sum();
    double total = squares(residuals);
    double noise = Math.sqrt(total / count);
    double empty = squares(design.residuals(network.times((i, j) -> 0)));
    // Fitting takes up this share of the noise, and so biases each statistic by about as much.
    double fitted =
        Math.min(
            0.9,
            1
                + (network.size() / (problem.directed() ? 1.0 : 2.0)
                        - IntStream.range(0, problem.rows()).mapToDouble(design::freedom).sum())
                    / count);
    double[] lagged = lagProducts(design, residuals);
    double autocorrelation = lagged[0] / lagged[1] / (noise * noise);
    RowRefits refits = thorough ? new RowRefits(design, network, residuals) : null;
    double heldOut = refits == null ? Double.NaN : refits.heldOutNoise();
    Set<Symptom> symptoms = EnumSet.noneOf(Symptom.class);
    // Below this the residuals are the rounding of stored samples, which has a structure of its
    // own.
    if (refits != null && total > 1e-10 * empty) {
      double chance = 0.05 + fitted + 4 / Math.sqrt(lagged[1]);
      // An inflated variance allows for this much agreement already.
      double allowed = (design.transitions().inflation() - 1) / 2;
      mark(symptoms, Symptom.MEASUREMENT_NOISE, autocorrelation < -chance);
      boolean spilt =
          problem.solver().singleEulerStep()
              && problem.solver().history() > 0
              && Math.abs(autocorrelation - 0.25) < chance;
      mark(
          symptoms,
          spilt ? Symptom.NOISE_BETWEEN_STEPS : Symptom.SMOOTH_RESIDUALS,
          autocorrelation > chance + allowed);
      mark(
          symptoms,
          Symptom.POOR_PREDICTION,
          fitted < 0.1 && heldOut > noise * (1.5 + 10 / Math.sqrt(count / 5)));
      mark(symptoms, Symptom.UNEQUAL_NOISE, unequal(design, residuals));
      Timeline timeline = design.transitions().timeline();
      mark(
          symptoms,
          Symptom.CHANGING_NETWORK,
          Math.max(
                  refits.change(t -> 2 * t < design.length()),
                  refits.change(t -> timeline.position(t) < 0))
              > 2 * SIGNIFICANT);
      symptoms.addAll(new ResidualPatterns(design, network, residuals, noise).symptoms());
    }
    return new ModelCheck(noise, 1 - total / empty, autocorrelation, heldOut, symptoms);
  }

  private static void mark(Set<Symptom> symptoms, Symptom symptom, boolean present) {
    if (present) {
      symptoms.add(symptom);
    }
  }

  private static double squares(double[]... rows) {
    return Arrays.stream(rows).flatMapToDouble(Arrays::stream).map(r -> r * r).sum();
  }

  /** The sum of the products of consecutive residuals, and their number. */
  private static double[] lagProducts(Design design, double[][] residuals) {
    double[] sums = new double[2];
    Timeline timeline = design.transitions().timeline();
    for (int i = 0; i < residuals.length; i++) {
      for (int s = 0; s < timeline.seriesCount(); s++) {
        for (int t = timeline.seriesStart(s) + 1; t < timeline.seriesStart(s + 1); t++) {
          sums[0] += residuals[i][t] * residuals[i][t - 1];
          sums[1] +=
              design.transitions().observed(i, t) && design.transitions().observed(i, t - 1)
                  ? 1
                  : 0;
        }
      }
    }
    return sums;
  }

  private static boolean unequal(Design design, double[][] residuals) {
    double[] variances =
        IntStream.range(0, residuals.length)
            .mapToDouble(i -> squares(residuals[i]) / design.observations(i))
            .toArray();
    double typical = Quantiles.median(variances);
    return IntStream.range(0, variances.length)
        .anyMatch(
            i ->
                variances[i]
                    > 2
                        * typical
                        * Math.pow(1 + SIGNIFICANT * Math.sqrt(0.5 / design.observations(i)), 2));
  }
}
