package dev.edgewise.jobs.read.array;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.jobs.read.file.Selection;
import dev.edgewise.jobs.read.table.Preview;
import dev.edgewise.numerics.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which axis of an array is which: by the user's word, by their names, by the vectors beside it, or
 * as is usual.
 */
final class Axes {
  /** Several axes may be nodes, as on a grid, and several may be series. */
  enum Role {
    SERIES(
        "series|trials?|epochs?|subjects?|runs?|members?|ensemble|realizations?|replicates?|batch|sweeps?"),
    TIME("t|times?"),
    NODE(
        "nodes?|channels?|stations?|variables?|regions?|lat|latitude|lon|longitude|x|y|z|lev|level|depth");

    private final String names;

    Role(String names) {
      this.names = "(?i)" + names;
    }

    static @Nullable Role named(String name) {
      return Arrays.stream(values())
          .filter(role -> name.matches(role.names))
          .findFirst()
          .orElse(null);
    }
  }

  /**
   * With fewer times than this, and more nodes than times, an array may well be the other way
   * round.
   */
  private static final int FEW_TIMES = 200;

  /** So short a vector may be of temperatures, which are called T too. */
  private static final int FEW_STEPS = 8;

  private static final int LINES_SAMPLED = 400;

  private final Contents contents;
  private final Beside beside;
  private final List<StoredArray> parts;
  private final int[] lengths;

  Axes(Beside beside, List<StoredArray> parts) {
    contents = beside.contents();
    this.beside = beside;
    this.parts = parts;

    lengths = parts.get(0).axes();
  }

  static String written(List<Role> roles) {
    return roles.stream()
        .map(role -> role.name().toLowerCase(Locale.ROOT))
        .collect(Collectors.joining(","));
  }

  /** A role for each axis that is longer than one. The values are those of the first part. */
  List<Role> roles(Selection selection, Values values) {
    if (!selection.axes().isEmpty()) {
      return given(selection.axes());
    } else if (selection.transpose() && lengths.length <= 3) {
      return order(lengths.length - 1, lengths.length - 2);
    }
    List<Role> named = named();
    if (!named.isEmpty()) {
      return named;
    } else if (lengths.length > 3) {
      throw unclear("it has " + lengths.length + " axes", List.of());
    }
    int usual = lengths.length - 2;
    List<int[]> shapes = parts.stream().map(StoredArray::axes).toList();
    int[] varying =
        axes(
            d ->
                shapes.stream()
                    .anyMatch(own -> own.length != lengths.length || own[d] != lengths[d]));
    if (varying.length > 1) {
      throw contents.fault(
          "the trials of " + parts.get(0).family() + " do not have the same number of nodes");
    }
    int[] timed = varying.length == 1 ? varying : axes(d -> beside.clock(lengths[d]) != null);
    if (timed.length == 1
        && varying.length == 0
        && lengths[timed[0]] < lengths[usual]
        && (lengths[timed[0]] < FEW_STEPS
            || likeness(values, usual) > 0.2 + likeness(values, timed[0]))) {
      throw unclear(
          "the vector " + beside.clock(lengths[timed[0]]) + " may not be its times",
          List.of(
              order(usual, usual + 1), order(timed[0], timed[0] == usual + 1 ? usual : usual + 1)));
    } else if (timed.length == 1 && (timed[0] != usual || lengths.length == 3)) {
      return around(timed[0]);
    }
    int[] labelled = axes(d -> beside.labels(lengths[d]) != null);
    if (lengths.length == 2 && timed.length == 0 && labelled.length == 1) {
      return order(1 - labelled[0], labelled[0]);
    } else if (timed.length != 1) {
      requireUsual(values, timed);
    }
    return order(usual, usual + 1);
  }

  private int[] axes(IntPredicate which) {
    return Indices.where(lengths.length, which);
  }

  private List<Role> order(int time, int node) {
    return Indices.list(
        lengths.length, d -> d == time ? Role.TIME : d == node ? Role.NODE : Role.SERIES);
  }

  private List<Role> given(List<String> words) {
    int[] shape = parts.get(0).shape();
    List<Role> roles =
        IntStream.range(0, words.size())
            .filter(d -> words.size() != shape.length || shape[d] != 1)
            .mapToObj(d -> Role.named(words.get(d)))
            .filter(Objects::nonNull)
            .toList();
    if (roles.size() != lengths.length
        || Collections.frequency(roles, Role.TIME) != 1
        || !roles.contains(Role.NODE)) {
      throw contents.fault(
          "--axes must give time, node or series for each axis of %s, with one of time and at least"
              + " one of nodes, as in %s",
          parts.get(0), written(order(lengths.length - 2, lengths.length - 1)));
    }
    return roles;
  }

  /** Empty unless the names of the axes settle it. */
  private List<Role> named() {
    List<String> names = parts.get(0).axisNames();
    IntFunction<@Nullable Role> known =
        d -> {
          StoredArray coordinate = beside.coordinate(d);
          String name = names.get(d).substring(names.get(d).lastIndexOf('/') + 1);
          return Beside.timing(name) || (coordinate != null && Beside.timing(coordinate))
              ? Role.TIME
              : Role.named(name);
        };
    if (names.isEmpty()
        || axes(d -> known.apply(d) == Role.TIME).length != 1
        || axes(d -> known.apply(d) == null).length > 1) {
      return List.of();
    }
    Role other = axes(d -> known.apply(d) == Role.NODE).length == 0 ? Role.NODE : Role.SERIES;
    List<Role> roles =
        Indices.list(lengths.length, d -> Objects.requireNonNullElse(known.apply(d), other));
    if (other == Role.SERIES && axes(d -> known.apply(d) == null).length > 0) {
      doubt(roles);
    }
    return roles.contains(Role.NODE) ? roles : List.of();
  }

