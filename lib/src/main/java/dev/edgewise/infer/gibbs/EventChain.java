package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.TargetBlock;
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
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Samples the weights and baselines of a model of {@link Events}. The slab is on the coefficients
 * in the predictor, and the baselines have flat priors. A large network is sampled a block of
 * targets at a time, with the prior pooled from its survey, which also speaks for the far end of an
 * undirected edge.
 */
final class EventChain implements Kernel {
  private static final int SWEEPS_PER_RESET = 8;
  private static final int POOLING_STEPS = 40;

  /** So wide that a baseline's normal prior is flat. */
  private static final double WIDE = 1e9;

  /** One unknown. If {@code mirrored}, it stands for the reverse edge too. */
  private record Edge(int target, int source, boolean mirrored, EventMove move) {}

  private final Problem problem;
  private final EventTable table;
  private final int warmup;
  private final List<Events.OwnNumbers> own;
  private final long seed;
  private final TargetBlock block;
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

  /** Without a survey, the block is the whole network. */
  EventChain(
      Problem problem, @Nullable Survey survey, Hyperprior hyperprior, Chain chain, int warmup) {
    this.problem = problem;
    this.warmup = warmup;
    block = chain.targets(problem.rows());
    seed = RandomStream.derive(chain.seed(), "block", block.from());
    table = new EventTable(problem);
    own = Arrays.stream(block.all()).mapToObj(i -> table.model.rates(problem.data(), i)).toList();
    rare = new RareEvents(table);
    pooled = survey != null;
    prior =
        new SpikeAndSlab(
            hyperprior.withUnit(1 / Math.max(1, table.highest())), table.lowest(), table.highest());
    flat = new SpikeAndSlab(Hyperprior.vague(), table.model.scatter().leastBaseline(), WIDE);
    rows =
        Arrays.stream(block.all())
            .mapToObj(i -> new EventLikelihood(table, i))
            .toArray(EventLikelihood[]::new);
    baselineMoves =
        (table.model.sharedBaseline()
                ? Stream.<EventLikelihood[]>of(rows)
                : Arrays.stream(rows).map(row -> new EventLikelihood[] {row}))
            .map(
                some ->
                    new QuadraticMove(
                        some,
                        Collections.nCopies(some.length, table.constant).toArray(Column[]::new),
                        Quadratic.NOTHING,
                        true))
            .toList();
    double mean = Arrays.stream(rows).mapToDouble(EventLikelihood::baseline).average().orElse(0);
    baselines =
        Arrays.stream(rows)
            .mapToDouble(row -> table.model.sharedBaseline() ? mean : row.baseline())
            .toArray();
    if (survey == null) {
      addAll();
    } else {
      addSurveyed(survey);
    }
    coefficients = new double[edges.size()];
    PairPrior known = Sampling.knowledge(problem);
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
      swaps.add(new EventSwaps(rows[target - block.from()], first, columns));
      first += columns.length;
    }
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
    EventLikelihood[] some =
        Arrays.stream(ends)
            .mapToObj(end -> rows[end - block.from()])
            .toArray(EventLikelihood[]::new);
    Column[] columns =
        Arrays.stream(ends)
            .mapToObj(end -> table.column(target + source - end))
            .toArray(Column[]::new);
    List<RareEvents.Course> courses =
        IntStream.range(0, ends.length)
            .boxed()
            .flatMap(n -> Stream.ofNullable(rare.course(some[n], columns[n])))
            .toList();
    edges.add(
        new Edge(
            target,
            source,
            mirrored,
            courses.size() == ends.length
                ? new RareEventMove(rare, courses, message)
                : new QuadraticMove(some, columns, message, false)));
  }

  private void addSurveyed(Survey survey) {
    Network candidates = survey.candidates(problem);
    int[] targets = block.all();
    int[][] sources = Arrays.stream(targets).mapToObj(candidates::sources).toArray(int[][]::new);
    double[][][] far =
        ReverseEvidence.ask(
            targets,
            sources,
            new double[2],
            (node, asked) ->
                problem.directed() ? new double[0][] : reverseEvidence(survey.fit(), node, asked));
    for (int n = 0; n < targets.length; n++) {
      for (int k = 0; k < sources[n].length; k++) {
        add(targets[n], sources[n][k], false, new Quadratic(far[n][k][0], far[n][k][1]));
      }
    }
    // An undirected edge is counted from each end that found it, and so is each pair.
    prior.settle(
        Arrays.stream(survey.fit().weights()).map(table.model::link).toArray(),
        problem.dimensions().entries(),
        POOLING_STEPS);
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
          Quadratic quadratic = row.quadratic(column);
          EventLikelihood.Trial back = row.trial(column, from - best);
          if (Double.isFinite(back.gain())) {
            row.accept(back);
          }
          return new double[] {
            quadratic.slope() + quadratic.information() * best, quadratic.information()
          };
        });
  }

  @Override
  public double loss() {
    return Arrays.stream(rows).mapToDouble(EventLikelihood::deviance).sum();
  }

  @Override
  public SortedMap<String, Double> statistics() {
    return new TreeMap<>(Map.of("density", prior.density()));
  }

  @Override
  public double[] watched() {
    return coefficients;
  }

  @Override
  public double error() {
    return pooled ? Double.NaN : problem.error(() -> network(table.model::weight));
  }

  @Override
  public Network draw(RandomStream random, Parameter.Builder rest) {
    for (int n = 0; n < rows.length; n++) {
      rows[n].describe(own.get(n).at(baselines[n], random), rest);
    }
    return network(table.model::weight);
  }

  @Override
  public boolean resumable(long step) {
    return step % SWEEPS_PER_RESET == 0;
  }

  @Override
  public void sweep(long step) {
    if (resumable(step - 1)) {
      Network now = network(coefficient -> coefficient);
      for (int n = 0; n < rows.length; n++) {
        int target = rows[n].target;
        rows[n].reset(baselines[n], now.sources(target), now.weights(target));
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
        new QuadraticMove(
                new EventLikelihood[] {row}, new Column[] {cycle}, Quadratic.NOTHING, true)
            .from(row.effects[k++], signed, greedy, random);
      }
    }
    Arrays.setAll(baselines, n -> rows[n].baseline());
    if (!pooled) {
      prior.update(
          Arrays.stream(coefficients).filter(coefficient -> coefficient != 0).toArray(),
          coefficients.length,
          random);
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
  public void exchange(Checkpoint state) throws IOException {
    state.exchange(List.of(coefficients, baselines));
    state.exchange(Arrays.stream(rows).map(row -> row.effects).toList());
    prior.exchange(state);
  }
}
