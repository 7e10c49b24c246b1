package dev.edgewise.formula;

import dev.edgewise.InputException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.ObjectUtils;
import org.jspecify.annotations.Nullable;

/** Reads the statements of some {@link Equations}, and knows what each name in them means. */
final class Statements {
  static final int LONGEST = 4000;
  static final String NAME = "\\p{L}[\\p{L}\\d_]*";
  static final String NUMBER = "(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d+)?";
  private static final int MOST_STATES = 8;
  private static final int MOST_UNKNOWNS = 30;
  private static final String END = "\\s*([+-]?(?:" + NUMBER + "|inf))\\s*";
  private static final Pattern EQUATION =
      Pattern.compile(
          "(?:(" + NAME + ")\\s*'|next\\s+(" + NAME + ")|d(" + NAME + ")\\s*/\\s*dt)\\s*=");
  private static final Pattern RANGE =
      Pattern.compile("(" + NAME + ")\\s+in\\s*\\[" + END + "," + END + "]");
  private static final Pattern VALUE =
      Pattern.compile("(" + NAME + ")\\s*=\\s*([+-]?" + NUMBER + ")");
  private static final Pattern MARK = Pattern.compile("(hidden|angle)\\s+([\\p{L}\\d_,\\s]+)");

  /** An equation, whose formula starts at some place. */
  private record Written(Line line, int place, boolean map) {}

  private final String text;
  private final List<String> inputs;
  private final Map<String, Written> equations = new LinkedHashMap<>();
  private final Map<String, Equations.Range> ranges = new HashMap<>();
  private final Map<String, Double> values = new HashMap<>();
  private final Map<String, Line> declared = new LinkedHashMap<>();
  private final Map<String, Line> hidden = new LinkedHashMap<>();
  private final Map<String, Line> angles = new LinkedHashMap<>();
  private final Map<String, Expression> leaves = new LinkedHashMap<>();
  private final List<Equations.Unknown> unknowns = new ArrayList<>();
  private final List<String> used = new ArrayList<>();
  private final List<String> states;
  private @Nullable Expression weight;
  private boolean directed = true;

  Statements(String text, List<String> inputs) {
    if (text.length() > LONGEST) {
      throw new InputException("The equations are over the limit of " + LONGEST + " characters");
    }
    this.text = text;
    this.inputs = inputs;
    Line.split(text).forEach(this::read);
    states = equations.keySet().stream().sorted(Comparator.comparing(hidden::containsKey)).toList();
  }

  private void read(Line line) {
    Matcher equation = EQUATION.matcher(line.text());
    Matcher range = RANGE.matcher(line.text());
    Matcher value = VALUE.matcher(line.text());
    Matcher mark = MARK.matcher(line.text());
    if (equation.lookingAt()) {
      String name =
          ObjectUtils.firstNonNull(equation.group(1), equation.group(2), equation.group(3))
              .replaceFirst("_i$", "");
      if (equations.put(name, new Written(line, equation.end(), equation.group(2) != null))
          != null) {
        throw line.fault(0, name + " has an equation already");
      }
    } else if (range.matches()) {
      double lowest = Double.parseDouble(range.group(2).replace("inf", "Infinity"));
      double highest = Double.parseDouble(range.group(3).replace("inf", "Infinity"));
      if (lowest >= highest) {
        throw line.fault(range.start(2), "a range must start below its end");
      }
      ranges.put(declare(line, range.group(1)), new Equations.Range(lowest + 0.0, highest));
    } else if (value.matches()) {
      values.put(
          declare(line, value.group(1)),
          FormulaParser.number(value.group(2), line, value.start(2)));
    } else if (mark.matches()) {
      Pattern.compile("[,\\s]+")
          .splitAsStream(mark.group(2))
          .forEach(name -> (mark.group(1).equals("hidden") ? hidden : angles).put(name, line));
    } else if (line.text().equals("undirected")) {
      directed = false;
    } else {
      throw line.fault(
          0,
          line.text().contains("''")
              ? "write a second order as two equations: x' = v, and v' = ..."
              : "this is none of: x' = formula, next x = formula, name = number, name in [low,"
                  + " high], hidden x, angle x, undirected");
    }
  }

  private String declare(Line line, String name) {
    if (declared.put(name, line) != null) {
      throw line.fault(0, name + " has a range or a value already");
    }
    return name;
  }

  /** What a name means at some place. */
  Expression leaf(String name, Line line, int place) {
    return leaves.computeIfAbsent(name, added -> meaning(name, line, place));
  }

