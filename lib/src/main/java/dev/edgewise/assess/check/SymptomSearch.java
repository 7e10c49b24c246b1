package dev.edgewise.assess.check;

import dev.edgewise.Quantiles;
import dev.edgewise.assess.check.TargetModels.Fits;
import dev.edgewise.assess.check.TargetModels.Target;
import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Family.Check;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;

/**
 * Makes a {@link ModelCheck}: it measures what one network leaves, and looks there for each symptom
 * that its family can have.
 */
final class SymptomSearch {
  /**
   * Below this share the residuals are the rounding of stored samples, which has a structure of its
   * own.
   */
  private static final double ROUNDING = 1e-10;

  private final TargetModels models;
  private final Problem problem;
  private final Set<Check> checks;
  private final Network network;
  private final Timeline timeline;
  private final Fits fitted;
  private final double count;
  private final double noise;
  private final double[] scales;
  private final double edges;

  /** Fitting takes up this share of the noise, and so biases each statistic by about as much. */
  private final double used;

  private final Map<Symptom, Boolean> tested = new EnumMap<>(Symptom.class);
  private final Map<Symptom, List<Integer>> suspects = new EnumMap<>(Symptom.class);
  private final Map<Symptom, List<UnsteadyEdge>> unsteady = new EnumMap<>(Symptom.class);

  SymptomSearch(TargetModels models, Network network, int[] nodes) {
    this.models = models;
    this.network = network;
    problem = models.problem;
    checks = problem.family().checks();
    timeline = models.timeline;
    fitted = models.at(network, nodes);
    count = sum(Target::observations);
    noise = Math.sqrt(sum(Target::squares) / count);
    scales = fitted.targets().stream().mapToDouble(target -> models.scale(target, noise)).toArray();
    edges = sum(target -> network.sources(target.node()).length);
    used =
        Math.min(
            0.9,
            1
                + (edges / (problem.directed() ? 1 : 2) - sum(each -> each.rows().freedom()))
                    / count);
  }

  private double sum(ToDoubleFunction<Target> value) {
    return fitted.targets().stream().mapToDouble(value).sum();
  }

  ModelCheck run(boolean thorough) {
    double left = sum(Target::deviance) / sum(Target::emptyDeviance);
    double[] lagged = lagProducts();
    double autocorrelation = lagged[0] / lagged[1] / (noise * noise);
    double degree = edges / scales.length;
    RowRefits refits =
        thorough || degree < RowRefits.MOST_DEGREE
            ? new RowRefits(models, fitted.targets(), scales, degree)
            : null;
    RowRefits.HeldOut later = refits == null ? RowRefits.HeldOut.NONE : refits.heldOut();
    if (thorough && refits != null && left > ROUNDING) {
      consecutiveErrors(autocorrelation, lagged[1]);
      prediction(later);
      steadiness(refits);
      tested.putAll(fitted.rivals().apply(noise));
      singleNodes();
    }
    return new ModelCheck(
        noise,
        1 - left,
        autocorrelation,
        later.network(),
        later.alone(),
        SharedNoise.of(fitted.targets()),
        tested,
        suspects,
        unsteady);
  }

  private void consecutiveErrors(double autocorrelation, double pairs) {
    if (checks.contains(Check.AUTOCORRELATION) && pairs > 0) {
      double chance = Thresholds.AUTOCORRELATION + used + 4 / Math.sqrt(pairs);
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
  }

  /** In a study the last rows are other subjects', whose own weights are not known. */
  private void prediction(RowRefits.HeldOut later) {
    if (checks.contains(Check.POOR_PREDICTION)
        && used < 0.1
        && !Double.isNaN(later.network())
        && !timeline.layered()) {
      double root = Math.sqrt(count / 5);
      tested.put(
          Symptom.POOR_PREDICTION,
          later.network() > Math.max(noise, later.fitted()) * (Thresholds.HELD_OUT + 10 / root)
              || later.network() > later.alone() * (Thresholds.OWN_PAST + 2 / root));
    }
  }

  private void steadiness(RowRefits refits) {
    UnsteadyEdge.Found found = UnsteadyEdge.of(models, fitted.targets(), network);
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
  }

  private void singleNodes() {
    if (checks.contains(Check.UNEQUAL_NOISE)) {
      ToDoubleFunction<Target> variance = target -> target.squares() / target.observations();
      double typical = Quantiles.median(fitted.targets().stream().mapToDouble(variance).toArray());
      tested.put(
          Symptom.UNEQUAL_NOISE,
          fitted.targets().stream().anyMatch(target -> noisier(target, typical)));
    }
    if (checks.contains(Check.SMOOTHED_NODES)) {
      suspects.put(Symptom.SMOOTHED_NODES, NodePatterns.smoothed(fitted.targets(), timeline));
    }
    if (checks.contains(Check.UNRECORDED_NODES)) {
      suspects.put(Symptom.UNRECORDED_NODES, models.sharingASource(fitted.targets(), network));
    }
    suspects.forEach((symptom, nodes) -> tested.put(symptom, !nodes.isEmpty()));
  }

  private static boolean noisier(Target target, double typical) {
    double chance = 1 + Thresholds.SIGNIFICANT * Math.sqrt(0.5 / target.observations());
    return target.squares() / target.observations()
        > Thresholds.UNEQUAL * typical * chance * chance;
  }

  /** The sum of the products of consecutive residuals, and their number. */
  private double[] lagProducts() {
    double[] sums = new double[2];
    for (int n = 0; n < scales.length; n++) {
      Target target = fitted.targets().get(n);
      for (int s = 0; s < timeline.seriesCount(); s++) {
        for (int t = timeline.seriesStart(s) + 1; t < timeline.seriesStart(s + 1); t++) {
          sums[0] += scales[n] * scales[n] * target.residuals()[t] * target.residuals()[t - 1];
          sums[1] += target.rows().observed(t) && target.rows().observed(t - 1) ? 1 : 0;
        }
      }
    }
    return sums;
  }
}
