package dev.edgewise.jobs.read.grid;

import dev.edgewise.jobs.read.file.Limits;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Evaluates the scalar arithmetic of MATLAB that MATPOWER cases convert their units with. */
final class MatlabExpression {
  private static final Pattern TOKEN =
      Pattern.compile(
          "\\s*(\\d+\\.?\\d*(?:[eE][+-]?\\d+)?|\\.\\d+(?:[eE][+-]?\\d+)?|[A-Za-z]\\w*(?:\\.[A-Za-z]\\w*)?|\\.?[*/^]|\\S)");
  private static final int MOST_TOKENS = 400;

  /** The values of names. Either method throws IllegalArgumentException for one that it lacks. */
  interface Scope {
    double scalar(String name);

    /** An entry of a table. The row counts from 1, and is 0 for a colon. */
    double entry(String table, int row, int[] columns);
  }

  private final Deque<String> tokens = new ArrayDeque<>();
  private final Scope scope;

  private MatlabExpression(String text, Scope scope) {
    this.scope = scope;
    TOKEN
        .matcher(text)
        .results()
        .forEach(token -> tokens.add(token.group(1).replaceFirst("^\\.(?=\\D)", "")));
    require(tokens.size() <= MOST_TOKENS);
  }

  /** Throws IllegalArgumentException for anything but such arithmetic. */
  static double value(String text, Scope scope) {
    MatlabExpression expression = new MatlabExpression(text, scope);
    double value = expression.sum();
    require(expression.tokens.isEmpty());
    return value;
  }

  /** One index, a range, or a list of them in brackets. */
  static int[] columns(String text, Scope scope) {
    MatlabExpression expression = new MatlabExpression(text, scope);
    int[] columns = expression.columns();
    require(expression.tokens.isEmpty());
    return columns;
  }

  private static void require(boolean condition) {
    if (!condition) {
      throw new IllegalArgumentException("it is not plain arithmetic");
    }
  }

  private boolean take(String token) {
    return token.equals(tokens.peek()) && tokens.poll() != null;
  }

  private double sum() {
    double value = product();
    for (boolean plus; (plus = take("+")) || take("-"); ) {
      value += plus ? product() : -product();
    }
    return value;
  }

  private double product() {
    double value = signed();
    for (boolean times; (times = take("*")) || take("/"); ) {
      value = times ? value * signed() : value / signed();
    }
    return value;
  }

  private double signed() {
    if (take("-")) {
      return -signed();
    }
    double value = atom();
    while (take("^")) {
      value = Math.pow(value, take("-") ? -atom() : atom());
    }
    return value;
  }

  private double atom() {
    require(!tokens.isEmpty());
    String token = tokens.remove();
    DoubleUnaryOperator function =
        switch (token) {
          case "sqrt" -> Math::sqrt;
          case "sin" -> Math::sin;
          case "cos" -> Math::cos;
          case "tan" -> Math::tan;
          case "acos" -> Math::acos;
          case "asin" -> Math::asin;
          case "atan" -> Math::atan;
          case "abs" -> Math::abs;
          default -> null;
        };
    if (token.equals("(") || (function != null && take("("))) {
      double value = sum();
      require(take(")"));
      return function == null ? value : function.applyAsDouble(value);
    } else if (!Character.isLetter(token.charAt(0))) {
      return Double.parseDouble(token);
    } else if (!take("(")) {
      return scope.scalar(token);
    }
    int row = take(":") ? 0 : (int) sum();
    require(take(","));
    int[] columns = columns();
    require(take(")"));
    return scope.entry(token, row, columns);
  }

  private int[] columns() {
    boolean listed = take("[");
    IntStream.Builder columns = IntStream.builder();
    do {
      int first = (int) atom();
      int last = take(":") ? (int) atom() : first;
      require(first >= 1 && last >= first && last <= Limits.NODES);
      IntStream.rangeClosed(first, last).forEach(columns);
    } while (listed && (take(",") || !take("]")));
    return columns.build().toArray();
  }
}
