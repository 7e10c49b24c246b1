package dev.edgewise.dynamics;

import ai.djl.ndarray.NDArray;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A function of one node's state, built up from {@link #STATE} and numbers. It is a formula and not
 * code, so Edgewise can differentiate it, and can evaluate it on arrays and on tensors alike.
 */
public final class Factor implements Serializable {
  private static final long serialVersionUID = 1L;

  /** The state itself. */
  public static final Factor STATE = new Factor(Operation.STATE, 0);

  public static final Factor ONE = of(1);

  enum Operation {
    NUMBER,
    STATE,
    SUM,
    PRODUCT,
    POWER,
    SIN,
    COS,
    EXP,
    LOG,
    TANH
  }

  final Operation operation;

  /** A number's value, or a power's exponent. */
  final double number;

  /** A number, if there is one, comes first. */
  final List<Factor> arguments;

  private final String formula;

  private Factor(Operation operation, double number, Factor... arguments) {
    this.operation = operation;
    this.number = number;
    this.arguments = List.of(arguments);
    formula =
        switch (operation) {
          case NUMBER -> Double.toString(number);
          case STATE -> "x";
          case SUM -> "(" + arguments[0] + " + " + arguments[1] + ")";
          case PRODUCT -> "(" + arguments[0] + " * " + arguments[1] + ")";
          case POWER -> arguments[0] + "^" + number;
          default -> operation.name().toLowerCase(Locale.ROOT) + "(" + arguments[0] + ")";
        };
  }

  /** A number that does not depend on the state. */
  public static Factor of(double number) {
    // Adding zero turns −0.0 into 0.0.
    return new Factor(Operation.NUMBER, number + 0.0);
  }

  public Factor plus(Factor other) {
    if (other.constant()) {
      return constant() ? of(number + other.number) : other.plus(this);
    }
    return constant() && number == 0 ? other : new Factor(Operation.SUM, 0, this, other);
  }

  public Factor minus(Factor other) {
    return plus(other.times(-1));
  }

  public Factor times(double scale) {
    return of(scale).times(this);
  }

  public Factor times(Factor other) {
    if (other.constant()) {
      return constant() ? of(number * other.number) : other.times(this);
    } else if (constant() && (number == 0 || number == 1)) {
      return number == 0 ? this : other;
    } else if (constant()
        && other.operation == Operation.PRODUCT
        && other.arguments.get(0).constant()) {
      return other.arguments.get(1).times(number * other.arguments.get(0).number);
    }
    return new Factor(Operation.PRODUCT, 0, this, other);
  }

  public Factor over(Factor other) {
    return times(other.power(-1));
  }

  public Factor power(double exponent) {
    return exponent == 0 ? ONE : exponent == 1 ? this : new Factor(Operation.POWER, exponent, this);
  }

  public Factor sin() {
    return new Factor(Operation.SIN, 0, this);
  }

  public Factor cos() {
    return new Factor(Operation.COS, 0, this);
  }

  public Factor exp() {
    return new Factor(Operation.EXP, 0, this);
  }

  public Factor log() {
    return new Factor(Operation.LOG, 0, this);
  }

  public Factor tanh() {
    return new Factor(Operation.TANH, 0, this);
  }

  boolean constant() {
    return operation == Operation.NUMBER;
  }

  /** The derivative of some order with respect to the state. */
  Factor slope(int order) {
    return order == 0 ? this : slope().slope(order - 1);
  }

  Factor slope() {
    if (arguments.isEmpty()) {
      return of(constant() ? 0 : 1);
    }
    Factor inner = arguments.get(0);
    return switch (operation) {
      case SUM -> inner.slope().plus(arguments.get(1).slope());
      case PRODUCT ->
          inner.slope().times(arguments.get(1)).plus(inner.times(arguments.get(1).slope()));
      case POWER -> inner.slope().times(number).times(inner.power(number - 1));
      case SIN -> inner.slope().times(inner.cos());
      case COS -> inner.slope().times(-1).times(inner.sin());
      case EXP -> inner.slope().times(this);
      case LOG -> inner.slope().over(inner);
      default -> inner.slope().times(ONE.minus(times(this)));
    };
  }

  /** This function of another one. */
  Factor after(Factor inner) {
    Factor[] parts = arguments.stream().map(each -> each.after(inner)).toArray(Factor[]::new);
    return operation == Operation.STATE ? inner : new Factor(operation, number, parts);
  }

  /** The value on a tensor of states. {@code known} holds what has been computed from the same. */
  NDArray on(NDArray state, Map<Factor, NDArray> known) {
    NDArray value = known.get(this);
    if (value == null) {
      value =
          arguments.isEmpty()
              ? (constant() ? state.zerosLike().add(number) : state)
              : appliedTo(arguments.get(arguments.size() - 1).on(state, known), state, known);
      known.put(this, value);
    }
    return value;
  }

  /** This factor times a tensor. */
  NDArray scale(NDArray other, NDArray state, Map<Factor, NDArray> known) {
    return !constant() ? on(state, known).mul(other) : number == 1 ? other : other.mul(number);
  }

  private NDArray appliedTo(NDArray last, NDArray state, Map<Factor, NDArray> known) {
    Factor first = arguments.get(0);
    return switch (operation) {
      case SUM -> first.constant() ? last.add(first.number) : last.add(first.on(state, known));
      case PRODUCT -> first.scale(last, state, known);
      case POWER -> last.pow(number);
      case SIN -> last.sin();
      case COS -> last.cos();
      case EXP -> last.exp();
      case LOG -> last.log();
      default -> last.tanh();
    };
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Factor factor && formula.equals(factor.formula);
  }

  @Override
  public int hashCode() {
    return formula.hashCode();
  }

  @Override
  public String toString() {
    return formula;
  }
}