  /**
   * Of the two axes beside the time, the nodes are the one that has names, or else the one that the
   * format's users take.
   */
  private List<Role> around(int time) {
    int[] others = axes(d -> d != time);
    int[] labelled =
        Indices.where(others, d -> others.length == 1 || beside.labels(lengths[d]) != null);
    if (labelled.length == 1) {
      return order(time, labelled[0]);
    }
    boolean matlab = parts.get(0).columnMajor();
    if (time == 1 && contents.find(parts.get(0).parent() + "nbchan") != null) {
      // EEGLAB's order.
      return order(1, 0);
    }
    if (time != 1 && time != (matlab ? 0 : 2)) {
      throw unclear(
          "its times do not tell the nodes from the series",
          List.of(order(time, others[0]), order(time, others[1])));
    }
    List<Role> roles = order(time, time == 1 ? 2 : 1);
    if (time != 1 || matlab) {
      doubt(roles);
    }
    return roles;
  }

  private void doubt(List<Role> roles) {
    contents.note(
        "nothing in the file tells the nodes of %s from its series, and it was read as %s. For"
            + " another order, give --axes",
        parts.get(0), written(roles));
  }

  /**
   * Neighbours in time are alike, and neighbouring nodes or series seldom are. The usual order is
   * refused where the values speak against it, or where they say nothing and the shape does.
   */
  private void requireUsual(Values values, int[] timed) {
    int usual = lengths.length - 2;
    double own = Math.abs(likeness(values, usual));
    double[] others = new double[lengths.length];
    Arrays.setAll(others, d -> d == usual ? 0 : likeness(values, d));
    Comparator<Integer> smoothest =
        Comparator.comparingDouble(d -> -others[d] * Math.sqrt(lengths[d]));
    for (int d : IntStream.range(0, lengths.length).boxed().sorted(smoothest).toList()) {
      double other = others[d];
      boolean longer = lengths[d] > lengths[usual];
      boolean smoother =
          other * Math.sqrt(lengths[d]) > 3
              && (longer
                  ? other > own && own * Math.sqrt(lengths[usual]) < 3 && !(own > 0.5 && d < usual)
                  : own < 0.1);
      boolean few = lengths[usual] > 2 && lengths[usual] < FEW_TIMES;
      boolean silent = d > usual && longer && own < 0.2 && few && timed.length == 0;
      if (smoother || silent) {
        List<List<Role>> readings = new ArrayList<>();
        for (int node : Indices.joined(axes(a -> a != d && a == 1), axes(a -> a != d))) {
          readings.add(order(d, node));
        }
        readings.add(order(usual, usual + 1));
        throw unclear("its axis of " + lengths[d] + " may be the time", readings);
      }
    }
  }

  /**
   * The correlation of neighbours along an axis, by von Neumann's ratio. It is near zero if their
   * order does not matter. Along any other than the usual axis of time, it is that of the
   * difference between two such times, since nodes may be sorted by their levels.
   */
  private double likeness(Values values, int axis) {
    int[] strides = Cube.strides(parts.get(0));
    int stride = strides[axis];
    int length = lengths[axis];
    int usual = lengths.length - 2;
    int lines = (int) (parts.get(0).size() / length);
    RandomStream random = new RandomStream(0, "lines");
    double[] ratios = new double[Math.min(lines, LINES_SAMPLED)];
    for (int n = 0; n < ratios.length; n++) {
      int line = lines <= LINES_SAMPLED ? n : random.below(lines);
      int start = line / stride * stride * length + line % stride;
      int time = start / strides[usual] % lengths[usual];
      int other = (time + 1 + random.below(lengths[usual] - 1)) % lengths[usual];
      int later = (other - time) * strides[usual];
      double[] along =
          IntStream.range(0, Math.min(length, 2000))
              .map(t -> start + t * stride)
              .mapToDouble(
                  at -> values.number(at) - (axis == usual ? 0 : values.number(at + later)))
              .filter(Double::isFinite)
              .toArray();
      double mean = Dataset.mean(along);
      double steps = Preview.steps(along).map(step -> Math.pow(step, 2)).sum();
      ratios[n] = 1 - steps / (2 * Arrays.stream(along).map(x -> (x - mean) * (x - mean)).sum());
    }
    return Arrays.stream(ratios).filter(Double::isFinite).average().orElse(0);
  }

  private InputException unclear(String why, List<List<Role>> readings) {
    StringJoiner choices = new StringJoiner(", or ", ": ", "").setEmptyValue("");
    for (List<Role> roles : readings) {
      int nodes = lengths[roles.indexOf(Role.NODE)];
      int times = lengths[roles.indexOf(Role.TIME)];
      choices.add("--axes " + written(roles) + " for " + nodes + " nodes at " + times + " times");
    }
    return contents.fault(
        "it is not clear how to read %s: %s. Give --axes with time, node or series for each axis%s",
        parts.get(0), why, choices);
  }
}
