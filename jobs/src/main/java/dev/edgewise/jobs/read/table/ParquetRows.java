package dev.edgewise.jobs.read.table;

import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.Folders;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.TablePart;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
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
import org.apache.hadoop.conf.Configuration;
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
import org.jspecify.annotations.Nullable;

/**
 * The rows of a user's Parquet file or folder as text, header first. Folders named key=value add a
 * column, and an array or a vector adds one for each element.
 */
final class ParquetRows extends RowSource {
  /** So many rows may come before the first in which an array is not null. */
  private static final int SURVEYED_ROWS = 1000;

  private final Storage storage;

  private final Path root;
  private final Iterator<TablePart> parts;

  private final Set<String> columns = new LinkedHashSet<>();
  private final Map<String, Integer> lengths = new HashMap<>();

  /** The columns that the open file does not store, each as a function of the row's number. */
  private final Map<String, LongFunction<String>> implied = new LinkedHashMap<>();

  private final Deque<List<List<String>>> ahead = new ArrayDeque<>();
  private Map<String, LongFunction<String>> times = Map.of();
  private @Nullable ParquetFileReader file;
  private @Nullable RecordReader<Group> records;
  private Map<String, String> storedNames = Map.of();
  private long[] deleted = {};
  private long rowInFile;
  private long left;
  private long line = -1;
  private long values;

  ParquetRows(Storage storage, Path root, List<TablePart> parts, String name) throws IOException {
    super(name, "row", new Layout());
    this.storage = storage;
    this.root = root;
    this.parts = parts.iterator();
    boolean logged =
        storage.of(root).getFileStatus(root).isDirectory() && Folders.logged(storage, root);
    String version = logged ? ", in the last version that the table's log gives" : "";
    layout.add(Layout.Part.FORMAT, Format.PARQUET.title() + version);
    unordered = logged && parts.size() > 1;
    named = true;
  }

  @Override
  public @Nullable Row next() {
    return Format.PARQUET
        .guarded(input.name(), () -> Optional.ofNullable(++line == 0 ? header() : row()))
        .orElse(null);
  }

  private @Nullable Row header() throws IOException {
    if (!openNext()) {
      return null;
    }
    while (lengths.containsValue(0) && ahead.size() < SURVEYED_ROWS && readAhead()) {
      Iterator<List<String>> fields = ahead.getLast().iterator();
      for (String column : columns) {
        int length = fields.next().size();
        lengths.computeIfPresent(column, (key, known) -> known == 0 ? length : known);
      }
    }
    return new Row(0, columns.stream().flatMap(this::titles).toArray(String[]::new), false);
  }

  private Stream<String> titles(String column) {
    String prefix = lengths.size() == 1 ? "n" : column + "_";
    return lengths.containsKey(column)
        ? IntStream.range(0, lengths.get(column)).mapToObj(n -> prefix + n)
        : Stream.of(column);
  }

  private @Nullable Row row() throws IOException {
    if (ahead.isEmpty() && !readAhead()) {
      return null;
    }
    Iterator<List<String>> fields = ahead.remove().iterator();
    List<String> cells = new ArrayList<>();
    for (String column : columns) {
      List<String> field = fields.next();
      int length = lengths.getOrDefault(column, 1);
      if (!field.isEmpty() && field.size() != length) {
        throw input.fault(
            line, "%s has %s values where the first row has %s", column, field.size(), length);
      }
      cells.addAll(field.isEmpty() ? Collections.nCopies(length, "") : field);
    }
    return new Row(line, cells.toArray(String[]::new), false);
  }

  /** Reads the next row that has not been deleted. */
  private boolean readAhead() throws IOException {
    while (hasRow()) {
      left--;
      rowInFile++;
      Group group = Objects.requireNonNull(records).read();
      if (Arrays.binarySearch(deleted, rowInFile) < 0) {
        return ahead.add(columns.stream().map(column -> cells(group, column)).toList());
      }
    }
    return false;
  }

  private boolean hasRow() throws IOException {
    while (left == 0) {
      PageReadStore pages = file == null ? null : file.readNextRowGroup();
      if (file != null && pages != null) {
        MessageType type = file.getFileMetaData().getSchema();
        var columnReader = new ColumnIOFactory().getColumnIO(type);
        records = columnReader.getRecordReader(pages, new GroupRecordConverter(type));
        left = pages.getRowCount();
      } else if (!openNext()) {
        return false;
      }
    }
    return true;
  }

  private List<String> cells(Group group, String column) {
    String stored = storedNames.getOrDefault(column, column);
    if (implied.containsKey(stored)) {
      return List.of(implied.get(stored).apply(rowInFile));
    } else if (!group.getType().containsField(stored)) {
      return List.of();
    }
    int field = group.getType().getFieldIndex(stored);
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
        times.containsKey(stored) && Numbers.numeric(text)
            ? times.get(stored).apply(Long.parseLong(text))
            : text);
  }

  private boolean openNext() throws IOException {
    close();
    if (!parts.hasNext()) {
      return false;
    }
    TablePart part = parts.next();
    storedNames = part.columns();
    deleted = part.deleted();
    rowInFile = -1;
    Configuration settings = storage.configuration(root);
    var options = HadoopReadOptions.builder(settings).withCodecFactory(new BrotliCodecs(settings));
    file =
        ParquetFileReader.open(
            HadoopInputFile.fromPath(part.file(root), settings), options.build());
    Map<String, String> metadata = file.getFileMetaData().getKeyValueMetaData();
    times = ParquetTimes.of(metadata);
    implied.clear();
    part.constants().forEach((column, value) -> implied.put(column, row -> value));
    implied.putAll(ParquetTimes.rangeIndex(metadata, file.getRecordCount()));
    MessageType schema = file.getFileMetaData().getSchema();
    Set<String> inFile = new LinkedHashSet<>(implied.keySet());
    schema.getFields().forEach(field -> inFile.add(field.getName()));
    Set<String> found = storedNames.isEmpty() ? inFile : storedNames.keySet();
    for (String column : found) {
      String stored = storedNames.getOrDefault(column, column);
      if (schema.containsField(stored) && ParquetCells.vector(schema.getType(stored))) {
        lengths.putIfAbsent(column, 0);
      }
    }
    for (BlockMetaData block : file.getRowGroups()) {
      values += block.getColumns().stream().mapToLong(ColumnChunkMetaData::getValueCount).sum();
      // A long table spends four cells on each value.
      Limits.requireRoom(input.name(), (double) values / 4 / Limits.NODES, Limits.NODES);
      Limits.requireHeap(input.name(), 2.0 * (double) block.getTotalByteSize());
    }
    if (columns.isEmpty()) {
      columns.addAll(found);
    } else if (!found.equals(columns)) {
      throw input.fault(part.file(root).getName() + " has other columns than the first file");
    }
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
