package dev.edgewise.prepare.breaks;

import dev.edgewise.Groups;
import dev.edgewise.data.Break;
import dev.edgewise.data.Epoch;
import dev.edgewise.data.NameOrder;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A break with the series that it is in, as the user is told of it. */
public record NamedBreak(Series series, Break found) {
  private static String sentence(Break.Kind kind) {
    return switch (kind) {
      case LEVEL -> "Levels step, so the stretches between the steps got levels of their own";
      case SCALE -> "Scales change, so the earlier readings were brought to the later scale";
      case FROZEN -> "Readings repeat as those of a frozen logger do, and were set aside";
      case OUTAGE -> "Readings stay at a value that seems to mean an outage, and were set aside";
      case RESET -> "Values start afresh, so the step that leads there was left out";
      case WIRING -> "The wiring changes, so each epoch got weights of its own";
      case HELD -> "The experimenter held nodes, whose own equations were off meanwhile";
      case TOTAL ->
          "Running totals were replaced by their increments, which --set Data.totals=false"
              + " prevents";
    };
  }

  /** Each once, in the order of the series and of time. A change of scale is one of level too. */
  public static List<NamedBreak> of(List<Series> all) {
    Map<List<Object>, NamedBreak> distinct = new LinkedHashMap<>();
    for (Series series : all) {
      for (Break each : series.breaks()) {
        Break.Kind kind = each.kind().newLevels() ? Break.Kind.LEVEL : each.kind();
        List<Object> key = List.of(series.label(), each.node(), each.time(), kind);
        distinct.put(key, new NamedBreak(series, each));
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
    List<String> said = new ArrayList<>();
    for (var kind : new TreeMap<>(Groups.of(of(all), each -> each.found.kind())).entrySet()) {
      List<String> places =
          kind.getValue().stream().map(each -> each.place(several)).distinct().toList();
      said.add(sentence(kind.getKey()) + ": " + Readings.few(places) + ".");
    }
    return said;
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
    String interval = " (" + written(found.lower()) + " to " + written(found.upper()) + ")";
    String when =
        Double.isNaN(found.end())
            ? "at " + written(found.time()) + (found.lower() < found.upper() ? interval : "")
            : "from " + written(found.time()) + " to " + written(found.end());
    return (found.node().isEmpty() ? "" : found.node() + " ")
        + when
        + (several ? " in series " + series.label() : "");
  }
}
