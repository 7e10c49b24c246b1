package dev.edgewise.jobs.store;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.Groups;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Sample;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.parquet.TableReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.function.FailableConsumer;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads the commits of a run of keys, a key at a time. Every table has the keys in the same order.
 *
 * @param method the one whose draws are wanted
 * @param only the key that is wanted; empty for all
 */
@DefaultSerializer(JavaSerializer.class)
public record StoredKeys(RunDirectory directory, List<String> by, String method, List<String> only)
    implements Serializable {
  /** All that is stored of one key that was fitted. The draws are in the order of their chains. */
  public record Key(
      List<String> key, Dataset data, String verdict, List<SampleReader.Stored> draws) {}

  /** The rows of one table, a key at a time. */
  private final class Cursor<T> implements Closeable {
    private final Schema<T> schema;
    private @Nullable TableReader<Object[]> reader;

    Cursor(RunTable<T> table, String commit) throws IOException {
      schema = table.schema();
      Path file = directory.part(table.name(), commit);
      if (directory.storage().exists(file)) {
        reader = new TableReader<>(directory.storage(), file, KeyRow.keyed(schema, by));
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

    @Override
    public void close() {
      IOUtils.closeQuietly(reader);
    }
  }

  /** Keys that failed are passed over. */
  public void forEach(String commit, FailableConsumer<Key, IOException> visitor)
      throws IOException {
    List<List<String>> order = new ArrayList<>();
    Map<List<String>, String> verdicts = new HashMap<>();
    BiConsumer<List<String>, KeyRow> note =
        (key, row) -> {
          order.add(key);
          if (row.verdict() != null && (only.isEmpty() || key.equals(only))) {
            verdicts.put(key, row.verdict());
          }
        };
    Path keys = directory.part(KeyRow.TABLE.name(), commit);
    KeyRow.forEach(directory.storage(), keys, KeyRow.TABLE.schema(), by, note);
    if (verdicts.isEmpty()) {
      return;
    }
    try (var nodes = new Cursor<>(StoredData.NODES, commit);
        var networks = new Cursor<>(StoredData.NETWORKS, commit);
        var inputs = new Cursor<>(StoredData.INPUTS, commit);
        var samples = new Cursor<>(SampleRow.TABLE, commit);
        var parameters = new Cursor<>(ParameterRow.TABLE, commit)) {
      for (int n = 0; !verdicts.isEmpty(); n++) {
        List<String> key = order.get(n);
        List<Series> series = StoredData.series(inputs.take(key));
        Dataset data = StoredData.dataset(nodes.take(key), networks.take(key), series);
        List<SampleRow> rows = samples.take(key);
        List<ParameterRow> rest = parameters.take(key);
        String verdict = verdicts.remove(key);
        if (verdict != null) {
          visitor.accept(new Key(key, data, verdict, draws(data, rows, rest)));
        }
      }
    }
  }

  private List<SampleReader.Stored> draws(
      Dataset data, List<SampleRow> rows, List<ParameterRow> rest) {
    rows.removeIf(row -> !row.method().equals(method));
    rows.sort(Comparator.comparingInt(SampleRow::chain));
    var parameters = Groups.of(rest, row -> List.of(row.wholeChain(), row.step()));
    List<SampleReader.Stored> draws = new ArrayList<>();
    for (var draw : Groups.of(rows, row -> List.of(row.wholeChain(), row.step())).entrySet()) {
      SampleRow first = draw.getValue().get(0);
      Sample sample =
          SampleRow.sample(
              draw.getValue(), data.rows(), data.columns(), first.loss(), first.dataLoss());
      List<ParameterRow> own = parameters.getOrDefault(draw.getKey(), List.of());
      Sample whole = sample.with(own.stream().map(ParameterRow::parameter).toList());
      draws.add(new SampleReader.Stored(first.wholeChain(), whole));
    }
    return draws;
  }
}
