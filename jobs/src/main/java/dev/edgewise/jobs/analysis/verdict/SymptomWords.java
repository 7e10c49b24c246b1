package dev.edgewise.jobs.analysis.verdict;

import static dev.edgewise.jobs.analysis.verdict.Judgement.Finding.words;

import dev.edgewise.assess.check.ModelCheck;
import dev.edgewise.assess.check.Symptom;
import dev.edgewise.assess.check.UnsteadyEdge;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.model.Family;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What a user is told of each symptom that a check has found, with what to try. */
record SymptomWords(Fit fit, ModelCheck check) {
  String of(Symptom symptom) {
    List<String> suspects =
        check.suspects().getOrDefault(symptom, List.of()).stream().map(fit::columnName).toList();
    Problem problem = fit.prepared().problem();
    boolean reconstructed = problem.linearised() != null;
    String remedy =
        reconstructed || problem.family().obstacle(Family.Use.PATH) != null
            ? ""
            : ". --set Data.reconstruct=true allows for it";
    return switch (symptom) {
      case MEASUREMENT_NOISE ->
          words(
              "consecutive residuals oppose each other (autocorrelation %.2f), as with measurement"
                  + " noise that the fit does not allow for%s",
              check.autocorrelation(), remedy);
      case SMOOTH_RESIDUALS ->
          words(
              "consecutive residuals agree (autocorrelation %.2f), so the model misses something"
                  + " smooth. Check %s",
              check.autocorrelation(), problem.family().smoothAdvice());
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
      case BENT_COUPLING ->
          "a bend in how the sources act would fit clearly better. Type the equations with their"
              + " exponents and thresholds as unknowns";
      case POOR_PREDICTION ->
          words(
              "held-out errors are %.1f times those of the fit, and %.1f times those from each"
                  + " node's own past alone. The model may miss something, or the network or the"
                  + " noise may change over time",
              check.heldOutNoise() / check.noise(), check.heldOutNoise() / check.ownPastNoise());
      case CHANGING_NETWORK ->
          (edges(symptom).isEmpty()
                  ? "the weights differ between the first half of the data and the second"
                  : "some weights change over time: " + edges(symptom))
              + ". Label the parts in a column, and name it with --compare";
      case DISAGREEING_SERIES ->
          "the series disagree on some weights: "
              + edges(symptom)
              + ". If they are of different people, animals or sites, name that column with"
              + " --subject, or give --subject series; if of different conditions, use --compare";
      case UNEQUAL_NOISE ->
          "some nodes fit far worse than others. Check their data, --directed and --max-weight";
      case SMOOTHED_NODES ->
          words(
              "the errors of some nodes repeat several steps apart, as smoothing or filtering would"
                  + " make them: %s. Give the raw readings, or keep only every few rows",
              Readings.few(suspects));
      case UNRECORDED_NODES ->
          words(
              "the errors of %s move together, as they would under a node that acts on both and was"
                  + " not recorded. It can pass for an edge",
              String.join(" and ", suspects));
      case COARSE_BINS ->
          "the bins are too coarse for the weights: part of each effect falls within the bin of its"
              + " cause, where it is lost. Try --model hawkes on the exact times, or a shorter"
              + " --dt";
      case MEMORY -> problem.family().memoryWords();
      case WRONG_RESPONSE ->
          "a node's inputs do not add up as the model says. Try another model of events";
      case DRIFT -> "the nodes' rates of events change over time. Try the parts separately";
      case SILENCED ->
          "some inhibition nearly silences its target. A rate cannot fall below zero, so the"
              + " weights into such a node come out too small, by more than their intervals allow"
              + " for. Go by the confidence";
      case BURSTS ->
          "the counts vary more than Poisson counts do, as bursts would make them. Try a shorter"
              + " step";
    };
  }

  /** The unsteady edges of a symptom, each with when it changed. */
  private String edges(Symptom symptom) {
    Set<String> edges = new LinkedHashSet<>();
    for (UnsteadyEdge edge : check.unsteady().getOrDefault(symptom, List.of())) {
      String end =
          edge.source() == edge.target() ? " on itself" : " to " + fit.columnName(edge.target());
      edges.add(fit.columnName(edge.source()) + end + when(edge));
    }
    return Readings.few(List.copyOf(edges));
  }

  private String when(UnsteadyEdge edge) {
    if (edge.row() < 0) {
      return Double.isNaN(edge.share())
          ? ""
          : words(", about %.0f%% of the way through each series", 100 * edge.share());
    }
    List<Series> all = fit.problem().data().series();
    int row = edge.row();
    int series = 0;
    for (; series < all.size() - 1 && row >= all.get(series).length(); series++) {
      row -= all.get(series).length();
    }
    return ", near " + all.get(series).place(row);
  }
}
