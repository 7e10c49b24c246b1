package dev.edgewise.jobs.read.source;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Epoch;
import dev.edgewise.data.Membership;
import dev.edgewise.data.NameOrder;
import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.NamedInput;
import dev.edgewise.jobs.read.layout.EventList;
import dev.edgewise.jobs.read.layout.ReadOptions;
import dev.edgewise.jobs.read.layout.SeriesFile;
import dev.edgewise.jobs.read.layout.SeriesLayout;
import dev.edgewise.jobs.read.layout.TableRows;
import dev.edgewise.jobs.read.layout.Trials;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.model.Hawkes;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A user's list of events, at their exact times. Each becomes a row whose state is one at its node.
 * An input is a node of the list, or a column whose value holds until the next row.
 */
public record ObservedEvents(List<String> series, ReadOptions options) implements DataSource {
  private record Timed(BigDecimal time, EventList.Event event) {}

  /** The events of one series, in the order of their files. */
  private record Run(String label, List<Timed> events, Epoch.Calendar calendar) {}

  @Override
  public Dataset load(InputFiles files, Consumer<String> notes) throws IOException {
    Format.Reading<Table> held = files.held(series);
    List<String> names =
        held != null
            ? series.subList(0, 1)
            : NameOrder.sorted(Trials.files(files, series, options, notes));
    Map<String, Run> runs = new LinkedHashMap<>();
    Layout layout = new Layout();
    for (String name : names) {
      InputFile file = options.file(files, name, notes);
      try (Table table = held != null ? held.read() : SeriesFile.open(file, options, List.of())) {
        TableRows rows = new TableRows(table, options, notes);
        if (rows.layout.shape() != SeriesLayout.Shape.EVENTS) {
          throw table.fault(
              "the model hawkes needs a list of events, with a column of nodes, one of times and"
                  + " none of values. For counts in bins, use --model poisson");
        }
        add(new EventList(rows), names.size() == 1 || options.join() ? "" : name, runs);
        layout.add(table.layout());
      }
    }
    NamedInput file = options.file(files, Readings.few(series), notes);
    notes.accept(layout.note(file.name()));
    List<Run> kept =
        runs.values().stream()
            .filter(run -> run.events.stream().map(Timed::time).distinct().limit(2).count() > 1)
            .toList();
    List<String> nodes = nodes(file, kept);
    if (kept.size() < runs.size()) {
      file.note(
          "%s series have all their events at one time, and were left out",
          runs.size() - kept.size());
    }
    if (!Double.isNaN(options.dt())) {
      notes.accept("--dt is not needed: the model hawkes takes the times as they are");
    }

    BigDecimal origin =
        kept.stream()
            .flatMap(run -> run.events.stream().map(Timed::time))
            .min(Comparator.naturalOrder())
            .orElseThrow();
    Map<String, Integer> places = new HashMap<>();
    nodes.forEach(node -> places.put(node, places.size()));
    Map<List<Object>, double[]> rows = new HashMap<>();
    Function<EventList.Event, double[]> shared =
        event ->
            rows.computeIfAbsent(
                List.of(event.node(), event.levels()), added -> row(event, places));
    return Dataset.of(
        nodes.stream().map(Node::named).toList(),
        kept.stream().map(run -> series(run, origin, shared)).toList());
  }

  /** The file's name starts the labels of its series, unless it is empty. */
  private static void add(EventList list, String file, Map<String, Run> runs) {
    Map<String, List<EventList.Event>> bySeries = new TreeMap<>(NameOrder.NATURAL);
    bySeries.putAll(list.events.stream().collect(Collectors.groupingBy(EventList.Event::series)));
    for (Map.Entry<String, List<EventList.Event>> own : bySeries.entrySet()) {
      String label =
          own.getKey().isEmpty() || file.isEmpty()
              ? file + own.getKey()
              : file + "/" + own.getKey();
      Run run =
          runs.computeIfAbsent(
              label.isEmpty() ? "0" : label,
              added -> new Run(added, new ArrayList<>(), list.calendar()));
      own.getValue().forEach(event -> run.events.add(new Timed(list.time(event), event)));
    }
  }

  private static double[] row(EventList.Event event, Map<String, Integer> places) {
    double[] row = new double[places.size()];
    row[places.getOrDefault(event.node(), 0)] = 1;
    event.levels().forEach((input, level) -> row[places.getOrDefault(input, 0)] = level);
    return row;
  }

  /** Those with events and then the inputs, of which the levels come last. */
  private List<String> nodes(NamedInput file, List<Run> runs) {
    Set<String> fired =
        runs.stream()
            .flatMap(run -> run.events.stream())
            .map(timed -> timed.event.node())
            .collect(Collectors.toSet());
    Set<String> levels =
        runs.stream()
            .flatMap(run -> run.events.get(0).event.levels().keySet().stream())
            .collect(Collectors.toSet());
    for (String input : options.columns().inputs()) {
      if (fired.contains(input) == levels.contains(input)) {
        throw file.fault(
            "--inputs: %s must be either a node of the list or a column of numbers; the nodes are"
                + " %s",
            input, NameOrder.sorted(fired));
      }
    }
    List<String> nodes =
        Stream.of(
                fired.stream().filter(node -> !options.columns().inputs().contains(node)),
                fired.stream().filter(options.columns().inputs()::contains),
                levels.stream())
            .flatMap(some -> NameOrder.sorted(some.toList()).stream())
            .toList();
    if (nodes.size() < 2
        || nodes.size() == options.columns().inputs().size()
        || nodes.size() > Hawkes.MOST_NODES) {
      throw file.fault(
          "the model hawkes needs from 2 to %s nodes with events at several times, not all of them"
              + " inputs, and there are %s",
          Hawkes.MOST_NODES, nodes.size());
    }
    return nodes;
  }

  private static Series series(
      Run run, BigDecimal origin, Function<EventList.Event, double[]> row) {
    List<Timed> sorted =
        run.events.stream()
            .sorted(Comparator.comparing(Timed::time).thenComparing(timed -> timed.event.node()))
            .toList();
    return new Series(
        run.label,
        sorted.stream().mapToDouble(timed -> timed.time.subtract(origin).doubleValue()).toArray(),
        sorted.stream().map(timed -> row.apply(timed.event)).toArray(double[][]::new),
        null,
        null,
        Membership.NONE,
        new Epoch(origin.doubleValue(), run.calendar));
  }
}
