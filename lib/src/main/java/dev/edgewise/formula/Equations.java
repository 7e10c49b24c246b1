package dev.edgewise.formula;

import java.io.Serializable;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The equations that a user typed, as docs/equations.md defines them.
 *
 * @param states the recorded ones first, each kind in the order of their equations
 * @param weights from zero or from minus its highest
 * @param map whether they give the next row, and not a rate
 */
public record Equations(
    String text,
    List<State> states,
    List<Unknown> unknowns,
    List<String> inputs,
    Expression weight,
    Range weights,
    boolean directed,
    boolean map)
    implements Serializable {

  /** Either end may be infinite. */
  public record Range(double lowest, double highest) implements Serializable {
    static final Range ALL = new Range(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);

    public double clip(double value) {
      return Math.max(lowest, Math.min(highest, value));
    }

    public boolean finite() {
      return Double.isFinite(highest - lowest);
    }

    public boolean open() {
      return equals(ALL);
    }

    /** A value of a usual size, for a share from 0 to 1. */
    public double guess(double share) {
      double size = Math.pow(10, share - 0.5);
      if (!finite()) {
        return lowest >= 0 ? lowest + size : highest <= 0 ? highest - size : clip(size);
      }
      return lowest > 0
          ? lowest * Math.pow(highest / lowest, share)
          : lowest + share * (highest - lowest);
    }
  }

  /** The change is the rate; or for a map, the next value less this one. */
  public record State(
      Expression leaf, Expression change, Range range, boolean hidden, boolean angle)
      implements Serializable {}

  /** A constant that is inferred. */
  public record Unknown(Expression leaf, Range range) implements Serializable {
    /** One that all nodes share, of a model that was not typed. */
    public static Unknown ofAllNodes(String name, double lowest, double highest) {
      return new Unknown(
          new Expression(Expression.Kind.UNKNOWN, name, 0, 0), new Range(lowest, highest));
    }

    /** Likewise one that each node has, without a range. */
    public static Unknown ofEachNode(String name) {
      return new Unknown(new Expression(Expression.Kind.UNKNOWN, name + "_i", 0, 0), Range.ALL);
    }

    public boolean shared() {
      return !leaf.ofTarget;
    }

    /** Without the _i of one that each node has. */
    public String name() {
      return leaf.toString().replaceFirst("_i$", "");
    }

    /** Its name among the parameters of a draw, where no other has it. */
    public String stored() {
      return "constant " + name();
    }
  }

  /** The inputs are the names of the columns that the text may use. */
  public static Equations parse(String text, List<String> inputs) {
    return new Statements(text, inputs).equations();
  }

  public int recorded() {
    return (int) states.stream().filter(state -> !state.hidden).count();
  }

  public List<Expression> changes() {
    return states.stream().map(State::change).toList();
  }

  /** The derivative of each change. */
  public List<Expression> slopes(Expression by) {
    return states.stream().map(state -> state.change.slope(by)).toList();
  }

  /** The distinct parts of some kind, in all equations. */
  public List<Expression> parts(Expression.Kind kind) {
    Stream<Expression> all = changes().stream().flatMap(Expression::parts);
    return all.filter(part -> part.kind == kind).distinct().toList();
  }

  /** On one line, without the comments. */
  public String written() {
    return Line.split(text).stream()
        .map(Line::text)
        .collect(Collectors.joining("; ", "The equations are: ", "."));
  }

  /** What is inferred, so that a misspelt name shows. */
  public String summary() {
    StringJoiner listed = new StringJoiner(", ", "The unknowns are ", ".");
    listed.add(weight + " (the network)");
    for (Unknown each : unknowns) {
      listed.add(each.leaf + (each.shared() ? " (shared by all nodes)" : " (one for each node)"));
    }
    return listed.toString();
  }
}
