package dev.edgewise.jobs.read.layout;

import dev.edgewise.data.Epoch;
import dev.edgewise.data.Membership;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.table.Names;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.model.Events;
import dev.edgewise.model.likelihood.Scatter;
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
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table with a row for each event. For a model in steps they are counted in bins of the user's.
 */
public final class EventList {

  private static final int EVENTS_PER_STRETCH = 20;

  /**
   * The time is its place in the column of times, and the levels are those of the columns that are
   * inputs, by name.
   */
  public record Event(
      String series, int time, String node, Membership membership, Map<String, Double> levels) {}

  public final List<Event> events = new ArrayList<>();

  private final TableRows rows;

  public EventList(TableRows rows) throws IOException {
    this.rows = rows;
    Table table = rows.table;
    if (!rows.options.listed() && Double.isNaN(rows.options.dt())) {
      throw table.fault(
          "this is a list of events. --model hawkes takes them at their exact times; for another"
              + " model, give the width of the bins to count them in with --dt");
    }
    List<String> inputs =
        rows.options.columns().inputs().stream().filter(table.header()::contains).toList();
    Map<String, String> names = new HashMap<>();
    String file = Trials.stem(table.name());
    for (Row row = rows.next(); row != null; row = rows.next()) {
      rows.requireTime(row, "");
      String series = names.computeIfAbsent(rows.series(row), same -> same);
      String written = rows.layout.node() < 0 ? file : Names.series(table, row, rows.layout.node());
      String node = names.computeIfAbsent(written, same -> same);
      Membership membership = rows.membership(row);
      Map<String, Double> levels = inputs.isEmpty() ? Map.of() : new HashMap<>();
      for (String input : inputs) {
        levels.put(input, table.number(row, table.header().indexOf(input)));
      }
      events.add(new Event(series, events.size(), node, membership, levels));
      Limits.requireRoom(table.place(row.line()), events.size() / 2.0, 1);
    }
    if (events.isEmpty()) {
      throw table.fault("the table has no events");
    }
    rows.times.settle(false);
  }

  public Epoch.Calendar calendar() {
    return rows.times.clock().calendar();
  }

  public BigDecimal time(Event event) {
    return rows.times.at(event.time);
  }

  SeriesFile binned() {
    Table table = rows.table;
    ReadOptions options = rows.options;
    if (!events.get(0).levels.isEmpty()) {
      throw table.fault("--inputs: a column of a list of events is for --model hawkes");
    }
    Map<String, Integer> indices = new HashMap<>();
    events.forEach(event -> indices.putIfAbsent(event.node, indices.size()));
    BigDecimal width = BigDecimal.valueOf(options.dt());
    ToDoubleFunction<Event> bin =
        event -> time(event).divide(width, 0, RoundingMode.FLOOR).doubleValue();
    List<Observation> observations = new ArrayList<>();
    Collection<List<Event>> all =
        events.stream().collect(Collectors.groupingBy(Event::series)).values();
    for (List<Event> series : all.stream().flatMap(own -> stretches(own, bin)).toList()) {
      double[] bins = series.stream().mapToDouble(bin).toArray();
      double first = Arrays.stream(bins).min().orElse(0);
      double length = Arrays.stream(bins).max().orElse(0) - first + 1;
      String place = table.name() + ", in bins of " + width.toPlainString();
      Limits.requireRoom(place, observations.size() + length, indices.size());
      double[][] states = new double[(int) length][indices.size()];
      for (int n = 0; n < bins.length; n++) {
        states[(int) (bins[n] - first)][indices.getOrDefault(series.get(n).node, 0)]++;
      }
      for (int t = 0; t < states.length; t++) {
        toStates(states, t, options.events());
        BigDecimal start = width.multiply(BigDecimal.valueOf(first + t));
        Observation row =
            new Observation("bin", t, series.get(0).series, states[t], series.get(0).membership);
        observations.add(row.timed(start.stripTrailingZeros(), calendar().written(start)));
      }
    }
    boolean counts = options.events() == null || options.events().scatter() == Scatter.POISSON;
    String advice = counts ? ". --model hawkes needs no bins, and loses nothing within them" : "";
    table.note(
        "%s events were counted in %s bins, from the first of each series to its last%s",
        events.size(), observations.size(), advice);
    return SeriesFile.of(rows, indices, observations);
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
    List<Event> sorted = series.stream().sorted(Comparator.comparingDouble(bin)).toList();
    List<List<Event>> runs = SeriesSplitter.stretches(sorted, Event::membership);
    return EVENTS_PER_STRETCH * runs.size() > series.size() ? apart.stream() : runs.stream();
  }

  private static void toStates(double[][] counts, int t, @Nullable Events model) {
    if (model != null) {
      Arrays.setAll(
          counts[t], i -> model.binned(t == 0 ? 0 : counts[t - 1][i], (int) counts[t][i]));
    }
  }
}
