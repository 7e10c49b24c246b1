package dev.edgewise.dynamics;

import dev.edgewise.formula.Equations;
import dev.edgewise.formula.Expression;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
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
    Term scaled(double by) {
      return new Term(unknown, target.times(by), source);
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
    List<Term> terms = plain ? expand(growth.orElse(state.change())).orElse(List.of()) : List.of();
    if (terms.isEmpty() || terms.stream().anyMatch(term -> term.unknown == null)) {
      return null;
    }
    Function<Expression, Stream<Term>> with =
        leaf -> terms.stream().filter(term -> leaf.equals(term.unknown));
    return new TypedTerms(
        equations,
        List.of(
            new Feature(
                "coupling",
                with.apply(equations.weight())
                    .map(term -> new Product(term.target, term.source))
                    .toList())),
        equations.unknowns().stream()
            .map(
                each ->
                    new Rate(
                        each.name(),
                        with.apply(each.leaf())
                            .map(Term::target)
                            .reduce(Factor.of(0), Factor::plus)))
            .toList(),
        growth.isPresent());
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

  private static Optional<List<Term>> expand(Expression formula) {
    Optional<Factor> whole = factor(formula);
    if (whole.isPresent()) {
      return Optional.of(
          List.of(
              formula.ofSource
                  ? new Term(null, Factor.ONE, whole.get())
                  : new Term(null, whole.get(), Factor.ONE)));
    }
    return switch (formula.kind) {
      case WEIGHT, UNKNOWN -> Optional.of(List.of(new Term(formula, Factor.ONE, Factor.ONE)));
      case SUM ->
          expand(formula.first())
              .filter(
                  terms ->
                      terms.stream()
                          .allMatch(
                              term ->
                                  term.unknown != null
                                      && term.unknown.kind == Expression.Kind.WEIGHT));
      case NEGATIVE ->
          expand(formula.first())
              .map(terms -> terms.stream().map(term -> term.scaled(-1)).toList());
      case PLUS, MINUS ->
          expand(formula.first())
              .flatMap(
                  left ->
                      expand(formula.last())
                          .map(
                              right ->
                                  Stream.concat(
                                          left.stream(),
                                          right.stream()
                                              .map(
                                                  term ->
                                                      term.scaled(
                                                          formula.kind == Expression.Kind.PLUS
                                                              ? 1
                                                              : -1)))
                                      .toList()));
      case TIMES -> product(formula.first(), formula.last());
      case OVER ->
          product(
              formula.first(),
              Expression.of(Expression.Kind.POWER, formula.last(), Expression.number(-1)));
      case SIN, COS -> wave(formula.kind == Expression.Kind.SIN, formula.first());
      default -> Optional.empty();
    };
  }

  private static Optional<List<Term>> product(Expression one, Expression other) {
    return expand(one)
        .flatMap(
            left ->
                expand(other)
                    .filter(
                        right ->
                            left.size() * right.size() <= MOST_TERMS
                                && Stream.of(left, right).anyMatch(TypedTerms::known))
                    .map(
                        right ->
                            left.stream()
                                .flatMap(
                                    a ->
                                        right.stream()
                                            .map(
                                                b ->
                                                    new Term(
                                                        a.unknown != null ? a.unknown : b.unknown,
                                                        a.target.times(b.target),
                                                        a.source.times(b.source))))
                                .toList()));
  }

  private static boolean known(List<Term> terms) {
    return terms.stream().allMatch(term -> term.unknown == null);
  }

  /** By the theorems for the sine and the cosine of a sum. */
  private static Optional<List<Term>> wave(boolean sine, Expression angle) {
    return expand(angle)
        .filter(
            terms ->
                known(terms)
                    && terms.stream()
                        .allMatch(term -> term.target.constant() || term.source.constant()))
        .map(
            terms -> {
              Function<Boolean, Factor> part =
                  ofTarget ->
                      terms.stream()
                          .filter(term -> term.source.constant() == ofTarget)
                          .map(term -> term.target.times(term.source))
                          .reduce(Factor.of(0), Factor::plus);
              Factor u = part.apply(true);
              Factor w = part.apply(false);
              return sine
                  ? List.of(new Term(null, u.cos(), w.sin()), new Term(null, u.sin(), w.cos()))
                  : List.of(
                      new Term(null, u.cos(), w.cos()), new Term(null, u.sin().times(-1), w.sin()));
            });
  }

  /** A formula of numbers and one node's state. */
  private static Optional<Factor> factor(Expression formula) {
    if (formula.ofSource && formula.ofTarget) {
      return Optional.empty();
    }
    List<Factor> inner = formula.arguments.stream().flatMap(each -> factor(each).stream()).toList();
    if (inner.size() < formula.arguments.size() || formula.kind == Expression.Kind.SUM) {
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
