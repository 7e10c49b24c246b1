package dev.edgewise.jobs.store;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Sample;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.parquet.TableReader;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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

  /** The rows of one table, with a look at the next. */
  private final class Cursor<T> {
    private final Schema<T> schema;
    private final @Nullable TableReader<Object[]> reader;
    private Object @Nullable [] row;

    Cursor(String table, Schema<T> schema) throws IOException {
      this.schema = schema;
      Path file = directory.part(table, commit);
      reader =
          directory.storage().exists(file)
              ? new TableReader<>(directory.storage(), file, KeyRow.keyed(schema, by))
              : null;
      if (reader != null) {
        closer.accept(reader);
        row = reader.next();
      }
    }

    @Nullable List<String> key() {
      return row == null ? null : KeyRow.keyOf(row, by.size());
    }

    List<T> take(List<String> key) throws IOException {
      List<T> rows = new ArrayList<>();
      for (; reader != null && row != null && key.equals(key()); row = reader.next()) {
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
    Cursor<KeyRow> keys = new Cursor<>(KeyRow.TABLE, KeyRow.SCHEMA);
    List<List<String>> order = new ArrayList<>();
    Map<List<String>, String> verdicts = new HashMap<>();
    for (List<String> key = keys.key(); key != null; key = keys.key()) {
      String verdict = keys.take(key).get(0).verdict();
      order.add(key);
      if (verdict != null && wanted.test(key)) {
        verdicts.put(key, verdict);
      }
    }
    if (verdicts.isEmpty()) {
      return;
    }
    Cursor<StoredData.NodeRow> nodes = new Cursor<>(RunDirectory.NODES, StoredData.NODES);
    Cursor<StoredData.NetworkRow> networks =
        new Cursor<>(RunDirectory.NETWORKS, StoredData.NETWORKS);
    Cursor<StoredData.InputRow> inputs = new Cursor<>(RunDirectory.INPUTS, StoredData.INPUTS);
    Cursor<SampleRow> samples = new Cursor<>(RunDirectory.SAMPLES, SampleRow.SCHEMA);
    Cursor<ParameterRow> parameters = new Cursor<>(RunDirectory.PARAMETERS, ParameterRow.SCHEMA);
    for (int n = 0; !verdicts.isEmpty(); n++) {
      List<String> key = order.get(n);
      Dataset data =
          StoredData.dataset(
              nodes.take(key), networks.take(key), StoredData.series(inputs.take(key)));
      Stream<SampleRow> rows =
          samples.take(key).stream().filter(row -> row.method().equals(method));
      Stream<ParameterRow> rest =
          parameters.take(key).stream().filter(row -> row.method().equals(method));
      String verdict = verdicts.remove(key);
      if (verdict != null) {
        visitor.visit(new Key(key, data, verdict, draws(data, rows, rest)));
      }
    }
  }

  private static Map<Integer, List<Sample>> draws(
      Dataset data, Stream<SampleRow> rows, Stream<ParameterRow> rest) {
    Map<List<Long>, List<Parameter>> parameters =
        rest.collect(
            Collectors.groupingBy(
                row -> List.of((long) row.chain(), row.step()),
                Collectors.mapping(ParameterRow::parameter, Collectors.toList())));
    Map<Integer, List<Sample>> chains = new TreeMap<>();
    Map<List<Long>, List<SampleRow>> draws =
        rows.collect(
            Collectors.groupingBy(
                row -> List.of((long) row.chain(), row.step()),
                LinkedHashMap::new,
                Collectors.toList()));
    draws.forEach(
        (draw, own) -> {
          Network.Builder weights = new Network.Builder(data.rows(), data.columns(), 0);
          Network.Builder errors = new Network.Builder(data.rows(), data.columns(), 0);
          own.forEach(row -> SampleReader.add(row, weights, errors));
          SampleRow first = own.get(0);
          Sample sample =
              new Sample(first.step(), first.loss(), first.dataLoss(), weights.build())
                  .with(parameters.getOrDefault(draw, List.of()));
          chains.computeIfAbsent(first.chain(), added -> new ArrayList<>()).add(sample);
        });
    return chains;
  }
}
