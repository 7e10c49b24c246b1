package dev.edgewise.prepare.breaks;

import dev.edgewise.data.Break;
import dev.edgewise.data.Epoch;
import dev.edgewise.data.NameOrder;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A break with the series that it is in, as the user is told of it. */
public record NamedBreak(Series series, Break found) {
  private static final Map<Break.Kind, String> SENTENCES =
      Map.of(
          Break.Kind.LEVEL,
              "Levels step, so the stretches between the steps got levels of their own",
          Break.Kind.SCALE,
              "Scales change, so the earlier readings were brought to the later scale",
          Break.Kind.FROZEN, "Readings repeat as those of a frozen logger do, and were set aside",
          Break.Kind.OUTAGE,
              "Readings stay at a value that seems to mean an outage, and were set aside",
          Break.Kind.RESET, "Values start afresh, so the step that leads there was left out",
          Break.Kind.WIRING, "The wiring changes, so each epoch got weights of its own",
          Break.Kind.HELD, "The experimenter held nodes, whose own equations were off meanwhile",
          Break.Kind.TOTAL,
              "Running totals were replaced by their increments, which --set Data.totals=false"
                  + " prevents");

  /** Each once, in the order of the series and of time. A change of scale is one of level too. */
  public static List<NamedBreak> of(List<Series> all) {
    Map<List<Object>, NamedBreak> distinct = new LinkedHashMap<>();
    for (Series series : all) {
      for (Break each : series.breaks()) {
        distinct.put(
            List.of(
                series.label(),
                each.node(),
                each.time(),
                each.kind().newLevels() ? Break.Kind.LEVEL : each.kind()),
            new NamedBreak(series, each));
      }
    }
    return distinct.values().stream()
        .sorted(
            Comparator.comparing((NamedBreak each) -> each.series.label(), NameOrder.NATURAL)
                .thenComparingDouble(each -> each.found.time()))
        .toList();
  }

  /** One for each kind that a recording has. */
  public static List<String> sentences(List<Series> all) {
    boolean several = all.stream().map(Series::label).distinct().count() > 1;
    Map<Break.Kind, Set<String>> places = new EnumMap<>(Break.Kind.class);
    of(all)
        .forEach(
            each ->
                places
                    .computeIfAbsent(each.found.kind(), kind -> new LinkedHashSet<>())
                    .add(each.place(several)));
    return places.entrySet().stream()
        .map(
            kind ->
                SENTENCES.get(kind.getKey())
                    + ": "
                    + Readings.few(List.copyOf(kind.getValue()))
                    + ".")
        .toList();
  }

  /** Whether it is a fault or a change, and not what the user said or how a column was read. */
  public boolean listed() {
    return found.kind() != Break.Kind.HELD && found.kind() != Break.Kind.TOTAL;
  }

  /** For a table: a number if the user's times are numbers. */
  public Object cell(double time) {
    return Double.isNaN(time) || series.epoch().calendar() != Epoch.Calendar.NUMBER
        ? written(time)
        : Double.valueOf(written(time));
  }

  /** As the user's file has it; empty for NaN. */
  private String written(double time) {
    return Double.isNaN(time) ? "" : series.epoch().written(time);
  }

  private String place(boolean several) {
    if (!listed()) {
      return found.node();
    }
    String when =
        !Double.isNaN(found.end())
            ? "from " + written(found.time()) + " to " + written(found.end())
            : "at "
                + written(found.time())
                + (found.lower() < found.upper()
                    ? " (" + written(found.lower()) + " to " + written(found.upper()) + ")"
                    : "");
    return (found.node().isEmpty() ? "" : found.node() + " ")
        + when
        + (several ? " in series " + series.label() : "");
  }
}
