package dev.edgewise.jobs.read.layout;

import dev.edgewise.InputException;
import dev.edgewise.data.NameOrder;
import dev.edgewise.jobs.read.array.ArrayFile;
import dev.edgewise.jobs.read.array.Cube;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.NamedInput;
import dev.edgewise.jobs.read.table.Clock;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.numerics.Indices;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.Stream;

/**
 * A recording as its files have it, with the nodes in order of name.
 *
 * @param clock reads the times of the files that go with it
 */
public record SeriesFile(
    String name,
    Consumer<String> notes,
    List<String> nodes,
    List<List<Observation>> runs,
    Clock clock,
    Layout layout)
    implements NamedInput {

  private static final Set<String> EXPECTED =
      Set.of("series", "time", "timestamp", "date", "datetime", "node", "value");

  /** One file of any format, or a folder that is one table. */
  static SeriesFile read(InputFile file, ReadOptions options) throws IOException {
    try {
      ArrayFile.Held held = held(file, options, List.of());
      if (held instanceof Cube cube) {
        return ArraySeries.read(cube, file, options);
      }
      Format.Reading<Table> opener = ((ArrayFile.Columns) held).table();
      return options.samples() == null
          ? read(opener, options, file.notes())
          : new SampleSheet(file.other(options.samples()), options).read(opener);
    } catch (OutOfMemoryError e) {
      throw Limits.noRoom(file.name());
    }
  }

  static SeriesFile read(Format.Reading<Table> opener, ReadOptions options, Consumer<String> notes)
      throws IOException {
    try (Table table = opener.read()) {
      TableRows rows = new TableRows(table, options, notes);
      return switch (rows.layout.shape()) {
        case WIDE -> WideTable.read(rows);
        case LONG -> LongTable.read(rows);
        case EVENTS -> new EventList(rows).binned();
      };
    } catch (InputException e) {
      throw e.getCause() instanceof RepeatedTimes ? RepeatedTimes.explained(e, opener, options) : e;
    }
  }

  /** A file that must be a table. Any of the further columns marks its header too. */
  public static Table open(InputFile file, ReadOptions options, List<String> further)
      throws IOException {
    if (held(file, options, further) instanceof ArrayFile.Columns columns) {
      return columns.table().read();
    }
    throw file.fault(
        "this holds an array, and %s with named columns is needed here. Save it as CSV or Parquet",
        options.listed() ? "a list of events" : "a table");
  }

  private static ArrayFile.Held held(InputFile file, ReadOptions options, List<String> further)
      throws IOException {
    if (file.format().holdsArrays()) {
      List<String> time = options.columns().time();
      String clock = time.isEmpty() ? null : String.join(",", time);
      boolean events = options.events() != null || options.listed();
      return new ArrayFile(file, file.format(), options.selection(), clock, events).read();
    } else if (!options.selection().axes().isEmpty()) {
      throw file.fault(
          "--axes is for arrays, and this is a table. If it has a row for each node, give"
              + " --transpose");
    }
    Set<String> expected = new HashSet<>(EXPECTED);
    Stream.of(options.columns().placing(), options.columns().members(), further.stream())
        .flatMap(names -> names)
        .forEach(column -> expected.add(column.toLowerCase(Locale.ROOT).replace(' ', '_')));
    return new ArrayFile.Columns(() -> Table.open(file, expected, options.selection()));
  }

  /**
   * Sorts a table's nodes by name and its rows into series.
   *
   * @param columns where in the observations each node's values are, by its name
   */
  static SeriesFile of(
      TableRows rows, Map<String, Integer> columns, List<Observation> observations) {
    Table table = rows.table;
    if (columns.isEmpty() || observations.isEmpty()) {
      throw table.fault("the table has no observations of any node");
    }
    List<String> names = NameOrder.sorted(columns.keySet());
    int[] order =
        names.stream().mapToInt(node -> Objects.requireNonNull(columns.get(node))).toArray();
    observations.replaceAll(observation -> observation.of(order));
    List<List<Observation>> runs = SeriesSplitter.of(table, observations, rows.options.dt());
    return new SeriesFile(
        table.name(), table.notes(), names, runs, rows.times.clock(), table.layout());
  }

  /** A fault in one row. */
  public InputException fault(Observation row, String cause) {
    return new InputException(name + ", " + row.place() + ": " + cause);
  }

  public int[] columns(IntPredicate which) {
    return Indices.where(nodes.size(), which);
  }

  public List<String> nodes(IntPredicate which) {
    return Arrays.stream(columns(which)).mapToObj(nodes::get).toList();
  }

  /** The column of each of some nodes; −1 for one that it lacks. */
  int[] columnsOf(List<String> names) {
    Map<String, Integer> columns = new HashMap<>();
    nodes.forEach(node -> columns.put(node, columns.size()));
    return names.stream().mapToInt(node -> columns.getOrDefault(node, -1)).toArray();
  }

  /** How many each node has. */
  long[] readings() {
    long[] counts = new long[nodes.size()];
    rows().forEach(row -> Arrays.setAll(counts, i -> counts[i] + (Double.isNaN(row[i]) ? 0 : 1)));
    return counts;
  }

  public Stream<Observation> observations() {
    return runs.stream().flatMap(List::stream);
  }

  public Stream<double[]> rows() {
    return observations().map(Observation::values);
  }

  public SeriesFile with(List<List<Observation>> others) {
    return new SeriesFile(name, notes, nodes, others, clock, layout);
  }

  /** With the nodes of these names; one that it lacks is missing throughout. */
  public SeriesFile withNodes(List<String> names) {
    int[] columns = columnsOf(names);
    List<List<Observation>> others =
        runs.stream().map(run -> run.stream().map(row -> row.of(columns)).toList()).toList();
    return new SeriesFile(name, notes, names, others, clock, layout);
  }

  public SeriesFile without(IntPredicate dropped) {
    List<String> kept = nodes(dropped.negate());
    return kept.size() == nodes.size() ? this : withNodes(kept);
  }

  /** A file of one node, which takes its name. */
  SeriesFile namedAfterFile() {
    return new SeriesFile(name, notes, List.of(Trials.stem(name)), runs, clock, layout);
  }
}
