package dev.edgewise.targets.formula;

import dev.edgewise.InputException;
import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.formula.Equations;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * A recording as the equations see it: the readings of each recorded state, and the steps between
 * them.
 */
final class Rows {
  private static final int MOST_NODES = 300;

  final Problem problem;
  final Equations equations;
  final Timeline timeline;
  final int length;

  /** The nodes that are not inputs. */
  final int[] nodes;

  /** By recorded state, node and row; NaN where there is none. */
  final double[][][] readings;

  /** By transition: when it starts, and how long it is. A map's step is one. */
  final double[] times;

  final double[] steps;
  final double usualStep;
  final int[] inputColumns;

  /** By node, the rows in which the experimenter held it. */
  final BitSet[] held;

  /** By input and transition. */
  final double[][] inputs;

  Rows(Problem problem) {
    this.problem = problem;
    equations = problem.family().formula().equations();
    Dataset data = problem.data();
    require(problem);
    timeline = new Timeline(data.series(), 0);
    length = timeline.length();
    nodes = Indices.where(data.rows(), i -> !problem.inputs().get(i));
    held = IntStream.range(0, data.rows()).mapToObj(data::held).toArray(BitSet[]::new);
    int count = equations.recorded();
    readings = new double[count][][];
    Arrays.setAll(
        readings,
        state -> Dense.rows(data.rows(), i -> count == 1 ? data.column(i) : variable(i, state)));
    times = new double[length];
    double[] real = new double[length];
    int at = 0;
    for (Series series : data.series()) {
      for (int t = 0; t < series.length() - 1; t++, at++) {
        times[at] = series.times()[t] + series.epoch().origin();
        real[at] = series.step(t);
      }
    }
    usualStep = Quantiles.median(real);
    steps = Arrays.stream(real).map(step -> equations.map() ? 1 : step).toArray();
    List<String> names = data.targets().stream().map(Node::name).toList();
    inputColumns = equations.inputs().stream().mapToInt(names::indexOf).toArray();
    if (Arrays.stream(inputColumns).anyMatch(column -> column < 0)) {
      throw new InputException("An input of the equations must be a column of numbers");
    }
    inputs = Dense.rows(inputColumns, column -> atStarts(data.column(column)));
  }

  /** Refuses data that the equations cannot be fitted to. */
  static void require(Problem problem) {
    Equations equations = problem.family().formula().equations();
    if (problem.rows() > MOST_NODES) {
      throw new InputException(
          "Equations that are not linear in their unknowns are for up to " + MOST_NODES + " nodes");
    }
    for (Node node : problem.data().targets()) {
      if (Math.max(1, node.variables().size()) != equations.recorded()) {
        throw new InputException(
            "The equations have "
                + equations.recorded()
                + " recorded states, and "
                + node.name()
                + " has not as many columns. Group the columns with --variables, or declare a state"
                + " hidden");
      }
    }
  }

  /**
   * A column goes with the state whose name is a word of its own, if all do; else by their order.
   */
  int place(int node, int state) {
    List<String> columns = problem.data().targets().get(node).variables();
    int[] named =
        equations.states().stream()
            .limit(columns.size())
            .map(each -> each.leaf().toString())
            .flatMapToInt(
                name ->
                    IntStream.range(0, columns.size())
                        .filter(c -> List.of(columns.get(c).split("\\P{L}+", -1)).contains(name))
                        .limit(1))
            .distinct()
            .toArray();
    return named.length == columns.size() ? named[state] : state;
  }

  private double[] variable(int node, int state) {
    int column = node * equations.recorded() + place(node, state);
    return problem.data().series().stream()
        .flatMap(series -> Arrays.stream(Objects.requireNonNull(series.drives())))
        .mapToDouble(row -> row[column])
        .toArray();
  }

  /** Some changes of a node's first state, which are nil while it is held. */
  double[] whileFree(int node, double[] changes) {
    return held[node].isEmpty()
        ? changes
        : Dense.vector(length, t -> held[node].get(timeline.row(t) + 1) ? 0 : changes[t]);
  }

  private double[] atStarts(double[] byRow) {
    return Dense.vector(length, t -> byRow[timeline.row(t)]);
  }

  /**
   * A first guess at the states from which the transitions start, by state and node: the last
   * reading.
   */
  double[][][] guess() {
    double[][][] guess = new double[equations.states().size()][problem.rows()][];
    for (int state = 0; state < guess.length; state++) {
      Equations.Range range = equations.states().get(state).range();
      for (int i = 0; i < problem.rows(); i++) {
        double[] known =
            state < readings.length ? atStarts(readings[state][i]) : new double[length];
        if (state >= readings.length) {
          Arrays.fill(known, range.open() ? 0 : range.guess(0.5));
        }
        guess[state][i] = Readings.carriedOn(known);
      }
    }
    return guess;
  }

  /** Where a transition starts, in the user's terms. */
  String place(int transition) {
    int series = timeline.series(transition);
    return problem.data().series().get(series).place(transition - timeline.seriesStart(series));
  }
}
