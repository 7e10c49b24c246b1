package dev.edgewise.calibrated;

import dev.edgewise.RandomStream;
import dev.edgewise.events.EventRow;
import dev.edgewise.events.EventRow.Tangent;
import dev.edgewise.events.EventSearch;
import dev.edgewise.events.EventTable;
import dev.edgewise.events.EventTable.Column;
import dev.edgewise.events.RareEvents;
import dev.edgewise.graph.Network;
import dev.edgewise.likelihood.Scatter;
import dev.edgewise.method.Checkpoints;
import dev.edgewise.method.Cost;
import dev.edgewise.method.Dimensions;
import dev.edgewise.method.DivergedException;
import dev.edgewise.method.DrawSchedule;
import dev.edgewise.method.LossRecord;
import dev.edgewise.method.Problem;
import dev.edgewise.method.Sample;
import dev.edgewise.method.SampleSink;
import dev.edgewise.method.Survey;
import dev.edgewise.method.TargetBlock;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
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
final class EventChain implements SampleSink.State {
  private static final int SWEEPS_PER_RESET = 8;
  private static final int POOLING_STEPS = 40;

  /** Of a chain that stops once it has mixed. */
  private static final DrawSchedule OPEN_ENDED = new DrawSchedule(60, 600, 1);

  /** With fewer, some doubtful edge would fail the check of R-hat by chance. */
  private static final int FEWEST_DRAWS = 300;

  /** So wide that a baseline's normal prior is flat. */
  private static final double WIDE = 1e9;

  /** One unknown. If {@code mirrored}, it stands for the reverse edge too. */
  private record Edge(int target, int source, boolean mirrored, EventMove move) {}

  private final Problem problem;
  private final EventTable table;
  private final DrawSchedule schedule;
  private final long seed;
  private final TargetBlock block;
  private final boolean pooled;
  private final SpikeAndSlab prior;
  private final SpikeAndSlab flat;
  private final EventRow[] rows;
  private final List<Edge> edges = new ArrayList<>();
  private final RareEvents rare;
  private final List<QuadraticMove> baselineMoves;
  private final List<EventSwaps> swaps = new ArrayList<>();
  private final double[] coefficients;
  private final double[] baselines;
  private final @Nullable MixingMonitor monitor;
  private long step;
  private double densities;

