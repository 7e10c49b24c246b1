package dev.edgewise.targets.formula;

import dev.edgewise.dynamics.Formula;
import dev.edgewise.formula.Equations;
import dev.edgewise.formula.Expression;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The values of formulas in all transitions at once, at some states. A part that several nodes or
 * formulas share is worked out once. It serves one thread.
 */
final class Evaluation {
  private final Rows rows;
  private final Formula.Values values;
  private final double[][][] states;
  private final double[] times;
  private final Map<Expression, double[]> common = new HashMap<>();
  private final Map<Expression, double[]> ofTarget = new HashMap<>();
  private final Map<Integer, Map<Expression, double[]>> ofSources = new HashMap<>();
  private int target = -1;

  /** The states are by state, node and transition. */
  Evaluation(Rows rows, Formula.Values values, double[][][] states, double[] times) {
    this.rows = rows;
    this.values = values;
    this.states = states;
    this.times = times;
  }

  /** The array is shared. The source matters only to a formula that has one outside all sums. */
  double[] of(Expression formula, int node, int source) {
    if (node != target) {
      ofTarget.clear();
      target = node;
    }
    return value(formula, source, new HashMap<>());
  }

  private double[] value(Expression part, int source, Map<Expression, double[]> ofPair) {
    Map<Expression, double[]> known =
        !part.ofSource
            ? (part.ofTarget ? ofTarget : common)
            : part.ofTarget ? ofPair : ofSources.computeIfAbsent(source, j -> new HashMap<>());
    double[] value = known.get(part);
    if (value == null) {
      value = workOut(part, source, ofPair);
      known.put(part, value);
    }
    return value;
  }

  private double[] workOut(Expression part, int source, Map<Expression, double[]> ofPair) {
    return switch (part.kind) {
      case NUMBER, KNOWN -> filled(part.value);
      case UNKNOWN -> filled(values.constants()[part.index][target]);
      case WEIGHT -> filled(values.weights()[target][source]);
      case STATE, SOURCE -> {
        Equations.Range range = rows.equations.states().get(part.index).range();
        double[] own = states[part.index][part.ofSource ? source : target];
        yield range.open() ? own : Arrays.stream(own).map(range::clip).toArray();
      }
      case INPUT -> rows.inputs[part.index];
      case TIME -> times;
      case SUM -> sum(part.first());
      default ->
          applied(
              part.kind, value(part.first(), source, ofPair), value(part.last(), source, ofPair));
    };
  }

  private double[] filled(double value) {
    double[] all = new double[rows.length];
    Arrays.fill(all, value);
    return all;
  }

  private double[] sum(Expression term) {
    double[] sum = new double[rows.length];
    boolean sparse = term.needsEdge();
    for (int j : rows.nodes) {
      if (j != target && !(sparse && values.weights()[target][j] == 0)) {
        SeriesKernels.create().add(sum, 1, value(term, j, new HashMap<>()));
      }
    }
    return sum;
  }

  private static double[] applied(Expression.Kind kind, double[] a, double[] b) {
    double[] out = a.clone();
    switch (kind) {
      case PLUS -> SeriesKernels.create().add(out, 1, b);
      case MINUS -> SeriesKernels.create().add(out, -1, b);
      case TIMES -> SeriesKernels.create().multiply(out, b);
      default -> Arrays.setAll(out, t -> kind.of(a[t], b[t]));
    }
    return out;
  }

  /** The innermost term that has no value at some reading, and where; null if all have one. */
  @Nullable String undefined() {
    for (Expression part : rows.equations.changes().stream().flatMap(Expression::parts).toList()) {
      for (int i : rows.nodes) {
        for (int j : Indices.where(rows.nodes, other -> (other != i) == part.ofSource)) {
          double[] value = of(part, i, j);
          OptionalInt bad =
              IntStream.range(0, rows.length).filter(t -> !Double.isFinite(value[t])).findFirst();
          if (bad.isPresent()) {
            String node = rows.problem.data().targets().get(j).name();
            return part + " has no value for " + node + " at " + rows.place(bad.getAsInt());
          }
        }
      }
    }
    return null;
  }
}
