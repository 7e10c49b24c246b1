package dev.edgewise.regression;

import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import dev.edgewise.series.Dataset;
import dev.edgewise.series.Series;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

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
    UNEQUAL_NOISE
  }

  /** Unless it is {@code thorough}, nothing is held out and no symptom is looked for. */
  public static ModelCheck of(Design design, Network network, boolean thorough) {
    Problem problem = design.problem();
    double[][] residuals = design.residuals(network);
    double count = (double) problem.rows() * design.length();
    double total = squares(residuals);
    double noise = Math.sqrt(total / count);
    double empty = squares(design.residuals(network.times((i, j) -> 0)));
    // Fitting takes up this share of the noise, and so biases each statistic by about as much.
    double fitted =
        Math.min(
            0.9,
            (network.size() / (problem.directed() ? 1.0 : 2.0)
                    + (problem.estimatesOffsets() ? problem.rows() : 0))
                / count);
    double[] lagged = lagProducts(problem, residuals);
    double autocorrelation = lagged[0] / lagged[1] / (noise * noise);
    double heldOut = thorough ? heldOutNoise(problem, network) : Double.NaN;
    Set<Symptom> symptoms = EnumSet.noneOf(Symptom.class);
    // Below this the residuals are the rounding of stored samples, which has a structure of its
    // own.
    if (thorough && total > 1e-10 * empty) {
      double chance = 0.05 + fitted + 4 / Math.sqrt(lagged[1]);
      mark(symptoms, Symptom.MEASUREMENT_NOISE, autocorrelation < -chance);
      boolean spilt = problem.solver().history() > 0 && Math.abs(autocorrelation - 0.25) < chance;
      mark(
          symptoms,
          spilt ? Symptom.NOISE_BETWEEN_STEPS : Symptom.SMOOTH_RESIDUALS,
          autocorrelation > chance);
      mark(
          symptoms,
          Symptom.POOR_PREDICTION,
          fitted < 0.1 && heldOut > noise * (1.5 + 10 / Math.sqrt(count / 5)));
      mark(symptoms, Symptom.UNEQUAL_NOISE, unequal(residuals));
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
  private static double[] lagProducts(Problem problem, double[][] residuals) {
    double[] sums = new double[2];
    for (double[] row : residuals) {
      int from = 0;
      for (Series series : problem.data().series()) {
        int to = from + Math.max(0, series.length() - 1 - problem.solver().history());
        for (int t = from + 1; t < to; t++) {
          sums[0] += row[t] * row[t - 1];
          sums[1]++;
        }
        from = to;
      }
    }
    return sums;
  }

  private static boolean unequal(double[][] residuals) {
    double[] variances =
        Arrays.stream(residuals).mapToDouble(ModelCheck::squares).sorted().toArray();
    double chance = Math.pow(1 + SIGNIFICANT * Math.sqrt(0.5 / residuals[0].length), 2);
    return variances[variances.length - 1] > 2 * chance * variances[(variances.length - 1) / 2];
  }

  private static double heldOutNoise(Problem problem, Network network) {
    int history = problem.solver().history();
    int transitions = problem.dimensions().transitions();
    if (transitions < 10) {
      return Double.NaN;
    }
    List<Series> seen = new ArrayList<>();
    int left = transitions - transitions / 5;
    for (Series series : problem.data().series()) {
      int taken = Math.min(left, series.length() - 1 - history);
      if (taken > 0) {
        seen.add(series.slice(0, taken + 1 + history));
        left -= taken;
      }
    }
    Problem training =
        problem.withData(problem.data().withSeries(seen).with(Dataset.Role.ALLOWED, network));
    Unknowns edges = new Unknowns(training);
    Design design = new Design(training);
    int iterations = (int) Math.max(8, Math.min(50, 2e9 / transitions / (1 + network.size())));
    Network refitted =
        edges.network(
            new BoundedFit(training, edges, new Residuals(design, edges), network)
                .minimise(iterations)
                .point());
    double[] offsets = design.offsets(refitted);
    List<Series> driven =
        problem.data().series().stream()
            .map(
                s ->
                    s.drives() != null
                        ? s
                        : new Series(
                            s.label(),
                            s.times(),
                            s.states(),
                            Collections.nCopies(s.length(), offsets).toArray(double[][]::new)))
            .toList();
    double[][] unseen =
        Arrays.stream(
                new Design(problem.withData(problem.data().withSeries(driven))).residuals(refitted))
            .map(row -> Arrays.copyOfRange(row, design.length(), transitions))
            .toArray(double[][]::new);
    return Math.sqrt(squares(unseen) / problem.rows() / unseen[0].length);
  }
}
