package dev.edgewise.jobs.analysis.keys;

import dev.edgewise.data.Node;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.parquet.TableReader;
import dev.edgewise.jobs.read.source.KeyedTable;
import dev.edgewise.jobs.store.HeldTables;
import dev.edgewise.jobs.store.KeyCommit;
import dev.edgewise.jobs.store.KeyRow;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.tasks.TaskRunner;
import java.io.IOException;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * The CSV files of a run of keys. Each key's rows of each file wait in a table, until one task for
 * each file puts them in order.
 */
public final class KeySheets implements Sheets {
  /** The name of what has each key's nodes, and becomes no file. */
  static final String NODES = "nodes";

  private static final List<String> FILES =
      List.of(
          RunDirectory.KEYS,
          RunDirectory.EDGES,
          RunDirectory.EFFECTS,
          RunDirectory.NODE_PARAMETERS,
          RunDirectory.FREQUENCIES,
          RunDirectory.DRIVERS,
          RunDirectory.SUBJECTS,
          RunDirectory.DIFFERENCES,
          RunDirectory.CONSTANTS,
          RunDirectory.BREAKS,
          RunDirectory.PAIR_EFFECTS);
  private static final Schema<Stored> SCHEMA = Schema.of(Stored.class);

  /** Numbers stay numbers, and NaN is null. */
  record Sheet(List<String> header, List<List<Object>> rows) {}

  record Stored(String file, String json) {}

  /** One key's rows of one file. */
  record Part(List<String> key, String file, String json) implements Serializable {
    Sheet sheet() {
      try {
        return Json.MAPPER.readValue(json, Sheet.class);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private final List<Stored> held = new ArrayList<>();

  @Override
  public void add(String name, List<String> header, Stream<Stream<?>> rows) throws IOException {
    held.add(
        new Stored(
            name,
            Json.MAPPER.writeValueAsString(
                new Sheet(header, rows.map(row -> row.map(KeySheets::known).toList()).toList()))));
  }

  @SuppressWarnings("NullAway") // JSON has null.
  private static Object known(@Nullable Object cell) {
    return cell instanceof Number number && Double.isNaN(number.doubleValue()) ? null : cell;
  }

  /** Adds the sheets so far to a key's tables, with its row of keys.csv. */
  public void addTo(HeldTables tables, KeyRow row, Stream<Node> nodes) throws IOException {
    add(
        RunDirectory.KEYS,
        List.of("verdict", "found", "likely", "error"),
        Stream.of(Stream.of(row.verdict(), row.found(), row.likely(), row.error())));
    add(NODES, List.of(), Stream.of(nodes.map(Node::name).distinct()));
    tables.rows(RunDirectory.SHEETS, SCHEMA).addAll(held);
  }

  /** Writes the files, and sums the keys up. */
  public static KeyResults export(
      TaskRunner runner, RunDirectory directory, List<KeyCommit> commits, List<String> by) {
    TaskRunner.Shared<RunDirectory> shared = runner.share(directory);
    TaskRunner.Stage<Part> parts =
        runner
            .stage(commits.stream().map(KeyCommit::name).toList())
            .sort(
                FILES.size() + 1,
                (task, own) -> {
                  TableReader<Object[]> reader =
                      new TableReader<>(
                          shared.value().storage(),
                          shared.value().part(RunDirectory.SHEETS, own.next()),
                          KeyRow.keyed(SCHEMA, by));
                  task.closeAtEnd(reader);
                  return new Routes(reader, by.size());
                });
    return parts
        .join(
            parts,
            (task, first, second) -> {
              if (task.number() == FILES.size()) {
                return List.of(new KeyTally(by).of(first, second, Sheets.in(shared.value())))
                    .iterator();
              }
              write(FILES.get(task.number()), first, second, by, Sheets.in(shared.value()));
              return Collections.<KeyResults>emptyIterator();
            })
        .collect()
        .get(0);
  }

  /** Each stored part goes to its file's task, and some to the last task too. */
  private static final class Routes implements Iterator<TaskRunner.Sorted<Part>> {
    private final TableReader<Object[]> reader;
    private final int columns;
    private final Deque<TaskRunner.Sorted<Part>> ready = new ArrayDeque<>();

    Routes(TableReader<Object[]> reader, int columns) {
      this.reader = reader;
      this.columns = columns;
    }

    @Override
    public boolean hasNext() {
      try {
        for (Object[] row; ready.isEmpty() && (row = reader.next()) != null; ) {
          Part part = new Part(KeyRow.keyOf(row, columns), (String) row[0], (String) row[1]);
          String order = KeyedTable.Chunk.order(part.key) + part.file;
          int task = FILES.indexOf(part.file);
          IntStream.of(task, task < 2 ? FILES.size() : -1)
              .filter(n -> n >= 0)
              .forEach(n -> ready.add(new TaskRunner.Sorted<>(n, order, part)));
        }
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return !ready.isEmpty();
    }

    @Override
    public TaskRunner.Sorted<Part> next() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      return ready.remove();
    }
  }

  /**
   * Both iterators give the same parts. The first finds the columns, which may differ between keys.
   */
  private static void write(
      String file, Iterator<Part> first, Iterator<Part> second, List<String> by, Sheets out)
      throws IOException {
    Set<String> found = new LinkedHashSet<>();
    first.forEachRemaining(part -> found.addAll(part.sheet().header));
    List<String> header = List.copyOf(found);
    boolean keyFirst = file.equals(RunDirectory.KEYS);
    List<String> keys = KeyRow.columnsBeside(header, by);
    if (!header.isEmpty()) {
      out.add(
          file,
          (keyFirst
                  ? Stream.concat(keys.stream(), header.stream())
                  : Stream.concat(header.stream(), keys.stream()))
              .toList(),
          StreamSupport.stream(
                  Spliterators.spliteratorUnknownSize(second, Spliterator.ORDERED), false)
              .flatMap(
                  part -> {
                    Sheet sheet = part.sheet();
                    int[] places = header.stream().mapToInt(sheet.header::indexOf).toArray();
                    return sheet.rows.stream()
                        .map(
                            row -> {
                              Stream<Object> cells =
                                  Arrays.stream(places)
                                      .mapToObj(c -> c < 0 || row.get(c) == null ? "" : row.get(c));
                              return keyFirst
                                  ? Stream.concat(part.key.stream(), cells)
                                  : Stream.concat(cells, part.key.stream());
                            });
                  }));
    }
  }
}
