package dev.edgewise.jobs.store;

import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.Column;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.parquet.TableReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * A row of the keys table. Sentences have a line each.
 *
 * @param verdict null for a key that failed
 * @param fingerprint of its rows
 */
public record KeyRow(
    @Nullable String verdict,
    @Nullable Integer found,
    @Nullable Integer likely,
    @Nullable String error,
    String headline,
    String reasons,
    String assumptions,
    String warnings,
    String fingerprint) {
  static final RunTable<KeyRow> TABLE = RunTable.of("keys", KeyRow.class);

  public static KeyRow failed(String error, String fingerprint) {
    return new KeyRow(null, null, null, error, "", "", "", "", fingerprint);
  }

  /**
   * What the key's columns are called after some others. One whose name is taken gets key_ before
   * it.
   */
  public static List<String> columnsBeside(List<String> others, List<String> by) {
    return by.stream()
        .map(name -> others.stream().anyMatch(name::equalsIgnoreCase) ? "key_" + name : name)
        .toList();
  }

  /** A schema with the key's columns after its own. Its rows are arrays. */
  public static Schema<Object[]> keyed(Schema<?> schema, List<String> by) {
    List<Column> columns = new ArrayList<>(schema.columns());
    columnsBeside(schema.names(), by).forEach(name -> columns.add(new Column(name, String.class)));
    return Schema.of(columns);
  }

  /** Reads such rows, each as its key and its record. */
  public static <T> void forEach(
      Storage storage,
      Path file,
      Schema<T> schema,
      List<String> by,
      BiConsumer<List<String>, T> visitor)
      throws IOException {
    Consumer<Object[]> split = row -> visitor.accept(keyOf(row, by.size()), recordOf(row, schema));
    TableReader.forEach(storage, file, keyed(schema, by), split);
  }

  static <T> T recordOf(Object[] row, Schema<T> schema) {
    return schema.fromValues().apply(Arrays.copyOf(row, schema.columns().size()));
  }

  /** The key at the end of such a row. */
  public static List<String> keyOf(Object[] row, int columns) {
    return Arrays.stream(row, row.length - columns, row.length).map(String.class::cast).toList();
  }
}