  private Expression meaning(String name, Line line, int place) {
    String stem = name.replaceFirst("_[ij]$", "");
    if (inputs.contains(name) && !states.contains(name)) {
      used.add(name);
      return new Expression(Expression.Kind.INPUT, name, used.size() - 1, 0);
    } else if (states.contains(stem)) {
      return name.endsWith("_j")
          ? new Expression(Expression.Kind.SOURCE, name, states.indexOf(stem), 0)
          : new Expression(Expression.Kind.STATE, stem, states.indexOf(stem), 0);
    } else if (name.endsWith("_ij")) {
      if (weight != null || values.containsKey(name)) {
        throw line.fault(place, "the equations may have one network, whose weights are unknown");
      }
      weight = new Expression(Expression.Kind.WEIGHT, name, 0, 0);
      return weight;
    } else if (name.endsWith("_ji")) {
      throw line.fault(place, "the weight of j on i ends in _ij");
    } else if (name.endsWith("_j")) {
      throw line.fault(
          place,
          name + " is not a state of a source, and nothing else of one may be used",
          name,
          states.stream().map(state -> state + "_j").toList());
    } else if (values.containsKey(name) || name.equals("pi")) {
      return new Expression(Expression.Kind.KNOWN, name, 0, values.getOrDefault(name, Math.PI));
    } else if (name.equals("t")) {
      return new Expression(Expression.Kind.TIME, name, 0, 0);
    } else if (unknowns.size() == MOST_UNKNOWNS) {
      throw line.fault(
          place, "the equations may have up to " + MOST_UNKNOWNS + " unknown constants");
    } else if (unknowns.stream().anyMatch(other -> other.name().equals(stem))) {
      throw line.fault(
          place, stem + " is written both with _i, for each node, and without, for all");
    }
    Expression leaf = new Expression(Expression.Kind.UNKNOWN, name, unknowns.size(), 0);
    unknowns.add(new Equations.Unknown(leaf, ranges.getOrDefault(name, Equations.Range.ALL)));
    return leaf;
  }

  Equations equations() {
    if (states.isEmpty() || states.size() > MOST_STATES || hidden.keySet().containsAll(states)) {
      throw new InputException(
          "The equations need from 1 to "
              + MOST_STATES
              + " lines such as x' = formula, with some state that is not hidden");
    }
    Written first = equations.values().iterator().next();
    List<Equations.State> all = states.stream().map(name -> state(name, first.map)).toList();

    if (weight == null) {
      throw first.line.fault(
          0,
          "there is no network to infer. Write its weights as in sum(A_ij * "
              + states.get(0)
              + "_j)");
    }
    declared.forEach(
        (name, line) -> {
          if (!leaves.containsKey(name)) {
            throw line.fault(0, name + " is in no equation", name, leaves.keySet());
          }
          if (values.containsKey(name) && leaves.get(name).kind != Expression.Kind.KNOWN) {
            throw line.fault(0, name + " is no constant, and cannot be given a value");
          }
        });
    hidden.forEach(this::requireState);
    angles.forEach(this::requireState);
    Equations.Range weights = ranges.getOrDefault(weight.toString(), Equations.Range.ALL);
    if (weights.lowest() != 0 && weights.lowest() != -weights.highest()) {
      throw declared
          .getOrDefault(weight.toString(), first.line)
          .fault(
              0,
              "the weights' range must be [0, b] or [-b, b]. For weights below zero, put a minus in"
                  + " the equation");
    }
    return new Equations(
        text, all, List.copyOf(unknowns), List.copyOf(used), weight, weights, directed, first.map);
  }

  private void requireState(String name, Line line) {
    if (!states.contains(name)) {
      throw line.fault(0, name + " has no equation", name, states);
    }
  }

  private Equations.State state(String name, boolean map) {
    Written written = Objects.requireNonNull(equations.get(name));
    Expression leaf = leaf(name, written.line, 0);
    if (written.map != map) {
      throw written.line.fault(0, "either all equations give a rate, or all give the next row");
    } else if (leaf.kind != Expression.Kind.STATE) {
      throw written.line.fault(0, "this cannot be the name of a state");
    }
    Expression formula = new FormulaParser(written.line, written.place, this).whole();
    return new Equations.State(
        leaf,
        map ? formula.minus(leaf) : formula,
        ranges.getOrDefault(name, Equations.Range.ALL),
        hidden.containsKey(name),
        angles.containsKey(name));
  }
}
