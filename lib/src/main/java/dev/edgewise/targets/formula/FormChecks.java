package dev.edgewise.targets.formula;

import dev.edgewise.formula.Equations;
import dev.edgewise.formula.Expression;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Whether the data contradict the form of some equations, or leave their constants open. Each rival
 * is a score test for one more shared unknown.
 */
public final class FormChecks {
  /** In standard errors. */
  private static final double BEYOND_CHANCE = 5;

  private FormChecks() {}

  /** By the name of each check, why it failed; empty if it passed. */
  public static Map<String, String> of(Linearisation fit) {
    JointStep step = new JointStep(fit, 0);
    Map<String, String> found = new LinkedHashMap<>();
    found.put(
        "unidentified",
        sentence(
            "the data cannot tell ",
            named(fit, k -> Double.isNaN(step.pull(k))),
            " from other unknowns, as with a gain that multiplies every weight. Give it a value"));
    found.put(
        "range",
        sentence(
            "the data would take ",
            named(fit, k -> atEnd(fit, k) && step.pull(k) > BEYOND_CHANCE),
            " beyond its range. Widen that, or check the equations"));
    Map<String, Double> scores = new LinkedHashMap<>();
    fit.rivals().forEach((words, column) -> scores.put(words, Math.abs(step.score(column))));
    String best =
        scores.entrySet().stream()
            .filter(rival -> rival.getValue() > BEYOND_CHANCE)
            .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
            .limit(2)
            .map(
                rival ->
                    String.format(
                        Locale.ROOT, "%s (%.0f standard errors)", rival.getKey(), rival.getValue()))
            .collect(Collectors.joining(", or with "));
    String wrong = "the equations seem to have the wrong form: they would fit clearly better with ";
    found.put("wrong_form", sentence(wrong, best, ""));
    return found;
  }

  /** Empty if it has no subject. */
  private static String sentence(String opening, String subject, String closing) {
    return subject.isEmpty() ? "" : opening + subject + closing;
  }

  private static String named(Linearisation fit, IntPredicate test) {
    return IntStream.range(0, fit.unknowns().size())
        .filter(test)
        .mapToObj(k -> fit.unknowns().get(k).leaf().toString())
        .collect(Collectors.joining(" and "));
  }

  static boolean atEnd(Linearisation fit, int unknown) {
    Equations.Range range = fit.unknowns().get(unknown).range();
    return Arrays.stream(fit.nodes)
        .mapToDouble(i -> fit.values.constants()[unknown][i])
        .anyMatch(value -> value == range.lowest() || value == range.highest());
  }

  /** By its words, what each rival adds to the changes. */
  static Map<String, List<Expression>> rivals(Equations equations) {
    Map<String, List<Expression>> rivals = new LinkedHashMap<>();
    for (Expression known : equations.parts(Expression.Kind.KNOWN)) {
      rivals.put("another value of " + known, equations.slopes(known));
    }
    for (Expression number : equations.parts(Expression.Kind.NUMBER)) {
      rivals.put("another number in place of " + number, equations.slopes(number));
    }
    for (Expression sum : equations.parts(Expression.Kind.SUM)) {
      Expression coupling = sum.first().slope(equations.weight());
      for (int power = 2; power <= 3 && !coupling.isZero(); power++) {
        Expression raised =
            Expression.of(Expression.Kind.POWER, coupling, Expression.number(power));
        Expression bend = Expression.of(Expression.Kind.SUM, equations.weight().times(raised));
        rivals.put(
            (power == 2 ? "a bend" : "a double bend") + " in " + sum,
            equations.slopes(sum).stream().map(slope -> slope.times(bend)).toList());
      }
    }
    for (Equations.State state : equations.states().subList(0, equations.recorded())) {
      Expression x = state.leaf();
      for (Expression term :
          state.angle()
              ? List.of(
                  Expression.of(Expression.Kind.SIN, x), Expression.of(Expression.Kind.COS, x))
              : List.of(Expression.ONE, x, x.times(x), x.times(x).times(x))) {
        String words = term.equals(Expression.ONE) ? "a constant term" : "a term in " + term;
        rivals.put(
            words + " added for " + x,
            equations.states().stream()
                .map(other -> other.equals(state) ? term : Expression.ZERO)
                .toList());
      }
    }
    return rivals;
  }
}
