package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.infer.prior.PairPrior;
import dev.edgewise.infer.prior.SpikeAndSlab;
import dev.edgewise.model.Events;
import dev.edgewise.model.likelihood.Scatter;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.steps.EventLikelihood;
import dev.edgewise.targets.steps.EventLikelihood.Quadratic;
import dev.edgewise.targets.steps.EventTable;
import dev.edgewise.targets.steps.EventTable.Column;
import dev.edgewise.targets.steps.RareEvents;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;

/**
 * Samples the weights and baselines of a model of {@link Events}. The slab is on the coefficients
 * in the predictor, and the baselines have flat priors. A large network is sampled a block of
 * targets at a time, with the prior pooled from its survey, which also speaks for the far end of an
 * undirected edge.
 */
final class EventChain extends Kernel {
  private static final int SWEEPS_PER_RESET = 8;
  private static final int POOLING_STEPS = 40;

  /** So wide that a baseline's normal prior is flat. */
  private static final double WIDE = 1e9;

  /** One unknown. If {@code mirrored}, it stands for the reverse edge too. */
  private record Edge(int target, int source, boolean mirrored, EventMove move) {}

  private final EventTable table;
  private final List<Events.OwnNumbers> own;
  private final long seed;
  private final int[] targets;
  private final boolean pooled;
  private final SpikeAndSlab prior;
  private final SpikeAndSlab flat;
  private final SpikeAndSlab signed = new SpikeAndSlab(Hyperprior.vague(), -WIDE, WIDE);
  private final EventLikelihood[] rows;
  private final List<Edge> edges = new ArrayList<>();
  private final RareEvents rare;
  private final List<QuadraticMove> baselineMoves;
  private final List<EventSwaps> swaps = new ArrayList<>();
  private final double[] tilts;
  private final double[] coefficients;
  private final double[] baselines;

  EventChain(ChainSetup setup) {
    super(setup, SWEEPS_PER_RESET);
    targets = setup.targets();
    seed = setup.blockSeed();
    table = new EventTable(problem);
    own = Arrays.stream(targets).mapToObj(i -> table.model.rates(problem.data(), i)).toList();
    rare = new RareEvents(table);
    pooled = setup.survey() != null;
    Hyperprior hyperprior = setup.hyperprior().withUnit(1 / Math.max(1, table.highest()));
    prior = new SpikeAndSlab(hyperprior, table.lowest(), table.highest());
    flat = new SpikeAndSlab(Hyperprior.vague(), table.model.scatter().leastBaseline(), WIDE);
    rows = new EventLikelihood[targets.length];
    Arrays.setAll(rows, n -> new EventLikelihood(table, targets[n]));
    boolean shared = table.model.sharedBaseline();
    baselineMoves =
        shared
            ? List.of(moveOf(table.constant, rows))
            : Arrays.stream(rows).map(row -> moveOf(table.constant, row)).toList();
    double mean = Arrays.stream(rows).mapToDouble(EventLikelihood::baseline).average().orElse(0);
    baselines = Dense.vector(rows.length, n -> shared ? mean : rows[n].baseline());
    if (setup.survey() == null) {
      addAll();
    } else {
      addSurveyed(setup.survey());
    }
    coefficients = new double[edges.size()];
    tilts = edges.stream().mapToDouble(edge -> known.get(edge.target, edge.source)).toArray();

    // An infection is rare and has one cause, so epidemics alone have such rivals. A swap takes
    // their priors to be alike.
    boolean rivalry =
        problem.directed()
            && !PairPrior.applies(problem.data())
            && table.model.scatter() == Scatter.HAZARD;
    for (int first = 0; rivalry && first < edges.size(); ) {
      int target = edges.get(first).target;
      Column[] columns =
          edges.subList(first, edges.size()).stream()
              .takeWhile(edge -> edge.target == target)
              .map(edge -> table.column(edge.source))
              .toArray(Column[]::new);
      swaps.add(new EventSwaps(row(target), first, columns));
      first += columns.length;
    }
  }

  private EventLikelihood row(int target) {
    return rows[target - targets[0]];
  }

  /** The move of a coefficient that is never zero, and has the same column in some rows. */
  private static QuadraticMove moveOf(Column column, EventLikelihood... some) {
    Column[] columns = Collections.nCopies(some.length, column).toArray(Column[]::new);
    return new QuadraticMove(some, columns, Quadratic.NOTHING, true);
  }

  private void addAll() {
    for (int i = 0; i < rows.length; i++) {
      for (int j : problem.candidates(i)) {
        if (problem.directed() || j <= i) {
          add(i, j, !problem.directed() && j < i, Quadratic.NOTHING);
        }
      }
    }
  }

