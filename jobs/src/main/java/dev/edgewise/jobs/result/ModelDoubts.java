package dev.edgewise.jobs.result;

import dev.edgewise.check.ModelCheck;
import dev.edgewise.check.SharedNoise;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import dev.edgewise.regression.SparseFit;
import dev.edgewise.series.Readings;
import dev.edgewise.signal.SignalPhases;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What the readings, and the residuals of a fit, say against the model. */
final class ModelDoubts {
  /** With one-step errors of this many radians, no phase follows from the one before. */
  private static final double LOST = 0.8;

  private ModelDoubts() {}

  /** Those that the readings raise by themselves. */
  static List<Doubt> ofReadings(Problem problem) {
    List<Doubt> doubts = new ArrayList<>();
    List<String> copies = Readings.copies(problem.data());
    if (!copies.isEmpty()) {
      doubts.add(
          Doubt.of(
              "copies",
              "some nodes are the same signal in other units, so the data cannot tell their edges"
                  + " apart: %s. Leave out one of each pair",
              Readings.few(copies)));
    }
    if (Readings.binary(problem.data())) {
      doubts.add(
          Doubt.of(
              "counts",
              "the values are binary, and the model %s assumes normal noise. They call for --model"
                  + " ising, for --model epidemic if they are infections, or for --model poisson if"
                  + " they are rare events",
              problem.dynamics().name()));
    } else if (Readings.counts(problem.data())) {
      doubts.add(
          Doubt.of(
              "counts",
              "the values are small counts, and the model %s assumes normal noise. They call for"
                  + " --model poisson, or for --model epidemic if they are states of infection",
              problem.dynamics().name()));
    }
    if (problem.dynamics().periodic()
        && problem.solver().history() == 0
        && SignalPhases.resembleSignals(problem.data())) {
      doubts.add(
          Doubt.of(
              "signals",
              "the columns swing to and fro like signals, but were read as phases. If they are"
                  + " signals, give --signals"));
    }
    return doubts;
  }

  /** Whether a network explains too little of the changes for its edges to mean anything. */
  static List<Doubt> ofShare(Problem problem, Network network, ModelCheck check) {
    // With white residuals and enough data, a small share can still pin every edge down.
    double perEdge =
        check.explained()
            * problem.rows()
            * problem.dimensions().transitions()
            / Math.max(1, network.size());
    return check.explained() < 0.05 && !(perEdge > 10 && Math.abs(check.autocorrelation()) < 0.1)
        ? List.of(
            Doubt.of(
                "unexplained",
                "the network explains only %.0f%% of the changes in the data. Check the model and"
                    + " its parameters. Strong noise, or nodes that have locked together, have the"
                    + " same effect",
                100 * Math.max(0, check.explained())))
        : List.of();
  }

  /** Those of a check, and of an unconstrained sparse fit if there is one. */
  static List<Doubt> ofResiduals(Problem problem, ModelCheck check, @Nullable SparseFit free) {
    List<Doubt> doubts = new ArrayList<>();
    if (problem.dynamics().periodic() && check.noise() > LOST) {
      doubts.add(
          Doubt.of(
              "lost",
              "a phase cannot be predicted from the row before: the errors are %.1f radians. Check"
                  + " the order of the rows and the units, or sample more often",
              check.noise()));
    }
    if (free != null && !problem.dynamics().signed() && free.surelyNegative()) {
      doubts.add(
          Doubt.of(
              "negative",
              "some edges seem to have negative weights, which the model %s does not allow",
              problem.dynamics().name()));
    }
    check
        .symptoms()
        .forEach(
            symptom ->
                doubts.add(
                    new Doubt(
                        symptom.name(),
                        "the intervals cannot be trusted: "
                            + explain(symptom, check, problem.linearised() != null))));
    return doubts;
  }

  private static String explain(
      ModelCheck.Symptom symptom, ModelCheck check, boolean reconstructed) {
    String remedy = reconstructed ? "" : ". --set Data.reconstruct=true allows for it";
    return switch (symptom) {
      case MEASUREMENT_NOISE ->
          String.format(
              Locale.ROOT,
              "consecutive residuals oppose each other (autocorrelation %.2f), as with measurement"
                  + " noise that the fit does not allow for%s",
              check.autocorrelation(),
              remedy);
      case SMOOTH_RESIDUALS ->
          String.format(
              Locale.ROOT,
              "consecutive residuals agree (autocorrelation %.2f), so the model misses something"
                  + " smooth. Check --model, --alpha, --beta, --frequencies and --baseline",
              check.autocorrelation());
      case NOISE_BETWEEN_STEPS ->
          "they are about a fifth too narrow, if noise acts between observations as the residuals"
              + " suggest. The estimates are not affected"
              + remedy;
      case ONE_WAY_EDGES ->
          "some edges seem stronger in one direction than in the other. Try --directed";
      case COARSE_SAMPLING ->
          "the sampling is too coarse for one Euler step"
              + (reconstructed ? ". Try --integrator rk4" : remedy);
      case WRONG_COUPLING ->
          "the residuals follow a coupling that this model does not have, so the dynamics may be"
              + " wrong. Try another --model or --coupling, or a plug-in";
      case POOR_PREDICTION ->
          String.format(
              Locale.ROOT,
              "held-out data are predicted %.1f times worse than the rest. The network or the noise"
                  + " may change over time; try the parts separately",
              check.heldOutNoise() / check.noise());
      case CHANGING_NETWORK ->
          "the weights differ between the first half of the data and the second. Try the parts"
              + " separately";
      case UNEQUAL_NOISE ->
          "some nodes fit far worse than others. Check their data, --directed and --max-weight";
    };
  }

  static List<Doubt> ofDriver(SharedNoise noise) {
    return noise.driven()
        ? List.of(
            Doubt.of(
                "driver",
                "a hidden common driver seems to act on the nodes: one pattern that they share"
                    + " makes up %.0f%% of what the network leaves unexplained. It can pass for"
                    + " edges. If it was measured, add it as a node",
                100 * noise.leadingShare()))
        : List.of();
  }
}
