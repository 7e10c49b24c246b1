package dev.edgewise.check;

import dev.edgewise.Quantiles;
import dev.edgewise.check.TargetModels.Fitted;
import dev.edgewise.check.TargetModels.Target;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import dev.edgewise.simd.SeriesKernels;
import dev.edgewise.transition.Timeline;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/**
 * Whether a fitted network leaves only the independent noise that the likelihood assumes.
 *
 * @param noise the root mean square of the residuals
 * @param explained the share of the deviance without edges that the network explains
 * @param autocorrelation of consecutive residuals within a series; NaN if there are none
 * @param heldOutNoise as {@code noise}, on the last fifth of the data after refitting the same
 *     edges to the rest; NaN with too little data
 * @param ownPastNoise the same from each node's own past alone
 * @param tested whether each symptom that was looked for was found
 * @param suspects the nodes that show a symptom, where it is one of single nodes
 * @param unsteady likewise the edges, the clearest first
 */
public record ModelCheck(
    double noise,
    double explained,
    double autocorrelation,
    double heldOutNoise,
    double ownPastNoise,
    SharedNoise shared,
    Map<Symptom, Boolean> tested,
    Map<Symptom, List<Integer>> suspects,
    Map<Symptom, List<UnsteadyEdge>> unsteady) {
  /**
   * Below this share the residuals are the rounding of stored samples, which has a structure of its
   * own.
   */
  private static final double ROUNDING = 1e-10;

  /** Unless it is {@code thorough}, no symptom is looked for. */
  public static ModelCheck of(TargetModels models, Network network, int[] nodes, boolean thorough) {
    Problem problem = models.problem;
    Fitted fitted = models.at(network, nodes);
    ToDoubleFunction<ToDoubleFunction<Target>> sum =
        value -> fitted.targets().stream().mapToDouble(value).sum();
    double count = sum.applyAsDouble(Target::observations);
    double noise = Math.sqrt(sum.applyAsDouble(ModelCheck::squares) / count);
    double[] scales = scales(problem, fitted, noise);
    List<Target> targets = fitted.targets();
    double left = sum.applyAsDouble(Target::deviance) / sum.applyAsDouble(Target::emptyDeviance);
    double edges = Arrays.stream(fitted.nodes()).map(i -> network.sources(i).length).sum();
    // Fitting takes up this share of the noise, and so biases each statistic by about as much.
    double used =
        Math.min(
            0.9,
            1
                + (edges / (problem.directed() ? 1 : 2) - sum.applyAsDouble(Target::freedom))
                    / count);
    Timeline timeline = models.timeline();
    double[] lagged = lagProducts(timeline, targets, scales);
    double autocorrelation = lagged[0] / lagged[1] / (noise * noise);
    RowRefits refits =
        thorough || edges < RowRefits.MOST_DEGREE * (double) targets.size()
            ? new RowRefits(fitted, scales, edges / targets.size(), models.inflation())
            : null;
    RowRefits.HeldOut later = refits == null ? RowRefits.HeldOut.NONE : refits.heldOut(models);
    double heldOut = later.network();
    Map<Symptom, Boolean> tested = new EnumMap<>(Symptom.class);
    Map<Symptom, List<Integer>> suspects = new EnumMap<>(Symptom.class);
    Map<Symptom, List<UnsteadyEdge>> unsteady = new EnumMap<>(Symptom.class);
    if (thorough && refits != null && left > ROUNDING) {
      if (problem.family().normalErrors() && lagged[1] > 0) {
        double chance = Thresholds.AUTOCORRELATION + used + 4 / Math.sqrt(lagged[1]);
        boolean spilt =
            problem.solver().singleEulerStep()
                && problem.solver().history() > 0
                && Math.abs(autocorrelation - 0.25) < chance;
        tested.put(Symptom.MEASUREMENT_NOISE, autocorrelation < -chance);
        // An inflated variance allows for some agreement already.
        tested.put(
            spilt ? Symptom.NOISE_BETWEEN_STEPS : Symptom.SMOOTH_RESIDUALS,
            autocorrelation > chance + (models.inflation() - 1) / 2);
      }
      // In a study the last rows are other subjects', whose own weights are not known.
      if (used < 0.1
          && !Double.isNaN(heldOut)
          && problem.family().normalErrors()
          && !timeline.layered()) {
        tested.put(
            Symptom.POOR_PREDICTION,
            heldOut
                > Math.max(noise, later.fitted())
                    * (Thresholds.HELD_OUT + 10 / Math.sqrt(count / 5)));
      }
      if (problem.family().regression()) {
        tested.put(Symptom.UNEQUAL_NOISE, unequal(targets));
      }
      UnsteadyEdge.Found found = UnsteadyEdge.of(models, fitted, network);
      if (UnsteadyEdge.comparable(models)) {
        tested.put(Symptom.DISAGREEING_SERIES, !found.apart().isEmpty());
        unsteady.put(Symptom.DISAGREEING_SERIES, found.apart());
      }
      // Halves that differ because their series do have been explained.
      boolean halves =
          Math.max(
                  found.apart().isEmpty() ? refits.change(t -> 2 * t < timeline.length()) : 0,
                  refits.change(t -> timeline.position(t) < 0))
              > Thresholds.CHANGE;
      tested.put(Symptom.CHANGING_NETWORK, halves || !found.changed().isEmpty());
      unsteady.put(Symptom.CHANGING_NETWORK, halves ? found.suspected() : found.changed());
      tested.putAll(fitted.rivals().apply(noise));
      // Equations leave such traces of their own, which the path and the rival tests look after.
      if (!problem.family().known()) {
        suspects.put(Symptom.SMOOTHED_NODES, NodePatterns.smoothed(fitted, timeline));
      }
      if (problem.family().inputsAreSources()) {
        suspects.put(
            Symptom.UNRECORDED_NODES,
            NodePatterns.sharingASource(
                fitted,
                network,
                problem.surroundings().filtered().length > 0,
                problem.family().exactTimes()));
        suspects.forEach((symptom, nodesWithIt) -> tested.put(symptom, !nodesWithIt.isEmpty()));
      }
    }
    return new ModelCheck(
        noise,
        1 - left,
        autocorrelation,
        heldOut,
        later.alone(),
        SharedNoise.of(fitted),
        tested,
        suspects,
        unsteady);
  }

  /** Without equations each target has a variance of its own. */
  private static double[] scales(Problem problem, Fitted fitted, double noise) {
    return fitted.targets().stream()
        .mapToDouble(
            target ->
                problem.family().known()
                    ? 1
                    : noise * Math.sqrt(target.observations() / (squares(target) + 1e-200)))
        .toArray();
  }

  private static double squares(Target target) {
    return SeriesKernels.create().dot(target.residuals(), target.residuals());
  }

  /** The sum of the products of consecutive residuals, and their number. */
  private static double[] lagProducts(Timeline timeline, List<Target> targets, double[] scales) {
    double[] sums = new double[2];
    for (int n = 0; n < scales.length; n++) {
      Target target = targets.get(n);
      for (int s = 0; s < timeline.seriesCount(); s++) {
        for (int t = timeline.seriesStart(s) + 1; t < timeline.seriesStart(s + 1); t++) {
          sums[0] += scales[n] * scales[n] * target.residuals()[t] * target.residuals()[t - 1];
          sums[1] += target.observed().test(t) && target.observed().test(t - 1) ? 1 : 0;
        }
      }
    }
    return sums;
  }

  private static boolean unequal(List<Target> targets) {
    ToDoubleFunction<Target> variance = target -> squares(target) / target.observations();
    double typical = Quantiles.median(targets.stream().mapToDouble(variance).toArray());
    return targets.stream()
        .anyMatch(
            target ->
                variance.applyAsDouble(target)
                    > Thresholds.UNEQUAL
                        * typical
                        * Math.pow(
                            1 + Thresholds.SIGNIFICANT * Math.sqrt(0.5 / target.observations()),
                            2));
  }
}
