package dev.edgewise.jobs.analysis.keys;

import dev.edgewise.data.Node;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.parquet.TableReader;
import dev.edgewise.jobs.read.source.KeyedTable;
import dev.edgewise.jobs.store.HeldTables;
import dev.edgewise.jobs.store.KeyCommit;
import dev.edgewise.jobs.store.KeyRow;
import dev.edgewise.jobs.store.ResultFile;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.RunTable;
import dev.edgewise.jobs.tasks.TaskRunner;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.commons.collections4.ListUtils;
import org.apache.commons.lang3.function.Failable;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The CSV files of a run of keys. Each key's rows of each file wait in a table, until one task for
 * each file puts them in order.
 */
public final class KeySheets implements Sheets {
  /** The name of what has each key's nodes, and becomes no file. */
  static final String NODES = "nodes";

  private static final List<ResultFile> FILES =
      Stream.of(ResultFile.values()).filter(file -> file.fileName.endsWith(".csv")).toList();
  private static final List<String> NAMES = FILES.stream().map(file -> file.fileName).toList();

  /** What the tally reads. */
  private static final Set<String> TALLIED =
      Set.of(NODES, ResultFile.KEYS.fileName, ResultFile.EDGES.fileName);

  private static final RunTable<Stored> TABLE = RunTable.of(RunDirectory.SHEETS, Stored.class);

  /** Numbers stay numbers, and NaN is null. */
  record Sheet(List<String> header, List<List<Object>> rows) {}

  record Stored(String file, String json) {}

  /** One key's rows of one file. */
  record Part(List<String> key, String file, String json) implements Serializable {
    Sheet sheet() {
      return Failable.get(() -> Json.MAPPER.readValue(json, Sheet.class));
    }

    boolean of(ResultFile other) {
      return file.equals(other.fileName);
    }
  }

  private final List<Stored> held = new ArrayList<>();

  @Override
  public void add(ResultFile file, List<String> header, Stream<Stream<?>> rows) throws IOException {
    hold(file.fileName, header, rows);
  }

  private void hold(String name, List<String> header, Stream<Stream<?>> rows) throws IOException {
    Sheet sheet = new Sheet(header, rows.map(row -> row.map(KeySheets::known).toList()).toList());
    held.add(new Stored(name, Json.MAPPER.writeValueAsString(sheet)));
  }

  @SuppressWarnings("NullAway") // JSON has null.
  private static Object known(@Nullable Object cell) {
    return cell instanceof Number number && Double.isNaN(number.doubleValue()) ? null : cell;
  }

  /** Adds the sheets so far to a key's tables, with its row of keys.csv. */
  public void addTo(HeldTables tables, KeyRow row, Stream<Node> nodes) throws IOException {
    Stream<?> cells = Stream.of(row.verdict(), row.found(), row.likely(), row.error());
    add(ResultFile.KEYS, List.of("verdict", "found", "likely", "error"), Stream.of(cells));
    hold(NODES, List.of(), Stream.of(nodes.map(Node::name).distinct()));
    tables.rows(TABLE).addAll(held);
  }

  /** Writes the files, and sums the keys up. */
  public static KeyResults export(
      TaskRunner runner, RunDirectory directory, List<KeyCommit> commits, List<String> by) {
    TaskRunner.Shared<RunDirectory> shared = runner.share(directory);
    TaskRunner.Stage<Part> parts =
        runner
            .stage(commits.stream().map(KeyCommit::name).toList())
            .sort(FILES.size() + 1, (task, own) -> read(task, shared.value(), own.next(), by));
    TaskRunner.JointWork<Part, Part, KeyResults> write =
        (task, first, second) -> {
          Sheets out = Sheets.in(shared.value());
          if (task.number() == FILES.size()) {
            return List.of(new KeyTally(by).of(first, second, out)).iterator();
          }
          write(FILES.get(task.number()), first, second, by, out);
          return Collections.emptyIterator();
        };
    return parts.join(parts, write).collect().get(0);
  }

  private static Iterator<TaskRunner.Sorted<Part>> read(
      TaskRunner.Task task, RunDirectory run, String commit, List<String> by) throws IOException {
    Path file = run.part(TABLE.name(), commit);
    var reader = new TableReader<>(run.storage(), file, KeyRow.keyed(TABLE.schema(), by));
    task.closeAtEnd(reader);
    return Stream.generate(() -> Failable.get(reader::next))
        .takeWhile(Objects::nonNull)
        .map(row -> new Part(KeyRow.keyOf(row, by.size()), (String) row[0], (String) row[1]))
        .flatMap(KeySheets::routed)
        .iterator();
  }

  /** Each part goes to its file's task, and some to the last task too. */
  private static Stream<TaskRunner.Sorted<Part>> routed(Part part) {
    String order = KeyedTable.Chunk.order(part.key) + part.file;
    return Stream.of(NAMES.indexOf(part.file), TALLIED.contains(part.file) ? FILES.size() : -1)
        .filter(task -> task >= 0)
        .map(task -> new TaskRunner.Sorted<>(task, order, part));
  }

  /**
   * Both iterators give the same parts. The first finds the columns, which may differ between keys.
   */
  private static void write(
      ResultFile file, Iterator<Part> first, Iterator<Part> second, List<String> by, Sheets out)
      throws IOException {
    Set<String> found = new LinkedHashSet<>();
    first.forEachRemaining(part -> found.addAll(part.sheet().header));
    List<String> header = List.copyOf(found);
    if (!header.isEmpty()) {
      List<String> all = withKey(file, header, KeyRow.columnsBeside(header, by));
      Stream<Part> parts =
          StreamSupport.stream(
              Spliterators.spliteratorUnknownSize(second, Spliterator.ORDERED), false);
      out.add(file, all, parts.flatMap(part -> rows(file, header, part)));
    }
  }

  private static Stream<Stream<?>> rows(ResultFile file, List<String> header, Part part) {
    Sheet sheet = part.sheet();
    List<Integer> places = header.stream().map(sheet.header::indexOf).toList();
    return sheet.rows.stream()
        .map(
            row -> places.stream().map(c -> c < 0 || row.get(c) == null ? "" : row.get(c)).toList())
        .map(cells -> withKey(file, cells, part.key).stream());
  }

  /** The key comes first in keys.csv, and last in any other file. */
  private static <T> List<T> withKey(ResultFile file, List<T> cells, List<? extends T> key) {
    return file == ResultFile.KEYS ? ListUtils.union(key, cells) : ListUtils.union(cells, key);
  }
}