  /** Without a survey, the block is the whole network. */
  EventChain(
      Problem problem,
      @Nullable Survey survey,
      TargetBlock block,
      DrawSchedule wanted,
      Hyperprior hyperprior,
      long seed) {
    this.problem = problem;
    this.block = block;
    schedule = schedule(wanted, problem.dimensions());
    this.seed = RandomStream.derive(seed, "block", block.from());
    table = new EventTable(problem);
    rare = new RareEvents(table);
    pooled = survey != null;
    prior =
        new SpikeAndSlab(
            hyperprior.withUnit(1 / Math.max(1, table.highest())), table.lowest(), table.highest());
    flat = new SpikeAndSlab(Hyperprior.vague(), table.model.scatter().leastBaseline(), WIDE);
    rows =
        Arrays.stream(block.all()).mapToObj(i -> new EventRow(table, i)).toArray(EventRow[]::new);
    baselineMoves =
        (table.model.sharedBaseline()
                ? Stream.<EventRow[]>of(rows)
                : Arrays.stream(rows).map(row -> new EventRow[] {row}))
            .map(
                some ->
                    new QuadraticMove(
                        some,
                        Collections.nCopies(some.length, table.constant).toArray(Column[]::new),
                        Tangent.NOTHING,
                        true))
            .toList();
    double mean = Arrays.stream(rows).mapToDouble(EventRow::baseline).average().orElse(0);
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
    monitor =
        stopsEarly(wanted, problem.dimensions())
            ? new MixingMonitor(coefficients.length, FEWEST_DRAWS)
            : null;
    // An infection is rare and has one cause, so epidemics alone have such rivals.
    boolean rivalry = problem.directed() && table.model.scatter() == Scatter.HAZARD;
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

  /** The blocks of a large network must all have the same draws. */
  private static boolean stopsEarly(DrawSchedule wanted, Dimensions dimensions) {
    return !dimensions.large() && wanted.equals(DrawSchedule.automatic());
  }

  private static DrawSchedule schedule(DrawSchedule wanted, Dimensions dimensions) {
    return stopsEarly(wanted, dimensions)
        ? OPEN_ENDED
        : wanted.within(dimensions.large() ? 240 : 600, 400);
  }

  static Cost cost(Dimensions dimensions, DrawSchedule wanted, int blocks) {
    DrawSchedule schedule =
        stopsEarly(wanted, dimensions)
            ? new DrawSchedule(OPEN_ENDED.warmup(), FEWEST_DRAWS, 1)
            : schedule(wanted, dimensions);
    double rows = (double) dimensions.rows() / blocks;
    double candidates = dimensions.large() ? 2 * EventSearch.SCREENED : dimensions.columns();
    return new Cost(
        schedule.steps(),
        schedule.draws(),
        (double) schedule.steps() * rows * dimensions.transitions() * (4e-10 * candidates + 1.5e-7),
        2 * dimensions.seriesBytes()
            + (long) (rows * (88.0 * dimensions.transitions() + 200 * candidates)),
        0,
        Math.min(1, 6.0 / dimensions.columns()) / blocks);
  }

  private void addAll() {
    for (int i = 0; i < rows.length; i++) {
      for (int j : problem.candidates(i)) {
        if (problem.directed() || j <= i) {
          add(i, j, !problem.directed() && j < i, Tangent.NOTHING);
        }
      }
    }
  }

  private void add(int target, int source, boolean mirrored, Tangent message) {
    int[] ends = mirrored ? new int[] {target, source} : new int[] {target};
    EventRow[] some =
        Arrays.stream(ends).mapToObj(end -> rows[end - block.from()]).toArray(EventRow[]::new);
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
    Network candidates = survey.candidates(problem.directed());
    int[] targets = block.all();
    int[][] sources = Arrays.stream(targets).mapToObj(candidates::sources).toArray(int[][]::new);
    double[][][] far =
        FarEnds.ask(
            targets,
            sources,
            new double[2],
            (node, asked) ->
                problem.directed() ? new double[0][] : witness(survey.fit(), node, asked));
    for (int n = 0; n < targets.length; n++) {
      for (int k = 0; k < sources[n].length; k++) {
        add(targets[n], sources[n][k], false, new Tangent(far[n][k][0], far[n][k][1]));
      }
    }
    // An undirected edge is counted from each end that found it, and so is each pair.
    prior.settle(
        Arrays.stream(survey.fit().weights()).map(table.model::link).toArray(),
        problem.dimensions().entries(),
        POOLING_STEPS);
  }

  /** The far end's likelihood along each edge, as the quadratic at its own best value. */
  private double[][] witness(Network fit, int node, int[] asked) {
    EventRow row = EventRow.at(table, fit, node);
    return Arrays.stream(asked)
        .mapToObj(
            source -> {
              Column column = table.column(source);
              double from = table.model.link(fit.get(node, source));
              double best = row.climb(column, from, table.lowest(), table.highest());
              Tangent tangent = row.tangent(column);
              EventRow.Trial back = row.trial(column, from - best);
              if (Double.isFinite(back.gain())) {
                row.accept(back);
              }
              return new double[] {
                tangent.slope() + tangent.information() * best, tangent.information()
              };
            })
        .toArray(double[][]::new);
  }

  void run(@Nullable DataInputStream checkpoint, SampleSink sink) throws IOException {
    if (checkpoint != null) {
      step = checkpoint.readLong();
      densities = checkpoint.readDouble();
      Checkpoints.read(checkpoint, coefficients);
      Checkpoints.read(checkpoint, baselines);
      prior.load(checkpoint);
      // A checkpoint of an earlier release ends here.
      if (monitor != null && checkpoint.available() > 0) {
        monitor.load(checkpoint);
      }
    }
    while (step < schedule.steps() && (monitor == null || !monitor.enough())) {
      sweep();
      double loss = Arrays.stream(rows).mapToDouble(EventRow::deviance).sum();
      DivergedException.requireFinite(step, loss);
      if (schedule.stores(step)) {
        sink.sample(new Sample(step, loss, loss, network(table.model::weight)));
        densities += prior.density();
        if (monitor != null) {
          monitor.add(coefficients);
        }
      }
      if (schedule.records(step)) {
        sink.loss(
            LossRecord.ofData(
                step,
                loss,
                pooled ? Double.NaN : problem.error(() -> network(table.model::weight))));
      }
      sink.progress(step, loss);
      if (step % SWEEPS_PER_RESET == 0) {
        sink.checkpoint(this);
      }
    }
    sink.statistic("density", densities * schedule.thin() / (double) (step - schedule.warmup()));
  }

  private void sweep() {
    if (step % SWEEPS_PER_RESET == 0) {
      Network now = network(coefficient -> coefficient);
      for (int n = 0; n < rows.length; n++) {
        int target = rows[n].target;
        rows[n].reset(
            baselines[n],
            now.sources(target),
            Arrays.copyOfRange(now.weights(), now.rowStart()[target], now.rowStart()[target + 1]));
      }
    }
    RandomStream random = new RandomStream(seed, "events", ++step);
    boolean greedy = 4 * step <= schedule.warmup();
    for (int k = 0; k < coefficients.length; k++) {
      coefficients[k] = edges.get(k).move.from(coefficients[k], prior, greedy, random);
    }
    swaps.forEach(swap -> swap.sweep(coefficients, random));
    baselineMoves.forEach(move -> move.from(move.rows()[0].baseline(), flat, greedy, random));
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
  public void writeTo(DataOutputStream out) throws IOException {
    out.writeLong(step);
    out.writeDouble(densities);
    Checkpoints.write(out, coefficients);
    Checkpoints.write(out, baselines);
    prior.save(out);
    if (monitor != null) {
      monitor.save(out);
    }
  }
}
