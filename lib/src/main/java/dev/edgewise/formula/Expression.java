package dev.edgewise.formula;

import java.io.Serializable;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A formula as a tree, which never changes. Equal trees are equal. */
public final class Expression implements Serializable {
  private static final long serialVersionUID = 1L;
  public static final Expression ZERO = number(0);
  public static final Expression ONE = number(1);

  /**
   * What a node of the tree is. A leaf's index is its place in the list that {@link Equations} has
   * of its kind.
   */
  public enum Kind {
    NUMBER,
    /** A constant that was given a name and a value. */
    KNOWN,
    /** A state of the target. */
    STATE,
    /** A state of the source. */
    SOURCE,
    WEIGHT,
    UNKNOWN,
    INPUT,
    TIME,
    /** Over the sources. */
    SUM,
    PLUS,
    MINUS,
    TIMES,
    OVER,
    POWER,
    MIN,
    MAX,
    /** a·log b, which is zero where a is. */
    TIMES_LOG,
    NEGATIVE,
    SIGN,
    SIN,
    COS,
    TAN,
    EXP,
    LOG,
    SQRT,
    ABS,
    TANH,
    SIGMOID;

    /** For an operation. One of a single argument ignores b. */
    public double of(double a, double b) {
      return switch (this) {
        case PLUS -> a + b;
        case MINUS -> a - b;
        case TIMES -> a * b;
        case OVER -> a / b;
        case POWER -> b == 3 ? a * a * a : Math.pow(a, b);
        case MIN -> Math.min(a, b);
        case MAX -> Math.max(a, b);
        case TIMES_LOG -> a == 0 ? 0 : a * Math.log(b);
        case NEGATIVE -> -a;
        case SIGN -> Math.signum(a);
        case SIN -> Math.sin(a);
        case COS -> Math.cos(a);
        case TAN -> Math.tan(a);
        case EXP -> Math.exp(a);
        case LOG -> Math.log(a);
        case SQRT -> Math.sqrt(a);
        case ABS -> Math.abs(a);
        case TANH -> Math.tanh(a);
        case SIGMOID -> 1 / (1 + Math.exp(-a));
        default -> throw new IllegalStateException(this + " is no operation");
      };
    }
  }

  public final Kind kind;
  public final int index;

  /** Of a number or a known constant. */
  public final double value;

  public final List<Expression> arguments;

  /** Whether its value depends on the target, and on the source. */
  public final boolean ofTarget;

  public final boolean ofSource;
  private final String name;
  private final int hash;

  Expression(Kind kind, String name, int index, double value, Expression... arguments) {
    this.kind = kind;
    this.name = name;
    this.index = index;
    this.value = value;
    this.arguments = List.of(arguments);
    ofTarget =
        kind == Kind.STATE
            || kind == Kind.WEIGHT
            || kind == Kind.SUM
            || (kind == Kind.UNKNOWN && name.endsWith("_i"))
            || this.arguments.stream().anyMatch(each -> each.ofTarget);
    ofSource =
        kind == Kind.SOURCE
            || kind == Kind.WEIGHT
            || (kind != Kind.SUM && this.arguments.stream().anyMatch(each -> each.ofSource));
    hash = Objects.hash(kind.name(), name, value, this.arguments);
  }

  public static Expression number(double value) {
    return new Expression(Kind.NUMBER, "", 0, value + 0.0);
  }

  /** Just as it is written. The methods of arithmetic below leave out zeros and ones. */
  public static Expression of(Kind kind, Expression... arguments) {
    return new Expression(kind, "", 0, 0, arguments);
  }

  public Expression first() {
    return arguments.get(0);
  }

  public Expression last() {
    return arguments.get(arguments.size() - 1);
  }

  public boolean isZero() {
    return equals(ZERO);
  }

  public Expression plus(Expression other) {
    return isZero() ? other : other.isZero() ? this : of(Kind.PLUS, this, other);
  }

  public Expression minus(Expression other) {
    return other.isZero() ? this : of(Kind.MINUS, this, other);
  }

