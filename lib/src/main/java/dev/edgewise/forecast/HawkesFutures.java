package dev.edgewise.forecast;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.model.Hawkes;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.hawkes.EventTimes;
import dev.edgewise.targets.hawkes.HawkesSimulator;
import dev.edgewise.targets.hawkes.HawkesTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The futures of events at exact times, as counts in each step. Rates that change slowly are taken
 * at their means.
 */
final class HawkesFutures implements Simulation {
  /** A step is the first round length of at least so many usual scales. */
  private static final double STEP_SCALES = 10;

  private static final int KEPT_STEPS = 2000;

  private final Forecaster setting;
  private final Hawkes model;
  private final Series events;
  private final Network network;
  private final double[] backgrounds;

  /** By node: whether it is an input with a level, and not with events. */
  private final boolean[] levels;

  HawkesFutures(Forecaster setting, Series events, Sample draw) {
    this.setting = setting;
    this.events = events;
    levels = levels(setting.prepared.problem());
    model = setting.prepared.problem().family().responses();
    network = draw.network();
    backgrounds = Parameter.byNode(draw.parameters(), "background", levels.length);
  }

  private static boolean[] levels(Problem problem) {
    boolean[] levels = new boolean[problem.rows()];
    EventTimes times = HawkesTable.of(problem).events;
    IntStream.range(0, levels.length).forEach(i -> levels[i] = times.of(i).length == 0);
    return levels;
  }

  /**
   * The counts of a series' last steps, of which the last ends with it. An input with a level has
   * that.
   */
  static Series counted(Problem problem, Series series) {
    double least = STEP_SCALES * problem.family().responses().scale();
    double decade = Math.pow(10, Math.floor(Math.log10(least)));
    double step =
        DoubleStream.of(1, 2, 5, 10)
            .map(digit -> digit * decade)
            .filter(round -> round >= least)
            .findFirst()
            .orElse(least);
    double end = series.times()[series.length() - 1];
    int count =
        (int) Math.max(2, Math.min(KEPT_STEPS, Math.ceil((end - series.times()[0]) / step)));
    double[] ends = Dense.vector(count, b -> end - (count - 1 - b) * step);
    boolean[] levels = levels(problem);
    double[][] counts = new double[count][levels.length];
    for (int b = 0, t = 0; b < count; b++) {
      for (; t < series.length() && series.times()[t] <= ends[b]; t++) {
        counts[b][EventTimes.nodeOf(series.states()[t])] +=
            series.times()[t] > end - count * step ? 1 : 0;
      }
      for (int j = 0; j < levels.length; j++) {
        counts[b][j] = levels[j] ? series.states()[Math.max(0, t - 1)][j] : counts[b][j];
      }
    }
    return new Series(
        series.label(), ends, counts, null, null, series.membership(), series.epoch());
  }

  @Override
  public double[][] future(Scenario scenario, int steps, long seed) {
    Network kept = scenario.cut(network);
    HawkesSimulator simulator = begun(kept, scenario, seed);
    int nodes = levels.length;
    double[][] future = new double[steps][nodes];
    double[] set =
        Dense.vector(
            nodes, i -> setting.inputs().get(i) ? setting.origin().reading(i) : Double.NaN);
    double[] reaches = Dense.vector(nodes, i -> levels[i] ? 0 : setting.reach(i, scenario));
    long most = (long) (Forecaster.BLOWN * Arrays.stream(reaches).sum());
    boolean blown = false;
    for (int step = 1; step <= steps; step++) {
      int now = step;
      Arrays.setAll(set, i -> scenario.fixed(i, now, set[i]));
      double[] above = Dense.vector(nodes, j -> levels[j] ? set[j] - setting.range(j).getMin() : 0);
      double[] rates = Dense.vector(nodes, i -> backgrounds[i] + kept.rowTimes(i, above));
      for (int i = 0; i < nodes && !blown; i++) {
        long luck = RandomStream.derive(seed, "step", (long) step * nodes + i);
        RandomStream random = new RandomStream(luck, "background");
        simulator.offer(i, rates[i], (step - 1) * setting.step, step * setting.step, random);
        for (int n = 0; !levels[i] && n < set[i]; n++) {
          simulator.force(i, (step - 1 + (n + 0.5) / Math.ceil(set[i])) * setting.step, luck + n);
        }
      }
      double[] counts = future[step - 1];
      blown =
          blown
              || !simulator.runTo(
                  step * setting.step,
                  (node, time) -> rates[node],
                  node -> !Double.isNaN(set[node]),
                  most,
                  (node, time) -> counts[node]++);
      if (blown) {
        Arrays.fill(counts, Double.NaN);
      }
    }
    return future;
  }

  /**
   * At the end of the series, which is time zero, with its last events and any that a push adds.
   */
  private HawkesSimulator begun(Network kept, Scenario scenario, long seed) {
    List<HawkesSimulator.Link> links = new ArrayList<>();
    for (int i = 0; i < levels.length; i++) {
      for (Hawkes.Term term : model.targets().get(i).terms()) {
        int j = term.source();
        if (term.kind() == Hawkes.Kind.EDGE && !levels[j] && kept.get(i, j) != 0) {
          links.add(new HawkesSimulator.Link(j, i, kept.get(i, j), term.delay(), term.scale()));
        }
      }
    }
    HawkesSimulator simulator =
        new HawkesSimulator(
            links, model.targets().stream().mapToDouble(Hawkes.Target::dead).toArray());
    double end = events.times()[events.length() - 1];
    for (int t = events.length() - 1; t >= 0 && events.times()[t] > end - 4 * setting.step; t--) {
      int node = EventTimes.nodeOf(events.states()[t]);
      simulator.force(node, events.times()[t] - end, RandomStream.derive(seed, "past", t));
    }
    for (Map.Entry<Integer, Double> push : scenario.pushes().entrySet()) {
      int node = push.getKey();
      for (long n = 0; !levels[node] && n < push.getValue().intValue(); n++) {
        simulator.force(node, 0, RandomStream.derive(seed, "push", n * levels.length + node));
      }
    }
    simulator.runTo(
        Double.MIN_NORMAL, (node, time) -> 0, node -> true, Long.MAX_VALUE, (node, time) -> {});
    return simulator;
  }
}
