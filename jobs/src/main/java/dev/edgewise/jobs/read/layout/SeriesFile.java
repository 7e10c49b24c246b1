package dev.edgewise.jobs.read.layout;

import dev.edgewise.InputException;
import dev.edgewise.data.NameOrder;
import dev.edgewise.data.Node;
import dev.edgewise.jobs.read.array.ArrayFile;
import dev.edgewise.jobs.read.array.Cube;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.table.Clock;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Table;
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
import java.util.stream.Stream;

/**
 * A recording as its files have it, with the nodes in order of name.
 *
 * @param clock reads the times of the files that go with it
 */
public record SeriesFile(
    String name, List<Node> nodes, List<List<Observation>> runs, Clock clock, Layout layout) {
  private static final Set<String> EXPECTED =
      Set.of("series", "time", "timestamp", "date", "datetime", "node", "value");

  /** One file of any format, or a folder that is one table. */
  static SeriesFile read(InputFiles files, String name, ReadOptions options, Consumer<String> notes)
      throws IOException {
    try {
      ArrayFile.Held held = held(files, name, options, List.of(), notes);
      if (held instanceof Cube cube) {
        return ArraySeries.read(cube, name, options, notes);
      }
      Format.Reading<Table> opener = ((ArrayFile.Columns) held).table();
      return options.samples() == null
          ? read(opener, options, notes)
          : new SampleSheet(files, options, notes).read(opener);
    } catch (OutOfMemoryError e) {
      throw Limits.noRoom(name);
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
  public static Table open(
      InputFiles files,
      String name,
      ReadOptions options,
      List<String> further,
      Consumer<String> notes)
      throws IOException {
    if (held(files, name, options, further, notes) instanceof ArrayFile.Columns columns) {
      return columns.table().read();
    }
    throw new InputException(
        name
            + ": this holds an array, and "
            + (options.listed() ? "a list of events" : "a table")
            + " with named columns is needed here. Save it as CSV or Parquet");
  }

  private static ArrayFile.Held held(
      InputFiles files,
      String name,
      ReadOptions options,
      List<String> further,
      Consumer<String> notes)
      throws IOException {
    Format format = Format.of(files.storage(), files.path(name), name);
    if (format.holdsArrays()) {
      List<String> time = options.columns().time();
      return new ArrayFile(
              name,
              format,
              options.form(),
              options.selection(),
              time.isEmpty() ? null : String.join(",", time),
              options.events() != null || options.listed(),
              notes)
          .read(files);
    } else if (!options.selection().axes().isEmpty()) {
      throw new InputException(
          name
              + ": --axes is for arrays, and this is a table. If it has a row for each node, give"
              + " --transpose");
    }
    Set<String> expected = new HashSet<>(EXPECTED);
    Stream.of(options.columns().placing(), options.columns().members(), further.stream())
        .flatMap(names -> names)
        .forEach(column -> expected.add(column.toLowerCase(Locale.ROOT).replace(' ', '_')));
    return new ArrayFile.Columns(
        () -> Table.open(files, name, options.form(), expected, options.selection()));
  }

  /**
   * Sorts a table's nodes by name and its rows into series.
   *
   * @param columns where in the observations each node's values are, by its name
   */
  static SeriesFile of(
      Table table,
      Map<String, Integer> columns,
      List<Observation> observations,
      Clock clock,
      double dt) {
    if (columns.isEmpty() || observations.isEmpty()) {
      throw table.fault("the table has no observations of any node");
    }
    List<String> names = NameOrder.sorted(columns.keySet());
    int[] order =
        names.stream().mapToInt(node -> Objects.requireNonNull(columns.get(node))).toArray();
    observations.replaceAll(observation -> observation.of(order));
    return new SeriesFile(
        table.name(),
        names.stream().map(Node::named).toList(),
        SeriesSplitter.of(table, observations, dt),
        clock,
        table.layout());
  }

  /** The column of each of some nodes; −1 for one that it lacks. */
  int[] columnsOf(List<String> names) {
    Map<String, Integer> columns = new HashMap<>();
    nodes.forEach(node -> columns.put(node.name(), columns.size()));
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

  Stream<double[]> rows() {
    return observations().map(Observation::values);
  }

  public SeriesFile with(List<List<Observation>> others) {
    return new SeriesFile(name, nodes, others, clock, layout);
  }

  /** With the nodes of these names; one that it lacks is missing throughout. */
  public SeriesFile withNodes(List<String> names) {
    return with(names.stream().map(Node::named).toList(), columnsOf(names));
  }

  /** With these nodes alone. */
  public SeriesFile with(int[] kept) {
    return kept.length == nodes.size()
        ? this
        : with(Arrays.stream(kept).mapToObj(nodes::get).toList(), kept);
  }

  /** With other nodes, each from a column; one whose column is −1 is missing throughout. */
  public SeriesFile with(List<Node> others, int[] columns) {
    return new SeriesFile(
        name,
        others,
        runs.stream().map(run -> run.stream().map(row -> row.of(columns)).toList()).toList(),
        clock,
        layout);
  }
}
