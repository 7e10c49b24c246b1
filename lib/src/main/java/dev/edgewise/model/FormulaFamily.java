package dev.edgewise.model;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Variables;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.formula.Equations;
import dev.edgewise.formula.Expression;
import dev.edgewise.numerics.Dense;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Typed equations that are not {@link dev.edgewise.dynamics.Terms}. They are linearised about their
 * best fit.
 */
final class FormulaFamily extends Family {
  private final Formula model;
  private final Equations equations;

  FormulaFamily(Formula model) {
    super(model);
    this.model = model;
    equations = model.equations();
  }

  static Defaults defaults(Equations equations) {
    double largest = equations.weights().highest();
    return new Defaults(
        equations.directed(),
        500,
        Double.isFinite(largest) ? largest : Double.NaN,
        Descent.STEPWISE);
  }

  @Override
  public @Nullable String obstacle(Use use) {
    String more =
        equations.states().size() > 1
            ? "these equations have several states for a node"
            : equations.parts(Expression.Kind.TIME).isEmpty()
                ? null
                : "these equations depend on the time";
    return switch (use) {
      case STEPS, SQUARES -> more;
      case SIMULATION ->
          equations.unknowns().stream()
              .filter(each -> !each.range().finite())
              .findFirst()
              .map(each -> each.leaf() + " has neither a value nor a finite range")
              .orElse(null);
      case LINEARISATION -> null;
      case VARIABLES -> equations.recorded() > 1 ? null : "these equations have one recorded state";
      case REGRESSION, PATH, SUBJECTS ->
          "these equations are not a sum of terms, each with one weight or one unbounded unknown of"
              + " a node";
      case SOLVER -> "the solver of these equations is chosen from the data";
      case INPUT_EDGES -> "the equations say how an input acts";
      default -> super.obstacle(use);
    };
  }

  @Override
  public Defaults defaults() {
    return defaults(equations);
  }

  @Override
  public Set<Check> checks() {
    return Set.of(Check.COPIES, Check.AUTOCORRELATION, Check.POOR_PREDICTION);
  }

  @Override
  public String sampler() {
    return "ensemble";
  }

  @Override
  public String usualMethod() {
    return sampler();
  }

  @Override
  public double[] learnt() {
    return model.learnt();
  }

  @Override
  public Dynamics withLearnt(List<Double> learnt) {
    if (obstacle(Use.STEPS) != null || !equations.inputs().isEmpty()) {
      throw new IllegalStateException(
          "One row does not give the next under equations with hidden states, inputs or the time");
    }
    return model.with(learnt.stream().mapToDouble(x -> x).toArray());
  }

  @Override
  public Formula formula() {
    return model;
  }

  @Override
  public Equations typed() {
    return equations;
  }

  @Override
  public String parameterOf(Equations.Unknown unknown) {
    return unknown.stored();
  }

  @Override
  public double[][] simulatedConstants(int nodes) {
    return Dense.matrix(equations.unknowns().size(), nodes, model::constant);
  }

  @Override
  public Dynamics withConstants(double[][] constants) {
    Formula.Values fitted = Objects.requireNonNull(model.values());
    return new Formula(equations, model.step(), fitted.with(fitted.weights(), constants));
  }

  @Override
  public int stateSize(int nodes) {
    return equations.states().size() * nodes
        + (equations.parts(Expression.Kind.TIME).isEmpty() ? 0 : 1);
  }

  /** Of several recorded states each has a range of its own, within which the force keeps it. */
  @Override
  public double disturbed(double state, double noise) {
    return equations.recorded() > 1 ? state + noise : super.disturbed(state, noise);
  }

  @Override
  public @Nullable Variables variables(Dataset data) {
    return null;
  }

  @Override
  public BitSet covariates(BitSet inputs) {
    return new BitSet();
  }

  @Override
  public double usualStep() {
    return equations.map() ? model.step() : super.usualStep();
  }

  @Override
  public double lowest() {
    return equations.states().get(0).range().lowest();
  }

  @Override
  public double highest() {
    return equations.states().get(0).range().highest();
  }

  @Override
  public String driverAdvice(@Nullable String flag) {
    return "If it was measured, name it with --inputs and put it in the equations";
  }

  @Override
  public String smoothAdvice() {
    return "the equations";
  }
}
