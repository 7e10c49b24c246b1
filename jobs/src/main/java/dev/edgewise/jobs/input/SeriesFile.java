package dev.edgewise.jobs.input;

import dev.edgewise.InputException;
import dev.edgewise.jobs.table.ArrayFile;
import dev.edgewise.jobs.table.Clock;
import dev.edgewise.jobs.table.Format;
import dev.edgewise.jobs.table.InputFiles;
import dev.edgewise.jobs.table.Limits;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.series.NameOrder;
import dev.edgewise.series.Node;
import java.io.IOException;
import java.util.Arrays;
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
record SeriesFile(String name, List<Node> nodes, List<List<Observation>> runs, Clock clock) {
  private static final Set<String> EXPECTED =
      Set.of("series", "time", "timestamp", "node", "value");

  /** One file of any format, or a folder that is one Parquet table. */
  static SeriesFile read(InputFiles files, String name, ReadOptions options, Consumer<String> notes)
      throws IOException {
    Format format = Format.of(files.storage(), files.path(name), name);
    if (format.holdsArrays()) {
      return ArraySeries.read(
          ArrayFile.read(files, name, format, options.variable(), options.transpose()),
          name,
          options,
          notes);
    }
    try {
      return read(() -> open(files, name, options), options, notes);
    } catch (OutOfMemoryError e) {
      throw Limits.noRoom(name);
    }
  }

  static SeriesFile read(Format.Reading<Table> opener, ReadOptions options, Consumer<String> notes)
      throws IOException {
    try (Table table = opener.read()) {
      table.notes().forEach(notes);
      if (table.preview().isEmpty()) {
        throw table.fault("the table has a header but no rows");
      }
      return EventList.fits(table, options)
          ? EventList.read(table, options, notes)
          : LongTable.fits(table)
              ? LongTable.read(table, options, notes)
              : WideTable.read(table, options, notes);
    } catch (InputException e) {
      throw e.getCause() instanceof RepeatedTimes ? RepeatedTimes.explained(e, opener, options) : e;
    }
  }

  static Table open(InputFiles files, String name, ReadOptions options) throws IOException {
    return open(files, name, options, List.of());
  }

  /** Any of the further columns marks the header too. */
  static Table open(InputFiles files, String name, ReadOptions options, List<String> further)
      throws IOException {
    Set<String> expected = new HashSet<>(EXPECTED);
    Stream.concat(
            Stream.ofNullable(options.timeColumn()),
            Stream.of(options.seriesColumns().stream(), options.memberColumns(), further.stream())
                .flatMap(names -> names))
        .forEach(column -> expected.add(column.toLowerCase(Locale.ROOT).replace(' ', '_')));
    return Table.open(files, name, options.form(), expected, options.sheet(), options.transpose());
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
        clock);
  }

  /** With these nodes alone. */
  SeriesFile with(int[] kept) {
    return kept.length == nodes.size()
        ? this
        : new SeriesFile(
            name,
            Arrays.stream(kept).mapToObj(nodes::get).toList(),
            runs.stream().map(run -> run.stream().map(row -> row.of(kept)).toList()).toList(),
            clock);
  }
}
