package dev.edgewise.targets.steps;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.TimeCourse;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Events;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A recording of {@link Events}: each source's trace at each transition, and each target's outcome.
 */
public final class EventTable {
  /** A trace below this is over. */
  private static final double FADED = 1e-6;

  /**
   * A direction in which predictors can move.
   *
   * @param values a source's trace less {@code shift}, which the baseline makes up for
   * @param rows those at which the value is not zero
   */
  public record Column(double[] values, int[] rows, double shift) {
    static Column of(double[] values, double shift) {
      return new Column(values, Indices.where(values.length, t -> values[t] != 0), shift);
    }

    /** Whether a vector pass over all values beats one over the rows. */
    boolean dense() {
      return 4 * rows.length > values.length;
    }

    /** Moved round a circle, so that it can have no effect. */
    public Column rotated(int transitions) {
      return of(Timeline.rotated(values, transitions), shift);
    }
  }

  public final Problem problem;
  public final Events model;
  public final Timeline timeline;

  /** The baseline's own column. */
  public final Column constant;

  /** By name, the cycles that each baseline may follow. */
  public final SortedMap<String, Column> cycles = new TreeMap<>();

  private final Column[] columns;

  public EventTable(Problem problem) {
    this(problem, problem.family().steps());
  }

  EventTable(Problem problem, Events model) {
    this.problem = problem;
    this.model = model;
    timeline = new Timeline(problem.data().series(), 0);
    constant = Column.of(Dense.draws(timeline.length(), () -> 1), -1);
    Map<String, TimeCourse> courses = problem.surroundings().courses();
    courses.forEach(
        (name, course) -> cycles.put(name, Column.of(course.column(problem.data().series()), 0)));
    columns = IntStream.range(0, problem.rows()).mapToObj(this::trace).toArray(Column[]::new);
  }

  /**
   * A trace that is seldom near zero is centred, or its weight could move only as fast as the
   * baseline follows.
   */
  private Column trace(int node) {
    double[] values = new double[timeline.length()];
    double decay = Double.isNaN(model.decay()) ? 0 : model.decay();
    DoubleUnaryOperator source = source(problem, node);
    double usual = Dataset.mean(Arrays.stream(problem.data().column(node)).map(source).toArray());
    int at = 0;
    for (Series series : problem.data().series()) {
      double trace = usual;
      for (int t = 0; t < series.length() - 1; t++) {
        trace = decay * trace + (1 - decay) * source.applyAsDouble(series.states()[t][node]);
        values[at++] = Math.abs(trace) < FADED ? 0 : trace;
      }
    }
    double shift =
        !model.sharedBaseline() && 2 * Math.abs(usual) > Dataset.deviation(values) ? usual : 0;
    return Column.of(Arrays.stream(values).map(value -> value - shift).toArray(), shift);
  }

  /**
   * What a node in some state adds for each unit of weight. An input adds nothing at its least
   * value, and one at its greatest.
   */
  public static DoubleUnaryOperator source(Problem problem, int node) {
    if (!problem.inputs().get(node)) {
      return problem.family().steps()::source;
    }
    DoubleSummaryStatistics range = Arrays.stream(problem.data().column(node)).summaryStatistics();
    return value ->
        (value - range.getMin()) / Math.max(Double.MIN_NORMAL, range.getMax() - range.getMin());
  }

  public Column column(int source) {
    return columns[source];
  }

  /** NaN where a transition says nothing. */
  public double[] outcomes(int target) {
    DoubleStream.Builder outcomes = DoubleStream.builder();
    boolean input = problem.inputs().get(target);
    for (Series series : problem.data().series()) {
      double[] states = series.column(target);
      for (int t = 1; t < states.length; t++) {
        outcomes.add(input ? Double.NaN : model.outcome(states[t - 1], states[t]));
      }
    }
    return outcomes.build().toArray();
  }

  /** The bounds on an edge's coefficient in the predictor. */
  public double lowest() {
    return model.link(problem.minWeight());
  }

  public double highest() {
    return model.link(problem.maxWeight());
  }

  /** The baseline that would explain some outcomes by itself. */
  public double lonely(double[] outcomes) {
    double[] seen = Arrays.stream(outcomes).filter(y -> !Double.isNaN(y)).toArray();
    return model.scatter().predictor((Arrays.stream(seen).sum() + 0.5) / (seen.length + 1));
  }
}
