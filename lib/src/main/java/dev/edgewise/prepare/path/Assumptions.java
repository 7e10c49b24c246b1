package dev.edgewise.prepare.path;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Readings;
import dev.edgewise.model.FeatureGroups;
import dev.edgewise.model.FourierCoupling;
import dev.edgewise.model.Hawkes;
import dev.edgewise.numerics.Dense;
import dev.edgewise.prepare.units.Units;
import dev.edgewise.simulate.Solver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Says in plain sentences what a reconstruction chose from the data. */
final class Assumptions {
  private Assumptions() {}

  static List<String> ofGroups(FeatureGroups model) {
    return List.of(
        "No equations were assumed. A source may act through a curve in its state, through its"
            + " product with the target or with the target's other input, and with a delay of up to"
            + " "
            + model.lags()
            + (model.lags() == 1 ? " step" : " steps")
            + (model.sameTime() ? ", or at once." : "."),
        "An edge's estimate is the size of its effect in one step, in standard deviations of its"
            + " target.");
  }

  static List<String> ofModel(Reconstruction found, Units units) {
    Hypothesis hypothesis = found.fit.hypothesis();
    List<String> said = new ArrayList<>();
    if (found.cautious) {
      said.add(
          "The data are too few to choose between models, so the simplest was taken wherever no"
              + " flag says otherwise.");
    }
    said.add(
        hypothesis.solver().singleEulerStep()
            ? "Each step from one observation to the next is a single Euler step, as in a"
                + " discrete-time model."
            : hypothesis.solver().scheme() == Solver.Scheme.RK4
                ? "Time is continuous: the states keep changing between observations."
                : "Each step from one observation to the next is "
                    + hypothesis.solver().substeps()
                    + " Euler steps.");
    said.add(
        hypothesis.noisy()
            ? String.format(
                Locale.ROOT,
                "The readings have measurement noise, typically of standard deviation %.2g, which"
                    + " was filtered out.",
                Quantiles.median(deviations(found, units, NodeNoise::measurement)))
            : "The readings have no measurement noise to speak of.");
    var spread = Arrays.stream(deviations(found, units, NodeNoise::process)).summaryStatistics();
    if (!found.equalNoise() && spread.getMax() > 1.5 * spread.getMin()) {
      said.add("Some nodes are noisier than others, and count for less.");
    }
    FourierCoupling coupling = FourierCoupling.of(hypothesis.model());
    if (coupling != null) {
      said.add(
          coupling.equals(hypothesis.model())
              ? "The coupling was learnt: "
                  + coupling.formula()
                  + ", where d is the source's phase less the target's."
              : "The coupling is a sine of the phase difference.");
    }
    return said;
  }

  static List<String> ofData(Reconstruction found, PathOptions options) {
    Hypothesis hypothesis = found.fit.hypothesis();
    Recording recording = found.recording;
    List<String> said = new ArrayList<>();
    if (hypothesis.baseline().bySeries()) {
      String what = hypothesis.model().periodic() ? "frequency" : "level";
      said.add(
          hypothesis.baseline().degree() > 0
              ? "Each node's "
                  + what
                  + " drifts over time. That trend was fitted and taken out, in each series"
                  + " separately."
              : "Each node's "
                  + what
                  + " differs between series, so each series was given "
                  + (hypothesis.model().periodic() ? "frequencies" : "levels")
                  + " of its own.");
    }
    long[] byRow =
        IntStream.range(0, recording.rows)
            .mapToLong(
                row ->
                    IntStream.range(0, recording.nodes())
                        .filter(
                            i ->
                                Double.isNaN(recording.readings[i][row])
                                    && !recording.absurd[i].get(row)
                                    && !recording.zeros.zeros[i].get(row))
                        .count())
            .toArray();
    // A row that the clock skips has no cells in the user's table.
    long rows = Arrays.stream(byRow).filter(count -> count == recording.nodes()).count();
    long missing = Arrays.stream(byRow).filter(count -> count < recording.nodes()).sum();
    if (missing > 0) {
      said.add(
          missing
              + (missing == 1 ? " missing reading was" : " missing readings were")
              + " bridged, so that no step of another node was lost.");
    }
    if (rows > 0) {
      said.add(
          rows
              + (rows == 1 ? " time step has" : " time steps have")
              + " no reading at all, and the model was carried across.");
    }
    if (options.filtered()) {
      said.add(
          String.format(
              Locale.ROOT,
              "Phases were taken from band-passed signals. The filter ties neighbouring errors"
                  + " together, so intervals were widened by %.0f%%.",
              100 * (Math.sqrt(found.inflation()) - 1)));
    }
    return said;
  }