  private void add(int target, int source, boolean mirrored, Quadratic message) {
    int[] ends = mirrored ? new int[] {target, source} : new int[] {target};
    EventLikelihood[] some = new EventLikelihood[ends.length];
    Column[] columns = new Column[ends.length];
    List<RareEvents.Course> courses = new ArrayList<>();
    for (int n = 0; n < ends.length; n++) {
      some[n] = row(ends[n]);
      columns[n] = table.column(target + source - ends[n]);
      Stream.ofNullable(rare.course(some[n], columns[n])).forEach(courses::add);
    }
    EventMove move =
        courses.size() == ends.length
            ? new RareEventMove(rare, courses, message)
            : new QuadraticMove(some, columns, message, false);
    edges.add(new Edge(target, source, mirrored, move));
  }

  private void addSurveyed(Survey survey) {
    Network candidates = survey.candidates(problem);
    int[][] sources = Arrays.stream(targets).mapToObj(candidates::sources).toArray(int[][]::new);
    double[][][] far =
        ReverseEvidence.ask(
            problem, targets, sources, (node, asked) -> reverseEvidence(survey.fit(), node, asked));
    for (int n = 0; n < targets.length; n++) {
      for (int k = 0; k < sources[n].length; k++) {
        add(targets[n], sources[n][k], false, new Quadratic(far[n][k][0], far[n][k][1]));
      }
    }
    // An undirected edge is counted from each end that found it, and so is each pair.
    double[] found = Arrays.stream(survey.fit().weights()).map(table.model::link).toArray();
    prior.settle(found, problem.dimensions().entries(), POOLING_STEPS);
  }

  /** The far end's likelihood along each edge, as the quadratic at its own best value. */
  private double[][] reverseEvidence(Network fit, int node, int[] asked) {
    EventLikelihood row = EventLikelihood.at(table, fit, node);
    return Dense.rows(
        asked,
        source -> {
          Column column = table.column(source);
          double from = table.model.link(fit.get(node, source));
          double best = row.climb(column, from, table.lowest(), table.highest());
          Quadratic quadratic = row.quadratic(column).atZero(best);
          EventLikelihood.Trial back = row.trial(column, from - best);
          if (Double.isFinite(back.gain())) {
            row.accept(back);
          }
          return new double[] {quadratic.slope(), quadratic.information()};
        });
  }

  @Override
  double loss() {
    return Arrays.stream(rows).mapToDouble(EventLikelihood::deviance).sum();
  }

  @Override
  Map<String, Double> statistics() {
    return Map.of("density", prior.density());
  }

  @Override
  double[] watched() {
    return coefficients;
  }

  @Override
  double error() {
    return pooled ? Double.NaN : problem.error(() -> network(table.model::weight));
  }

  @Override
  Network draw(RandomStream random, Parameter.Builder rest) {
    for (int n = 0; n < rows.length; n++) {
      rows[n].describe(own.get(n).at(baselines[n], random), rest);
    }
    return network(table.model::weight);
  }

  @Override
  void sweep(long step) {
    if (resumable(step - 1)) {
      Network now = network(coefficient -> coefficient);
      for (int n = 0; n < rows.length; n++) {
        rows[n].reset(baselines[n], now.sources(targets[n]), now.weights(targets[n]));
      }
    }
    RandomStream random = new RandomStream(seed, "events", step);
    boolean greedy = 4 * step <= warmup;
    for (int k = 0; k < coefficients.length; k++) {
      coefficients[k] =
          edges.get(k).move.from(coefficients[k], prior.tilted(tilts[k]), greedy, random);
    }
    swaps.forEach(swap -> swap.sweep(coefficients, random));
    baselineMoves.forEach(move -> move.from(move.rows()[0].baseline(), flat, greedy, random));
    for (EventLikelihood row : rows) {
      int k = 0;
      for (Column cycle : table.cycles.values()) {
        moveOf(cycle, row).from(row.effects[k++], signed, greedy, random);
      }
    }
    Arrays.setAll(baselines, n -> rows[n].baseline());
    if (!pooled) {
      double[] present = Arrays.stream(coefficients).filter(value -> value != 0).toArray();
      prior.update(present, coefficients.length, random);
    }
  }

  private Network network(DoubleUnaryOperator weight) {
    SortedMap<Long, Double> entries = new TreeMap<>();
    for (int k = 0; k < coefficients.length; k++) {
      Edge edge = edges.get(k);
      if (coefficients[k] != 0) {
        entries.put(Network.key(edge.target, edge.source), weight.applyAsDouble(coefficients[k]));
      }
      if (coefficients[k] != 0 && edge.mirrored) {
        entries.put(Network.key(edge.source, edge.target), weight.applyAsDouble(coefficients[k]));
      }
    }
    return Network.of(problem.rows(), problem.columns(), entries);
  }

  @Override
  void exchange(Checkpoint state) throws IOException {
    state.exchange(List.of(coefficients, baselines));
    state.exchange(Arrays.stream(rows).map(row -> row.effects).toList());
    prior.exchange(state);
  }
}