  public Expression times(Expression other) {
    return isZero() || other.equals(ONE)
        ? this
        : other.isZero() || equals(ONE) ? other : of(Kind.TIMES, this, other);
  }

  private Expression over(Expression other) {
    return isZero() ? this : of(Kind.OVER, this, other);
  }

  /** Itself and all its parts, the innermost first. */
  public Stream<Expression> parts() {
    List<Expression> parts = new ArrayList<>();
    collect(parts);
    return parts.stream().distinct();
  }

  private void collect(List<Expression> parts) {
    arguments.forEach(each -> each.collect(parts));
    parts.add(this);
  }

  public boolean has(Kind wanted) {
    return kind == wanted || arguments.stream().anyMatch(each -> each.has(wanted));
  }

  /** Whether it is surely zero for a source that has no edge. */
  public boolean needsEdge() {
    return switch (kind) {
      case WEIGHT -> true;
      case TIMES -> first().needsEdge() || last().needsEdge();
      case PLUS, MINUS -> first().needsEdge() && last().needsEdge();
      case OVER, NEGATIVE, SIN, TANH, ABS -> first().needsEdge();
      default -> false;
    };
  }

  /** The derivative by a part, wherever that occurs. By the weight, it is that for one source. */
  public Expression slope(Expression by) {
    if (equals(by) || arguments.isEmpty()) {
      return equals(by) ? ONE : ZERO;
    }
    Expression a = first();
    Expression b = last();
    Expression da = a.slope(by);
    Expression db = arguments.size() > 1 ? b.slope(by) : ZERO;
    if (da.isZero() && db.isZero()) {
      return ZERO;
    }
    return switch (kind) {
      case SUM -> by.kind == Kind.WEIGHT ? da : of(Kind.SUM, da);
      case PLUS -> da.plus(db);
      case MINUS -> da.minus(db);
      case TIMES -> da.times(b).plus(a.times(db));
      case OVER -> da.minus(times(db)).over(b);
      case POWER ->
          da.times(b)
              .times(of(Kind.POWER, a, b.minus(ONE)))
              .plus(db.times(of(Kind.TIMES_LOG, this, a)));
      case MIN, MAX ->
          da.plus(db)
              .plus(da.minus(db).times(of(Kind.SIGN, kind == Kind.MAX ? a.minus(b) : b.minus(a))))
              .over(number(2));
      case NEGATIVE -> of(Kind.NEGATIVE, da);
      case SIN -> da.times(of(Kind.COS, a));
      case COS -> ZERO.minus(da.times(of(Kind.SIN, a)));
      case TAN -> da.times(ONE.plus(times(this)));
      case EXP -> da.times(this);
      case LOG -> da.over(a);
      case SQRT -> da.over(plus(this));
      case ABS -> da.times(of(Kind.SIGN, a));
      case TANH -> da.times(ONE.minus(times(this)));
      case SIGMOID -> da.times(times(ONE.minus(this)));
      default -> throw new IllegalStateException("No user can write " + kind);
    };
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Expression that
        && hash == that.hash
        && kind == that.kind
        && name.equals(that.name)
        && Double.compare(value, that.value) == 0
        && arguments.equals(that.arguments);
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    return switch (kind) {
      case NUMBER -> BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
      case KNOWN, STATE, SOURCE, WEIGHT, UNKNOWN, INPUT, TIME -> name;
      case PLUS -> infix(" + ");
      case MINUS -> infix(" - ");
      case TIMES -> infix(" * ");
      case OVER -> infix(" / ");
      case POWER -> infix("^");
      case NEGATIVE -> "-" + first().bracketed();
      default ->
          arguments.stream()
              .map(Expression::toString)
              .collect(Collectors.joining(", ", kind.name().toLowerCase(Locale.ROOT) + "(", ")"));
    };
  }

  private String infix(String sign) {
    return first().bracketed() + sign + last().bracketed();
  }

  private String bracketed() {
    return arguments.size() > 1 || kind == Kind.NEGATIVE ? "(" + this + ")" : toString();
  }
}
