package dev.edgewise.jobs.table;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Storage;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.parquet.HadoopReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.util.HadoopInputFile;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a user's Parquet file or folder as text, header first. Folders named key=value add a
 * column, and an array or a vector adds one for each element.
 */
final class ParquetRows implements RowSource {
  /** So many rows may come before the first in which an array is not null. */
  private static final int SURVEYED_ROWS = 1000;

  private final Storage storage;
  private final String name;
  private final Path root;
  private final Iterator<FileStatus> files;
  private final boolean delta;
  private final Set<String> columns = new LinkedHashSet<>();
  private final Map<String, Integer> lengths = new HashMap<>();
  private final Map<String, String> partition = new LinkedHashMap<>();
  private final Deque<List<List<String>>> ahead = new ArrayDeque<>();
  private Map<String, LongFunction<String>> times = Map.of();
  private @Nullable ParquetFileReader file;
  private @Nullable RecordReader<Group> records;
  private long left;
  private long line = -1;
  private long values;

  /** The part is the root, or a file below it. */
  ParquetRows(Storage storage, Path root, Path part, String name) throws IOException {
    this.storage = storage;
    this.name = name;
    this.root = storage.of(root).getFileStatus(root).getPath();
    files = Folders.leaves(storage, part).iterator();
    delta = Folders.isDelta(storage, root);
  }

  @Override
  public @Nullable Row next() {
    return Format.PARQUET.guarded(name, () -> ++line == 0 ? header() : row()).orElse(null);
  }

  private Optional<Row> header() throws IOException {
    if (!openNext()) {
      return Optional.empty();
    }
    while (lengths.containsValue(0) && ahead.size() < SURVEYED_ROWS && readAhead()) {
      Iterator<List<String>> fields = ahead.getLast().iterator();
      for (String column : columns) {
        int length = fields.next().size();
        lengths.computeIfPresent(column, (key, known) -> known == 0 ? length : known);
      }
    }
    return Optional.of(
        new Row(
            0,
            columns.stream()
                .flatMap(
                    column ->
                        !lengths.containsKey(column)
                            ? Stream.of(column)
                            : IntStream.range(0, lengths.get(column))
                                .mapToObj(n -> (lengths.size() == 1 ? "n" : column + "_") + n))
                .toArray(String[]::new),
            false));
  }

  private Optional<Row> row() throws IOException {
    if (ahead.isEmpty() && !readAhead()) {
      return Optional.empty();
    }
    Iterator<List<String>> fields = ahead.remove().iterator();
    List<String> cells = new ArrayList<>();
    for (String column : columns) {
      List<String> field = fields.next();
      int length = lengths.getOrDefault(column, 1);
      if (!field.isEmpty() && field.size() != length) {
        throw new InputException(
            name
                + ", row "
                + line
                + ": "
                + column
                + " has "
                + field.size()
                + " values where the first row has "
                + length);
      }
      cells.addAll(field.isEmpty() ? Collections.nCopies(length, "") : field);
    }
    return Optional.of(new Row(line, cells.toArray(String[]::new), false));
  }

  private boolean readAhead() throws IOException {
    while (left == 0) {
      PageReadStore pages = file == null ? null : file.readNextRowGroup();
      if (file != null && pages != null) {
        MessageType type = file.getFileMetaData().getSchema();
        records =
            new ColumnIOFactory()
                .getColumnIO(type)
                .getRecordReader(pages, new GroupRecordConverter(type));
        left = pages.getRowCount();
      } else if (!openNext()) {
        return false;
      }
    }
    left--;
    Group group = Objects.requireNonNull(records).read();
    return ahead.add(columns.stream().map(column -> cells(group, column)).toList());
  }

  private List<String> cells(Group group, String column) {
    if (partition.containsKey(column)) {
      return List.of(partition.get(column));
    }
    int field = group.getType().getFieldIndex(column);
    if (lengths.containsKey(column)) {
      return ParquetCells.elements(group, field);
    }
    if (group.getFieldRepetitionCount(field) == 0) {
      return List.of();
    }
    if (!group.getType().getType(field).isPrimitive()) {
      return List.of("(nested)");
    }
    String text = ParquetCells.text(group, field, 0);
    return List.of(
        times.containsKey(column) && Numbers.numeric(text)
            ? times.get(column).apply(Long.parseLong(text))
            : text);
  }

  private boolean openNext() throws IOException {
    close();
    if (!files.hasNext()) {
      return false;
    }
    FileStatus status = files.next();
    file =
        ParquetFileReader.open(
            HadoopInputFile.fromStatus(status, storage.configuration(root)),
            HadoopReadOptions.builder(storage.configuration(root))
                .withCodecFactory(new BrotliCodecs(storage.configuration(root)))
                .build());
    times = ParquetTimes.of(file.getFileMetaData().getKeyValueMetaData());
    partition.clear();
    for (Path folder = status.getPath().getParent();
        folder != null && folder.depth() > root.depth();
        folder = folder.getParent()) {
      String[] pair = folder.getName().split("=", 2);
      if (pair.length == 2) {
        partition.put(
            pair[0], URLDecoder.decode(pair[1].replace("+", "%2B"), StandardCharsets.UTF_8));
      }
    }
    Set<String> found = new LinkedHashSet<>(partition.keySet());
    for (Type field : file.getFileMetaData().getSchema().getFields()) {
      found.add(field.getName());
      if (ParquetCells.vector(field)) {
        lengths.putIfAbsent(field.getName(), 0);
      }
    }
    for (BlockMetaData block : file.getRowGroups()) {
      values += block.getColumns().stream().mapToLong(ColumnChunkMetaData::getValueCount).sum();
      // A long table spends four cells on each value.
      Limits.requireRoom(name, (double) values / 4 / Limits.NODES, Limits.NODES);
      Limits.requireHeap(name, 2.0 * (double) block.getTotalByteSize());
    }
    if (columns.isEmpty()) {
      columns.addAll(found);
    } else if (!found.equals(columns)) {
      throw new InputException(
          name + ": " + status.getPath().getName() + " has other columns than the first file");
    }
    return true;
  }

  @Override
  public String unit() {
    return "row";
  }

  @Override
  public Layout layout() {
    return new Layout()
        .add(
            Layout.Part.FORMAT,
            delta ? "a Delta table, in its last version" : Format.PARQUET.title());
  }

  @Override
  public boolean named() {
    return true;
  }

  @Override
  public void close() throws IOException {
    if (file != null) {
      file.close();
      file = null;
    }
  }
}
