package dev.edgewise.dynamics;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The values of some {@link Factor}s at every entry of a state. A part that several of them share
 * is computed once. It allocates nothing as it works, and serves one thread.
 */
final class FactorTable {
  private record Step(Factor factor, double[] first, double[] last, double[] out) {}

  private final Map<Factor, double[]> rows = new HashMap<>();
  private final double[] input;
  private Step[] steps = {};

  FactorTable(int size) {
    input = new double[size];
    rows.put(Factor.STATE, input);
  }

  /** The arrays in which {@link #evaluate} will leave these factors. */
  double[][] rows(List<Factor> factors) {
    return factors.stream().map(this::row).toArray(double[][]::new);
  }

  private double[] row(Factor factor) {
    double[] row = rows.get(factor);
    if (row == null) {
      row = new double[input.length];
      Arrays.fill(row, factor.number);
      double[][] arguments = rows(factor.arguments);
      if (arguments.length > 0) {
        steps =
            ArrayUtils.add(
                steps, new Step(factor, arguments[0], arguments[arguments.length - 1], row));
      }
      rows.put(factor, row);
    }
    return row;
  }

  void evaluate(double[] state) {
    System.arraycopy(state, 0, input, 0, input.length);
    for (Step step : steps) {
      switch (step.factor.operation) {
        case SUM -> add(step.first, step.last, step.out);
        case PRODUCT -> multiply(step.first, step.last, step.out);
        default -> apply(step.factor.operation, step.factor.number, step.first, step.out);
      }
    }
  }

  private static void add(double[] x, double[] y, double[] out) {
    for (int i = 0; i < out.length; i++) {
      out[i] = x[i] + y[i];
    }
  }

  private static void multiply(double[] x, double[] y, double[] out) {
    for (int i = 0; i < out.length; i++) {
      out[i] = x[i] * y[i];
    }
  }

  private static void apply(Factor.Operation operation, double exponent, double[] x, double[] out) {
    for (int i = 0; i < out.length; i++) {
      out[i] =
          operation == Factor.Operation.SIN
              ? Math.sin(x[i])
              : operation == Factor.Operation.COS
                  ? Math.cos(x[i])
                  : other(operation, exponent, x[i]);
    }
  }

  private static double other(Factor.Operation operation, double exponent, double x) {
    return switch (operation) {
      case POWER -> exponent == -1 ? 1 / x : Math.pow(x, exponent);
      case EXP -> Math.exp(x);
      case LOG -> Math.log(x);
      default -> Math.tanh(x);
    };
  }
}
