package dev.edgewise.prepare.path;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Readings;
import dev.edgewise.model.Family;
import dev.edgewise.model.FourierCoupling;
import dev.edgewise.model.Hawkes;
import dev.edgewise.prepare.units.Units;
import dev.edgewise.simulate.Solver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Says in plain sentences what a reconstruction chose from the data. */
final class Assumptions {
  private Assumptions() {}

  static List<String> ofGroups(Family.Delays delays) {
    return List.of(
        "No equations were assumed. A source may act through a curve in its state, through its"
            + " product with the target or with the target's other input, and with a delay of up to"
            + " "
            + counted(delays.longest(), "step", "steps")
            + (delays.sameTime() ? ", or at once." : "."),
        "An edge's estimate is the size of its effect in one step, in standard deviations of its"
            + " target.");
  }

  private static String counted(long count, String one, String several) {
    return count + " " + (count == 1 ? one : several);
  }

  static List<String> ofModel(Reconstruction found, Units units) {
    Hypothesis hypothesis = found.fit.hypothesis();
    List<String> said = new ArrayList<>();
    if (found.cautious) {
      said.add(
          "The data are too few to choose between models, so the simplest was taken wherever no"
              + " flag says otherwise.");
    }
    Solver solver = hypothesis.solver();
    String steps =
        solver.singleEulerStep()
            ? "a single Euler step, as in a discrete-time model."
            : solver.substeps() + " Euler steps.";
    said.add(
        solver.scheme() == Solver.Scheme.RK4
            ? "Time is continuous: the states keep changing between observations."
            : "Each step from one observation to the next is " + steps);
    said.add(
        hypothesis.noisy()
            ? String.format(
                Locale.ROOT,
                "The readings have measurement noise, typically of standard deviation %.2g, which"
                    + " was filtered out.",
                Quantiles.median(found.deviations(units, NodeNoise::measurement)))
            : "The readings have no measurement noise to speak of.");
    var spread = Arrays.stream(found.deviations(units, NodeNoise::process)).summaryStatistics();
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
      String several = hypothesis.model().periodic() ? "frequencies" : "levels";
      String how =
          hypothesis.baseline().degree() > 0
              ? " drifts over time. That trend was fitted and taken out, in each series separately."
              : " differs between series, so each series was given " + several + " of its own.";
      said.add("Each node's " + what + how);
    }
    int[] byRow = IntStream.range(0, recording.rows).map(recording::missing).toArray();
    // A row that the clock skips has no cells in the user's table.
    long rows = Arrays.stream(byRow).filter(count -> count == recording.nodes()).count();
    long missing = Arrays.stream(byRow).filter(count -> count < recording.nodes()).sum();
    if (missing > 0) {
      said.add(
          counted(missing, "missing reading was", "missing readings were")
              + " bridged, so that no step of another node was lost.");
    }
    if (rows > 0) {
      said.add(
          counted(rows, "time step has", "time steps have")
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

  /** The readings that were set aside, and the jumps, each with its place. */
  static Map<String, String> anomalies(Reconstruction found) {
    List<NodeNoise> noise = found.fit.hypothesis().noise();
    Map<String, String> said = new LinkedHashMap<>();
    describe(found.recording, found::outliers, "Wild readings were set aside as outliers", said);
    describe(
        found.recording, i -> noise.get(i).jumps(), "Sudden jumps were left out of the fit", said);
    return said;
  }

  private static void describe(
      Recording recording, IntFunction<BitSet> rows, String what, Map<String, String> said) {
    SortedMap<Integer, List<String>> byRow = new TreeMap<>();
    for (int i = 0; i < recording.nodes(); i++) {
      String name = recording.problem.data().targets().get(i).name();
      rows.apply(i).stream()
          .forEach(row -> byRow.computeIfAbsent(row, key -> new ArrayList<>()).add(name));
    }
    List<String> places =
        byRow.entrySet().stream()
            .sorted(Comparator.comparingInt(row -> -row.getValue().size()))
            .map(row -> named(row.getValue(), recording) + " at " + recording.place(row.getKey()))
            .toList();
    int count = byRow.values().stream().mapToInt(List::size).sum();
    if (count > 0) {
      said.put(what, what + " (" + count + " in all): " + Readings.few(places) + ".");
    }
  }

  private static String named(List<String> nodes, Recording recording) {
    return nodes.size() == recording.nodes()
        ? "the whole row"
        : (nodes.size() == 1 ? "node " : "nodes ") + Readings.few(nodes).replace(';', ',');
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
    long own = 0;
    long slow = 0;
    long dead = 0;
    for (Hawkes.Target target : model.targets()) {
      boolean changing = false;
      for (Hawkes.Term term : target.terms()) {
        if (term.start() != 0 && term.kind() == Hawkes.Kind.EDGE) {
          own += term.delay() != model.delay() || term.scale() != model.scale() ? 1 : 0;
        } else if (term.start() != 0) {
          changing |= term.scale() > model.scale();
        }
      }
      slow += changing ? 1 : 0;
      dead += target.dead() > 0 ? 1 : 0;
    }
    String edges =
        own == 1
            ? " One edge has a delay and a scale of its own."
            : " " + own + " edges have a delay and a scale of their own.";
    List<String> said = new ArrayList<>();
    said.add(
        String.format(
            Locale.ROOT,
            "An event acts after a delay of %.2g, and its effect then fades by a factor of e in"
                + " each %.3g, in the unit of the times.%s A weight is the number of events"
                + " that one event causes.",
            model.delay(),
            model.scale(),
            own == 0 ? "" : edges));
    if (slow > 0) {
      said.add(
          (slow == 1
                  ? "The rate of one node also changes"
                  : "The rates of " + slow + " nodes also change")
              + " slowly, alone or with others'. That was fitted, and is no edge.");
    }
    if (dead > 0) {
      said.add(
          (dead == 1 ? "One node is" : dead + " nodes are")
              + " silent for a while after each event.");
    }
    return List.copyOf(said);
  }
}
