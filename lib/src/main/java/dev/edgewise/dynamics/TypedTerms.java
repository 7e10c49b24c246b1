package dev.edgewise.dynamics;

import dev.edgewise.formula.Equations;
import dev.edgewise.formula.Expression;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Typed equations that are linear in their weights and in each node's unknowns, and have no other
 * term.
 *
 * @param logarithmic whether every term has the node's own state as a factor, as in a model of
 *     growth
 */
public record TypedTerms(
    Equations equations, List<Feature> coupling, List<Rate> rates, boolean logarithmic)
    implements Terms {
  private static final int MOST_TERMS = 24;
  private static final Equations.Range POSITIVE = new Equations.Range(0, Double.POSITIVE_INFINITY);

  /** The names of the other parameters of a draw. */
  private static final Set<String> TAKEN =
      Set.of("noise", "weight", "spread", "difference", "node");

  /** An unknown, or null, times a function of the target and one of the source. */
  private record Term(@Nullable Expression unknown, Factor target, Factor source) {
    boolean known() {
      return unknown == null;
    }

    Term times(Term other) {
      return new Term(
          known() ? other.unknown : unknown,
          target.times(other.target),
          source.times(other.source));
    }
  }

  /** Null unless they are such. */
  public static @Nullable TypedTerms of(Equations equations) {
    boolean plain =
        equations.states().size() == 1
            && !equations.map()
            && equations.unknowns().stream()
                .allMatch(
                    each -> !each.shared() && each.range().open() && !TAKEN.contains(each.name()));
    Equations.State state = equations.states().get(0);
    boolean abundance = !state.angle() && (state.range().open() || state.range().equals(POSITIVE));
    Optional<Expression> growth = abundance ? perUnit(state.change()) : Optional.empty();
    List<Term> terms = plain ? expand(growth.orElse(state.change())) : List.of();
    if (terms.isEmpty() || terms.stream().anyMatch(Term::known)) {
      return null;
    }
    Function<Expression, Stream<Term>> with =
        leaf -> terms.stream().filter(term -> leaf.equals(term.unknown));
    List<Product> products =
        with.apply(equations.weight()).map(term -> new Product(term.target, term.source)).toList();
    List<Rate> rates =
        equations.unknowns().stream()
            .map(each -> new Rate(each.name(), total(with.apply(each.leaf()).map(Term::target))))
            .toList();
    return new TypedTerms(
        equations, List.of(new Feature("coupling", products)), rates, growth.isPresent());
  }

  private static Factor total(Stream<Factor> factors) {
    return factors.reduce(Factor.of(0), Factor::plus);
  }

  /** A formula over the target's state, if that is a factor of each of its terms. */
  private static Optional<Expression> perUnit(Expression formula) {
    Expression.Kind kind = formula.kind;
    return switch (kind) {
      case STATE -> Optional.of(Expression.ONE);
      case SUM, NEGATIVE -> perUnit(formula.first()).map(inner -> Expression.of(kind, inner));
      case PLUS, MINUS ->
          perUnit(formula.first())
              .flatMap(
                  left -> perUnit(formula.last()).map(right -> Expression.of(kind, left, right)));
      case OVER -> perUnit(formula.first()).map(top -> Expression.of(kind, top, formula.last()));
      case TIMES ->
          perUnit(formula.first())
              .map(formula.last()::times)
              .or(() -> perUnit(formula.last()).map(formula.first()::times));
      default -> Optional.empty();
    };
  }

  /** A formula as a sum of terms. Here and below, no terms mean that it is no such sum. */
  private static List<Term> expand(Expression formula) {
    Factor whole = factor(formula).orElse(null);
    if (whole != null) {
      return List.of(
          formula.ofSource ? new Term(null, Factor.ONE, whole) : new Term(null, whole, Factor.ONE));
    }
    return switch (formula.kind) {
      case WEIGHT, UNKNOWN -> List.of(new Term(formula, Factor.ONE, Factor.ONE));
      case SUM -> overSources(expand(formula.first()));
      case NEGATIVE -> negated(expand(formula.first()));
      case PLUS -> sum(expand(formula.first()), expand(formula.last()));
      case MINUS -> sum(expand(formula.first()), negated(expand(formula.last())));
      case TIMES -> product(expand(formula.first()), expand(formula.last()));
      case OVER ->
          product(
              expand(formula.first()),
              expand(Expression.of(Expression.Kind.POWER, formula.last(), Expression.number(-1))));
      case SIN, COS -> wave(formula.kind == Expression.Kind.SIN, expand(formula.first()));
      default -> List.of();
    };
  }

  private static List<Term> overSources(List<Term> terms) {
    Predicate<Term> weighted =
        term -> term.unknown != null && term.unknown.kind == Expression.Kind.WEIGHT;
    return terms.stream().allMatch(weighted) ? terms : List.of();
  }

  private static List<Term> negated(List<Term> terms) {
    return terms.stream()
        .map(term -> new Term(term.unknown, term.target.times(-1), term.source))
        .toList();
  }

  private static List<Term> sum(List<Term> left, List<Term> right) {
    return left.isEmpty() || right.isEmpty()
        ? List.of()
        : Stream.concat(left.stream(), right.stream()).toList();
  }

  private static List<Term> product(List<Term> left, List<Term> right) {
    boolean linear = left.stream().allMatch(Term::known) || right.stream().allMatch(Term::known);
    return linear && left.size() * right.size() <= MOST_TERMS
        ? left.stream().flatMap(term -> right.stream().map(term::times)).toList()
        : List.of();
  }

  /** By the theorems for the sine and the cosine of a sum. */
  private static List<Term> wave(boolean sine, List<Term> angle) {
    Factor u = Factor.of(0);
    Factor w = Factor.of(0);
    for (Term term : angle) {
      if (term.known() && term.source.constant()) {
        u = u.plus(term.target.times(term.source));
      } else if (term.known() && term.target.constant()) {
        w = w.plus(term.target.times(term.source));
      } else {
        return List.of();
      }
    }
    if (angle.isEmpty()) {
      return angle;
    }
    return sine
        ? List.of(new Term(null, u.cos(), w.sin()), new Term(null, u.sin(), w.cos()))
        : List.of(new Term(null, u.cos(), w.cos()), new Term(null, u.sin().times(-1), w.sin()));
  }

  /** A formula of numbers and one node's state. */
  private static Optional<Factor> factor(Expression formula) {

    List<Factor> inner = formula.arguments.stream().flatMap(each -> factor(each).stream()).toList();
    if ((formula.ofSource && formula.ofTarget)
        || inner.size() < formula.arguments.size()
        || formula.kind == Expression.Kind.SUM) {
      return Optional.empty();
    }
    Factor a = inner.isEmpty() ? Factor.STATE : inner.get(0);
    Factor b = inner.isEmpty() ? Factor.STATE : inner.get(inner.size() - 1);
    return Optional.ofNullable(
        a.constant() && b.constant()
            ? Factor.of(formula.kind.of(a.number, b.number))
            : switch (formula.kind) {
              case NUMBER, KNOWN -> Factor.of(formula.value);
              case STATE, SOURCE -> Factor.STATE;
              case PLUS -> a.plus(b);
              case MINUS -> a.minus(b);
              case TIMES -> a.times(b);
              case OVER -> a.over(b);
              case POWER -> b.constant() ? a.power(b.number) : null;
              case NEGATIVE -> a.times(-1);
              case SIN -> a.sin();
              case COS -> a.cos();
              case EXP -> a.exp();
              case LOG -> a.log();
              case SQRT -> a.power(0.5);
              case TANH -> a.tanh();
              case SIGMOID -> a.times(0.5).tanh().plus(Factor.ONE).times(0.5);
              default -> null;
            });
  }

  @Override
  public String name() {
    return Formula.NAME;
  }

  @Override
  public boolean periodic() {
    return equations.states().get(0).angle();
  }

  @Override
  public boolean signed() {
    return equations.weights().lowest() < 0;
  }

  @Override
  public double lowest() {
    return logarithmic ? 0 : equations.states().get(0).range().lowest();
  }

  @Override
  public double highest() {
    return equations.states().get(0).range().highest();
  }
}
