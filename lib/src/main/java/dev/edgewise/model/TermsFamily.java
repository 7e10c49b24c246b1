package dev.edgewise.model;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Expansion;
import dev.edgewise.dynamics.LogCoordinates;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.dynamics.TypedTerms;
import dev.edgewise.formula.Equations;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Models that are linear in their weights and rates, under normal errors. */
final class TermsFamily extends Family {
  private final Terms terms;

  TermsFamily(Terms terms) {
    super(terms);
    this.terms = terms;
  }

  @Override
  public @Nullable String obstacle(Use use) {
    return use == Use.REGRESSION || use == Use.PATH ? null : super.obstacle(use);
  }

  @Override
  public @Nullable Equations typed() {
    return terms instanceof TypedTerms typed ? typed.equations() : null;
  }

  @Override
  public Defaults defaults() {
    Equations typed = typed();
    return typed != null
        ? FormulaFamily.defaults(typed)
        : terms.periodic()
            ? super.defaults()
            : new Defaults(false, super.defaults().largestWhole(), Double.NaN, Descent.STEPWISE);
  }

  /** The causes of echoes are tested directly. */
  @Override
  public Set<Check> checks() {
    return Set.of(
        Check.COPIES,
        Check.COUNTS,
        Check.CONSTANT_SUM,
        Check.UNEXPLAINED,
        Check.AUTOCORRELATION,
        Check.POOR_PREDICTION,
        Check.UNEQUAL_NOISE);
  }

  @Override
  public Dynamics additive() {
    return terms.logarithmic() ? new LogCoordinates(terms, 0) : terms;
  }

  @Override
  public List<String> automaticMethods() {
    return List.of(usualMethod(), sampler());
  }

  @Override
  public Terms rough() {
    return terms;
  }

  @Override
  public Terms terms() {
    return terms;
  }

  @Override
  public List<String> rateNames() {
    return terms.rates().stream().map(Terms.Rate::name).toList();
  }

  @Override
  public UnaryOperator<double[]> firstRate(int nodes) {
    Expansion.Values factors = Expansion.of(terms).values(nodes, 0);
    return state -> {
      factors.at().accept(state);
      return factors.own()[0];
    };
  }

  @Override
  public double lowest() {
    return terms.lowest();
  }

  @Override
  public double highest() {
    return terms.highest();
  }

  @Override
  public double disturbed(double state, double noise) {
    return terms.logarithmic()
        ? super.disturbed(state * Math.exp(noise), 0)
        : super.disturbed(state, noise);
  }
}