  /** Each node's standard deviation for one kind of noise, in the user's units. */
  static double[] deviations(
      Reconstruction found, Units units, ToDoubleFunction<NodeNoise> variance) {
    List<NodeNoise> noise = found.fit.hypothesis().noise();
    return Dense.vector(
        noise.size(), i -> units.rateUnit(i) * Math.sqrt(variance.applyAsDouble(noise.get(i))));
  }

  /** The readings that were set aside, and the jumps, each with its place. */
  static Map<String, String> anomalies(Reconstruction found) {
    List<NodeNoise> noise = found.fit.hypothesis().noise();
    Map<String, String> said = new LinkedHashMap<>();
    describe(
        found.recording,
        i -> found.outliers(i).stream(),
        "Wild readings were set aside as outliers",
        said);
    describe(
        found.recording,
        i -> noise.get(i).jumps().stream(),
        "Sudden jumps were left out of the fit",
        said);
    return said;
  }

  private static void describe(
      Recording recording, IntFunction<IntStream> rows, String what, Map<String, String> said) {
    SortedMap<Integer, List<String>> byRow = new TreeMap<>();
    IntStream.range(0, recording.nodes())
        .forEach(
            i ->
                rows.apply(i)
                    .forEach(
                        row ->
                            byRow
                                .computeIfAbsent(row, key -> new ArrayList<>())
                                .add(recording.problem.data().targets().get(i).name())));
    List<String> places =
        byRow.entrySet().stream()
            .sorted(Comparator.comparingInt(row -> -row.getValue().size()))
            .map(
                row ->
                    (row.getValue().size() == recording.nodes()
                            ? "the whole row"
                            : (row.getValue().size() == 1 ? "node " : "nodes ")
                                + Readings.few(row.getValue()).replace(';', ','))
                        + " at "
                        + recording.place(row.getKey()))
            .toList();
    if (!places.isEmpty()) {
      said.put(
          what,
          what
              + " ("
              + byRow.values().stream().mapToInt(List::size).sum()
              + " in all): "
              + Readings.few(places)
              + ".");
    }
  }

  static String ofDecay(double decay) {
    return decay == 0
        ? "Events act on the next step alone."
        : String.format(
            Locale.ROOT,
            "The effect of an event fades by a factor of %.2f in each step. A weight is its effect"
                + " over all steps.",
            decay);
  }

  static List<String> ofResponses(Hawkes model) {
    List<Hawkes.Term> terms =
        model.targets().stream()
            .flatMap(target -> target.terms().stream())
            .filter(term -> term.start() != 0)
            .toList();
    long own =
        terms.stream()
            .filter(
                term ->
                    term.kind() == Hawkes.Kind.EDGE
                        && (term.delay() != model.delay() || term.scale() != model.scale()))
            .count();
    long slow =
        model.targets().stream()
            .filter(
                target ->
                    target.terms().stream()
                        .anyMatch(
                            term ->
                                term.start() != 0
                                    && term.kind() != Hawkes.Kind.EDGE
                                    && term.scale() > model.scale()))
            .count();
    long dead = model.targets().stream().filter(target -> target.dead() > 0).count();
    return Stream.of(
            String.format(
                Locale.ROOT,
                "An event acts after a delay of %.2g, and its effect then fades by a factor of e in"
                    + " each %.3g, in the unit of the times.%s A weight is the number of events"
                    + " that one event causes.",
                model.delay(),
                model.scale(),
                own == 0
                    ? ""
                    : own == 1
                        ? " One edge has a delay and a scale of its own."
                        : " " + own + " edges have a delay and a scale of their own."),
            slow == 0
                ? ""
                : (slow == 1
                        ? "The rate of one node also changes"
                        : "The rates of " + slow + " nodes also change")
                    + " slowly, alone or with others'. That was fitted, and is no"
                    + " edge.",
            dead == 0
                ? ""
                : (dead == 1 ? "One node is" : dead + " nodes are")
                    + " silent for a while after each event.")
        .filter(sentence -> !sentence.isEmpty())
        .toList();
  }
}
