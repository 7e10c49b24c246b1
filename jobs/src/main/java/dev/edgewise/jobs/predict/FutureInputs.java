package dev.edgewise.jobs.predict;

import dev.edgewise.InputException;
import dev.edgewise.data.Epoch;
import dev.edgewise.data.NameOrder;
import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.forecast.Forecaster;
import dev.edgewise.forecast.Origin;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.numerics.Dense;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The table of {@code --future}: a row for each step, and a column for each input. */
record FutureInputs(
    String name,
    List<String> header,
    List<String[]> rows,
    List<double[]> numbers,
    List<String> places)
    implements Serializable {
  private static final double ON_TIME = 0.25;

  static FutureInputs read(Storage storage, String name, TextForm form, List<String> inputs)
      throws IOException {
    Set<String> expected =
        inputs.stream().map(input -> input.toLowerCase(Locale.ROOT)).collect(Collectors.toSet());
    try (Table table = Table.open(new InputFiles(storage, null), name, form, expected)) {
      FutureInputs read =
          new FutureInputs(
              name, table.header(), new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
      for (Row row = table.next(); row != null; row = table.next()) {
        Row own = row;
        read.rows.add(row.cells());
        read.numbers.add(Dense.vector(table.header().size(), c -> table.numberIfAny(own, c)));
        read.places.add(table.place(row.line()));
      }
      return read;
    }
  }

  /** By input, its values from the last known row on. */
  Map<Integer, double[]> resolved(Forecaster forecaster, int steps) {
    if (forecaster.inputs().isEmpty()) {
      throw new InputException("--future gives the inputs' future, and this run had no --inputs");
    }
    int first = rows.isEmpty() ? 1 : firstStep(forecaster.origin());
    if (first + rows.size() < steps) {
      throw new InputException(
          "%s: it has the inputs up to step %s, and %s steps were asked for"
              .formatted(name, first + rows.size() - 1, steps));
    }
    Map<Integer, double[]> inputs = new HashMap<>();
    for (int node : forecaster.inputs().stream().toArray()) {
      double[] values = column(forecaster.nodes().get(node).name(), forecaster);
      IntToDoubleFunction at =
          t -> t >= first && t - first < values.length ? values[t - first] : Double.NaN;
      inputs.put(node, Dense.vector(steps + 1, at));
    }
    return inputs;
  }

  /** That of the first row: 1, unless a column of times says otherwise. */
  private int firstStep(Origin origin) {
    int column = firstColumn(title -> title.matches("(?i)time|timestamp|date|datetime"));
    if (column < 0) {
      return 1;
    }
    Epoch epoch = origin.last().epoch();
    double now = Table.glance(epoch.written(origin.time(0)));
    double step = Table.glance(epoch.written(origin.time(1))) - now;
    double first = (Table.glance(rows.get(0)[column]) - now) / step;
    for (int n = 0; n < rows.size(); n++) {
      String given = rows.get(n)[column];
      String wanted = epoch.written(origin.time((int) Math.min(1, Math.rint(first)) + n));
      if (!(Math.abs(Table.glance(given) - Table.glance(wanted)) < ON_TIME * step)) {
        String found =
            "%s: the time is %s where the forecast has %s".formatted(places.get(n), given, wanted);
        throw new InputException(
            found + ". Give a row for each step, or leave out the column of times");
      }
    }
    return (int) Math.rint(first);
  }

  private int firstColumn(Predicate<String> title) {
    return header.stream().map(title::test).toList().indexOf(true);
  }

  private double[] column(String input, Forecaster forecaster) {
    int own = header.indexOf(input);
    int column = own >= 0 ? own : firstColumn(title -> input.startsWith(title + "="));
    if (column < 0) {
      throw new InputException(
          "%s: there is no column for the input %s; the header has %s"
              .formatted(name, input, Readings.few(header)));
    }
    double[] values =
        own >= 0
            ? numbers.stream().mapToDouble(row -> row[own]).toArray()
            : level(input, column, forecaster);
    for (int n = 0; n < values.length; n++) {
      if (Double.isInfinite(values[n])) {
        throw new InputException(
            "%s: \"%s\" is no value that the input %s had"
                .formatted(places.get(n), rows.get(n)[column], header.get(column)));
      }
    }
    return values;
  }

  /**
   * Infinite for an unknown level. The baseline has no input of its own, but comes before all that
   * have.
   */
  private double[] level(String input, int column, Forecaster forecaster) {
    List<String> known =
        forecaster.nodes().stream()
            .map(Node::name)
            .filter(node -> node.startsWith(header.get(column) + "="))
            .toList();
    List<String> cells = rows.stream().map(row -> header.get(column) + "=" + row[column]).toList();
    String baseline =
        IntStream.range(0, cells.size())
            .filter(n -> !Double.isNaN(numbers.get(n)[column]))
            .mapToObj(cells::get)
            .filter(cell -> NameOrder.NATURAL.compare(cell, known.get(0)) < 0)
            .findFirst()
            .orElse("");
    double[] values = new double[cells.size()];
    for (int n = 0; n < values.length; n++) {
      String cell = cells.get(n);
      double other = known.contains(cell) || cell.equals(baseline) ? 0 : Double.POSITIVE_INFINITY;
      values[n] =
          Double.isNaN(numbers.get(n)[column]) ? Double.NaN : cell.equals(input) ? 1 : other;
    }
    return values;
  }
}
