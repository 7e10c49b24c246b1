package dev.edgewise.formula;

import dev.edgewise.InputException;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Reads the right-hand side of one equation, by recursive descent. */
final class FormulaParser {
  static final int DEEPEST = 30;
  static final int MOST_TOKENS = 400;
  private static final Pattern TOKEN =
      Pattern.compile("(" + Statements.NAME + ")|(" + Statements.NUMBER + ")|\\*\\*|\\S");
  private static final List<String> FUNCTIONS =
      List.of(
          "sum", "sin", "cos", "tan", "exp", "log", "sqrt", "abs", "tanh", "sigmoid", "min", "max");

  private final Line line;
  private final Statements names;
  private final List<MatchResult> tokens;
  private int next;
  private int depth;
  private boolean inSum;

  FormulaParser(Line line, int start, Statements names) {
    this.line = line;
    this.names = names;
    tokens = TOKEN.matcher(line.text()).region(start, line.text().length()).results().toList();
    if (tokens.size() > MOST_TOKENS) {
      throw line.fault(
          start, "a formula may have up to " + MOST_TOKENS + " names, numbers and signs");
    }
  }

  static double number(String text, Line line, int place) {
    double value = Double.parseDouble(text);
    if (!Double.isFinite(value)) {
      throw line.fault(place, "this number is too large");
    }
    return value;
  }

  Expression whole() {
    Expression formula = terms();
    if (next < tokens.size()) {
      throw expected("an operator, such as *,");
    }
    return formula;
  }

  private boolean take(String sign) {
    boolean there = next < tokens.size() && tokens.get(next).group().equals(sign);
    next += there ? 1 : 0;
    return there;
  }

  private void require(String sign) {
    if (!take(sign)) {
      throw expected("\"" + sign + "\"");
    }
  }

  private int place() {
    return next < tokens.size() ? tokens.get(next).start() : line.text().length();
  }

  private InputException expected(String what) {
    return line.fault(
        place(),
        what
            + " is missing "
            + (next < tokens.size()
                ? "before \"" + tokens.get(next).group() + "\""
                : "at the end"));
  }

  private Expression terms() {
    Expression sum = factors();
    for (boolean plus; (plus = take("+")) || take("-"); ) {
      sum = Expression.of(plus ? Expression.Kind.PLUS : Expression.Kind.MINUS, sum, factors());
    }
    return sum;
  }

  private Expression factors() {
    Expression product = signed();
    for (boolean times; (times = take("*")) || take("/"); ) {
      product =
          Expression.of(times ? Expression.Kind.TIMES : Expression.Kind.OVER, product, signed());
    }
    return product;
  }

  /** A power binds more tightly than the sign before it, and powers group from the right. */
  private Expression signed() {
    if (++depth > DEEPEST) {
      throw line.fault(place(), "a formula may be nested up to " + DEEPEST + " deep");
    }
    Expression value =
        take("-")
            ? Expression.of(Expression.Kind.NEGATIVE, signed())
            : take("+") ? signed() : atom();
    value = take("^") || take("**") ? Expression.of(Expression.Kind.POWER, value, signed()) : value;
    depth--;
    return value;
  }

  private Expression atom() {
    if (take("(")) {
      Expression inner = terms();
      require(")");
      return inner;
    }
    if (next == tokens.size()
        || (tokens.get(next).group(1) == null && tokens.get(next).group(2) == null)) {
      throw expected("a name, a number or a bracket");
    }
    MatchResult token = tokens.get(next++);
    if (token.group(2) != null) {
      return Expression.number(number(token.group(), line, token.start()));
    }
    if (take("(")) {
      return call(token.group(), token.start());
    }
    if (FUNCTIONS.contains(token.group())) {
      throw expected("\"(\"");
    }
    Expression leaf = names.leaf(token.group(), line, token.start());
    if (leaf.ofSource && !inSum) {
      throw line.fault(
          token.start(), leaf + " belongs to a source, and so must be inside sum(...)");
    }
    return leaf;
  }

  private Expression call(String name, int place) {
    if (!FUNCTIONS.contains(name)) {
      throw line.fault(place, name + " is not a function, and a product needs *", name, FUNCTIONS);
    }
    Expression.Kind kind = Expression.Kind.valueOf(name.toUpperCase(Locale.ROOT));
    boolean outer = inSum;
    if (outer && kind == Expression.Kind.SUM) {
      throw line.fault(place, "a sum cannot be inside another");
    }
    inSum |= kind == Expression.Kind.SUM;
    Expression call = Expression.of(kind, terms());
    if (kind == Expression.Kind.MIN || kind == Expression.Kind.MAX) {
      require(",");
      call = Expression.of(kind, call.first(), terms());
    }
    require(")");
    inSum = outer;
    return call;
  }
}
