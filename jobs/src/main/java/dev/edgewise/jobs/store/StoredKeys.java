package dev.edgewise.jobs.store;

import dev.edgewise.Groups;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Sample;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.parquet.TableReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads one commit of a run of keys, a key at a time. Every table has the keys in the same order.
 */
public final class StoredKeys {
  /**
   * All that is stored of one key that was fitted.
   *
   * @param chains the draws of one method, by chain
   */
  public record Key(
      List<String> key, Dataset data, String verdict, Map<Integer, List<Sample>> chains) {}

  /** Takes the keys. */
  public interface Visitor {
    void visit(Key key) throws IOException;
  }

  /** The rows of one table, a key at a time. */
  private final class Cursor<T> {
    private final Schema<T> schema;
    private @Nullable TableReader<Object[]> reader;

    Cursor(RunTable<T> table) throws IOException {
      schema = table.schema();
      Path file = directory.part(table.name(), commit);
      if (directory.storage().exists(file)) {
        reader = new TableReader<>(directory.storage(), file, KeyRow.keyed(schema, by));
        closer.accept(reader);
      }
    }

    List<T> take(List<String> key) throws IOException {
      List<T> rows = new ArrayList<>();
      for (Object[] row;
          reader != null
              && (row = reader.peek()) != null
              && key.equals(KeyRow.keyOf(row, by.size()));
          reader.next()) {
        rows.add(KeyRow.recordOf(row, schema));
      }
      return rows;
    }
  }

  private final RunDirectory directory;
  private final String commit;
  private final List<String> by;
  private final Consumer<Closeable> closer;

  /** {@code closer} gets each file that is opened. */
  public StoredKeys(
      RunDirectory directory, String commit, List<String> by, Consumer<Closeable> closer) {
    this.directory = directory;
    this.commit = commit;
    this.by = by;
    this.closer = closer;
  }

  /** Keys that failed are passed over. */
  public void forEach(String method, Predicate<List<String>> wanted, Visitor visitor)
      throws IOException {
    List<List<String>> order = new ArrayList<>();
    Map<List<String>, String> verdicts = new HashMap<>();
    BiConsumer<List<String>, KeyRow> note =
        (key, row) -> {
          order.add(key);
          if (row.verdict() != null && wanted.test(key)) {
            verdicts.put(key, row.verdict());
          }
        };
    Path keys = directory.part(KeyRow.TABLE.name(), commit);
    KeyRow.forEach(directory.storage(), keys, KeyRow.TABLE.schema(), by, note);
    if (verdicts.isEmpty()) {
      return;
    }
    Cursor<StoredData.NodeRow> nodes = new Cursor<>(StoredData.NODES);
    Cursor<StoredData.NetworkRow> networks = new Cursor<>(StoredData.NETWORKS);
    Cursor<StoredData.InputRow> inputs = new Cursor<>(StoredData.INPUTS);
    Cursor<SampleRow> samples = new Cursor<>(SampleRow.TABLE);
    Cursor<ParameterRow> parameters = new Cursor<>(ParameterRow.TABLE);
    for (int n = 0; !verdicts.isEmpty(); n++) {
      List<String> key = order.get(n);
      Dataset data =
          StoredData.dataset(
              nodes.take(key), networks.take(key), StoredData.series(inputs.take(key)));
      List<SampleRow> rows = samples.take(key);
      List<ParameterRow> rest = parameters.take(key);
      rows.removeIf(row -> !row.method().equals(method));
      rest.removeIf(row -> !row.method().equals(method));
      String verdict = verdicts.remove(key);
      if (verdict != null) {
        visitor.visit(new Key(key, data, verdict, draws(data, rows, rest)));
      }
    }
  }

  private static Map<Integer, List<Sample>> draws(
      Dataset data, List<SampleRow> rows, List<ParameterRow> rest) {
    Map<List<Long>, List<ParameterRow>> parameters =
        Groups.of(rest, row -> List.of((long) row.chain(), row.step()));
    Map<Integer, List<Sample>> chains = new TreeMap<>();
    for (var draw : Groups.of(rows, row -> List.of((long) row.chain(), row.step())).entrySet()) {
      Network.Builder weights = new Network.Builder(data.rows(), data.columns(), 0);
      Network.Builder errors = new Network.Builder(data.rows(), data.columns(), 0);
      draw.getValue().forEach(row -> SampleReader.add(row, weights, errors));
      SampleRow first = draw.getValue().get(0);
      List<ParameterRow> own = parameters.getOrDefault(draw.getKey(), List.of());
      Sample sample =
          new Sample(first.step(), first.loss(), first.dataLoss(), weights.build())
              .with(own.stream().map(ParameterRow::parameter).toList());
      chains.computeIfAbsent(first.chain(), added -> new ArrayList<>()).add(sample);
    }
    return chains;
  }
}
