package dev.edgewise.jobs.analysis.export;

import dev.edgewise.data.Break;
import dev.edgewise.data.Series;
import dev.edgewise.data.Variables;
import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.verdict.LineVerdicts;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.prepare.breaks.NamedBreak;
import dev.edgewise.prepare.path.Preparation;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.Stepper;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A stretch of each node's recording with its fit, for the report. */
final class NodeTraces {
  private static final int SHORTEST = 200;
  private static final int LONGEST = 2000;
  private static final double COPY = 1e-7;

  /**
   * One variable of a node, from row {@code from} of the recording's {@code rows}. A missing
   * reading is NaN.
   *
   * @param fitted the reconstructed path, or else the prediction from the step before; empty if
   *     there is neither
   * @param outliers places in this stretch
   * @param starts the places at which a series starts
   * @param breaks the kind of each, by its place
   * @param times of the stretch's first and last row
   */
  public record Trace(
      int node,
      String name,
      int from,
      int rows,
      double[] observed,
      double[] fitted,
      boolean reconstructed,
      int[] outliers,
      int[] starts,
      List<String> times,
      Map<Integer, String> breaks)
      implements Serializable {}

  private record Row(Series series, int t) {
    double state(int column) {
      return series.states()[t][column];
    }

    double time() {
      return series.times()[t];
    }
  }

  private final Fit fit;
  private final Problem problem;
  private final List<Row> readings;
  private final int[] columns;
  private final int length;

  private NodeTraces(Fit fit, List<ReportedFit.Edge> edges) {
    this.fit = fit;
    problem = fit.prepared().observed();
    readings = rows(problem.data().series());
    Variables variables = fit.prepared().variables();
    // So that the page has no more numbers here than in its table of edges.
    int budget = 5 * fit.group().reported();
    boolean origins = problem.bipartite();
    IntStream ends =
        edges.stream()
            .flatMapToInt(
                edge -> IntStream.of(edge.target(), origins ? edge.target() : edge.source()));
    IntUnaryOperator first = node -> variables == null ? node : variables.first(node);
    IntUnaryOperator end =
        node -> variables == null ? node + 1 : variables.first(node) + variables.count(node);
    columns =
        IntStream.concat(ends, IntStream.range(0, fit.problem().rows()))
            .distinct()
            .filter(node -> node < problem.rows())
            .flatMap(node -> IntStream.range(first.applyAsInt(node), end.applyAsInt(node)))
            .filter(column -> readings.stream().anyMatch(row -> !Double.isNaN(row.state(column))))
            .limit(Math.max(1, budget / SHORTEST))
            .toArray();
    length = Math.min(readings.size(), Math.min(LONGEST, budget / Math.max(1, columns.length)));
  }

  /** The ends of the strongest edges come first, as far as there is room. */
  static List<Trace> of(Fit fit, List<ReportedFit.Edge> edges) {
    if (fit.problem().family().exactTimes()) {
      return List.of();
    }
    NodeTraces traces = new NodeTraces(fit, edges);
    List<Row> path = fit.prepared().pilot() == null ? List.of() : rows(fit.prepared().path());
    double[][] predictions = path.isEmpty() ? traces.predictions() : new double[0][];
    return Indices.list(traces.columns.length, n -> traces.trace(n, path, predictions));
  }

  private static List<Row> rows(List<Series> all) {
    return all.stream()
        .flatMap(series -> IntStream.range(0, series.length()).mapToObj(t -> new Row(series, t)))
        .toList();
  }

  /** By row and shown column. */
  private double[][] predictions() {
    if (problem.family().obstacle(Family.Use.SQUARES) != null || LineVerdicts.judges(fit)) {
      return new double[0][];
    }
    Solver solver = fit.prepared().solver();
    Stepper stepper = Stepper.on(solver, fit.predictor());
    double[] offsets = fit.offsets();
    double[][] predictions = Dense.matrix(length, columns.length, (t, n) -> Double.NaN);
    for (int t = 0; t < length; t++) {
      Series series = readings.get(t).series;
      int last = readings.get(t).t - 1;
      if (last >= solver.history()) {
        double[] state = series.states()[last].clone();
        double[] velocity = new double[state.length];
        stepper.launch(series, last, offsets, velocity);
        stepper.advance(state, velocity, series.drive(last, offsets), series.step(last));
        Arrays.setAll(predictions[t], n -> state[columns[n]]);
      }
    }
    return predictions;
  }

  private int firstBreak() {
    for (int t = 0; t < readings.size(); t++) {
      Row row = readings.get(t);
      if (row.series.breaks().stream().anyMatch(each -> each.time() <= row.time())) {
        return t;
      }
    }
    return 0;
  }

  /** The stretch lies about the column's first outlier, or else about the first break. */
  private Trace trace(int n, List<Row> path, double[][] predictions) {
    int column = columns[n];
    Preparation.Path found = fit.prepared().preparation().path();
    BitSet outliers = found == null ? new BitSet() : found.outliers().get(column);
    int centre = outliers.isEmpty() ? firstBreak() : outliers.nextSetBit(0);
    int from = Math.max(0, Math.min(readings.size() - length, centre - length / 2));
    List<Row> stretch = readings.subList(from, from + length);
    double[] fitted =
        path.isEmpty()
            ? Dense.column(predictions, n)
            : Dense.vector(length, t -> path.get(from + t).state(column));
    double[] observed = stretch.stream().mapToDouble(row -> row.state(column)).toArray();
    if (problem.dynamics().periodic() && !path.isEmpty()) {
      Arrays.setAll(
          observed, t -> fitted[t] + Math.IEEEremainder(observed[t] - fitted[t], 2 * Math.PI));
    }
    IntPredicate differs =
        t ->
            !outliers.get(from + t)
                && Math.abs(observed[t] - fitted[t]) > COPY * (1 + Math.abs(observed[t]));
    // A path that only copies the readings, as that of a model without equations does, would pass
    // for a perfect fit.
    boolean copied =
        !path.isEmpty()
            && (fit.prepared().unitless() || IntStream.range(0, length).noneMatch(differs));
    Variables variables = fit.prepared().variables();
    return new Trace(
        variables == null ? column : variables.owner(column),
        problem.data().targets().get(column).name(),
        from,
        readings.size(),
        observed,
        copied ? new double[0] : fitted,
        !path.isEmpty() && !copied,
        outliers.get(from, from + length).stream().toArray(),
        IntStream.range(1, length).filter(t -> stretch.get(t).t == 0).toArray(),
        Stream.of(stretch.get(0), stretch.get(length - 1))
            .map(row -> row.series.epoch().written(row.time()))
            .toList(),
        breaks(stretch, problem.data().targets().get(column).name()));
  }

  /** Each is at the first row that does not lie before it. */
  private static Map<Integer, String> breaks(List<Row> stretch, String node) {
    Map<Integer, String> marks = new TreeMap<>();
    for (NamedBreak each : NamedBreak.of(stretch.stream().map(Row::series).distinct().toList())) {
      Break found = each.found();

      if (each.listed() && (found.node().isEmpty() || found.node().equals(node))) {
        IntStream.range(0, stretch.size())
            .filter(t -> stretch.get(t).series.label().equals(each.series().label()))
            .filter(t -> stretch.get(t).time() >= found.time())
            .boxed()
            .min(Comparator.comparingDouble(t -> stretch.get(t).time()))
            .ifPresent(t -> marks.put(t, found.kind().name().toLowerCase(Locale.ROOT)));
      }
    }
    return marks;
  }
}
