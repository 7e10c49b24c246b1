package dev.edgewise.jobs.input;

import dev.edgewise.dynamics.Events;
import dev.edgewise.jobs.table.Clock;
import dev.edgewise.jobs.table.Limits;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.series.Membership;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A table with a row for each event, which is counted in bins of the user's step. */
final class EventList {
  private static final String[] NODE = {"node", "neuron", "unit", "cluster", "channel"};

  private static final int EVENTS_PER_STRETCH = 20;

  private record Event(long line, String series, String time, int node, Membership membership) {}

  private EventList() {}

  /** It has a column of nodes, and none that could be their values. */
  static boolean fits(Table table, ReadOptions options) {
    int node = table.column(NODE);
    if (node < 0 || options.transpose() || !Preview.labels(table, node) || LongTable.fits(table)) {
      return false;
    }
    ColumnRoles roles = new ColumnRoles(table);
    int[] time = roles.time(Set.of(node));
    long others =
        table.header().stream().filter(name -> !name.isEmpty()).count()
            - 1
            - options.ignored().size()
            - Stream.concat(
                    options
                        .memberColumns()
                        .map(name -> roles.member(name, "--subject or --compare")),
                    (options.seriesColumns().isEmpty()
                        ? Arrays.stream(roles.series(time, Set.of(node))).boxed()
                        : options.seriesColumns().stream()
                            .map(name -> roles.named(name, "--series-column"))))
                .filter(column -> column >= 0)
                .distinct()
                .count();
    return others == Math.max(1, time.length);
  }

  static SeriesFile read(Table table, ReadOptions options, Consumer<String> notes)
      throws IOException {
    int node = table.column(NODE);
    SeriesLayout layout = SeriesLayout.of(table, options, Set.of(node), notes);
    TimeColumn times = new TimeColumn(table, layout.time(), false, options);
    if (!times.present() || Double.isNaN(options.dt())) {
      throw table.fault(
          "this is a list of events. "
              + (times.present()
                  ? "Give the width of the bins to count them in with --dt"
                  : "Name the column of their times with --time-column"));
    }
    Map<String, Integer> indices = new HashMap<>();
    List<Event> events = new ArrayList<>();
    for (Row row = table.next(); row != null; row = table.next()) {
      String when = times.read(row);
      if (when == null) {
        throw table.fault(row.line(), "the time is missing");
      }
      events.add(
          new Event(
              row.line(),
              Names.series(table, row, layout.series()),
              when,
              indices.computeIfAbsent(Names.series(table, row, node), added -> indices.size()),
              layout.membership(table, row)));
      Limits.requireRoom(table.place(row.line()), events.size() / 2.0, 1);
    }
    Clock clock = times.clock(notes);
    BigDecimal width = BigDecimal.valueOf(options.dt());
    ToDoubleFunction<Event> bin =
        event ->
            clock
                .time(table, event.line, event.time)
                .divide(width, 0, RoundingMode.FLOOR)
                .doubleValue();
    List<Observation> observations = new ArrayList<>();
    for (List<Event> series :
        events.stream().collect(Collectors.groupingBy(Event::series)).values().stream()
            .flatMap(own -> stretches(own, bin))
            .toList()) {
      double[] bins = series.stream().mapToDouble(bin).toArray();
      double first = Arrays.stream(bins).min().orElse(0);
      double length = Arrays.stream(bins).max().orElse(0) - first + 1;
      Limits.requireRoom(
          table.name() + ", in bins of " + width.toPlainString(),
          observations.size() + length,
          indices.size());
      double[][] states = new double[(int) length][indices.size()];
      IntStream.range(0, bins.length)
          .forEach(n -> states[(int) (bins[n] - first)][series.get(n).node]++);
      for (int t = 0; t < states.length; t++) {
        toStates(states, t, options.events());
        observations.add(
            new Observation(
                "bin",
                t,
                series.get(0).series,
                width.multiply(BigDecimal.valueOf(first + t)).stripTrailingZeros(),
                states[t],
                false,
                series.get(0).membership));
      }
    }
    notes.accept(
        table.name()
            + ": "
            + events.size()
            + " events were counted in "
            + observations.size()
            + " bins, from the first of each series to its last");
    return SeriesFile.of(table, indices, observations, clock, options.dt());
  }

  /**
   * A series' events under one condition at a time. Conditions whose events are mixed in time are
   * recordings of their own.
   */
  private static Stream<List<Event>> stretches(List<Event> series, ToDoubleFunction<Event> bin) {
    Collection<List<Event>> apart =
        series.stream().collect(Collectors.groupingBy(Event::membership)).values();
    if (apart.size() == 1) {
      return apart.stream();
    }
    List<List<Event>> runs = new ArrayList<>();
    for (Event event : series.stream().sorted(Comparator.comparingDouble(bin)).toList()) {
      if (runs.isEmpty() || !runs.get(runs.size() - 1).get(0).membership.equals(event.membership)) {
        runs.add(new ArrayList<>());
      }
      runs.get(runs.size() - 1).add(event);
    }
    return EVENTS_PER_STRETCH * runs.size() > series.size() ? apart.stream() : runs.stream();
  }

  private static void toStates(double[][] counts, int t, @Nullable Events model) {
    if (model != null) {
      Arrays.setAll(
          counts[t], i -> model.binned(t == 0 ? 0 : counts[t - 1][i], (int) counts[t][i]));
    }
  }
}
