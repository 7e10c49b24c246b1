package dev.edgewise.jobs.read.source;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.InputException;
import dev.edgewise.data.NameOrder;
import dev.edgewise.data.Readings;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.Folders;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.TablePart;
import dev.edgewise.jobs.read.layout.ColumnRoles;
import dev.edgewise.jobs.read.layout.ReadOptions;
import dev.edgewise.jobs.read.layout.SeriesFile;
import dev.edgewise.jobs.read.layout.Trials;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.function.Failable;
import org.apache.hadoop.fs.Path;

/**
 * A table with a recording for each key. It is read in pieces, and never whole.
 *
 * @param names its files or folders
 * @param by the key's columns
 * @param others the other files that each key's recording needs
 */
public record KeyedTable(
    List<String> names, List<String> by, ReadOptions options, List<String> others)
    implements Serializable {
  /** What a reader gathers before it hands its rows on. */
  private static final int GATHERED_BYTES = 12 << 20;

  /** What Spark and Arrow call the folder of rows that have no key. */
  private static final String NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

  /**
   * One file.
   *
   * @param root the Parquet table that it is part of, whose folders may add columns; else the file
   */
  @DefaultSerializer(JavaSerializer.class)
  public record Piece(int number, String name, Path root, TablePart part) implements Serializable {
    public Piece at(Path otherRoot) {
      return new Piece(number, name, otherRoot, part);
    }

    public Path file() {
      return part.file(root);
    }
  }

  /** Some rows of one key from one piece, without the key's columns. */
  public record Chunk(
      List<String> key, int piece, String name, String unit, List<String> header, byte[] rows)
      implements Serializable {
    /** Sorts keys as people do, 2 before 10, and is the same only for the same key. */
    public static String order(List<String> key) {
      return key.stream().map(NameOrder::padded).collect(Collectors.joining("\0"))
          + "\0\0"
          + key.stream().map(part -> part.length() + ":" + part).collect(Collectors.joining());
    }

    List<Row> read() throws IOException {
      List<Row> read = new ArrayList<>();
      for (DataInputStream in = new DataInputStream(new ByteArrayInputStream(rows));
          in.available() > 0; ) {
        long line = in.readLong();
        if (!in.readBoolean()) {
          throw new InputException(
              name + ", " + unit + " " + line + ": the row has too few or too many cells");
        }
        Row row = new Row(line, new String[header.size()], in.readBoolean());
        for (int c = 0; c < header.size(); c++) {
          row.cells()[c] = in.readUTF();
        }
        read.add(row);
      }
      return read;
    }
  }

  /** The files. The first is opened, so that a fault in its header shows at once. */
  public List<Piece> pieces(Storage storage) throws IOException {
    List<Piece> pieces = new ArrayList<>();
    for (String name : NameOrder.sorted(names)) {
      Path root = new InputFiles(storage, null).path(name);
      for (TablePart part : Folders.parts(storage, root)) {
        if (part.inside().isEmpty()
            || Trials.data(part.file(root).getName())
            || Format.of(storage, part.file(root), name) == Format.PARQUET) {
          pieces.add(
              new Piece(pieces.size(), name.replaceFirst("/$", "") + part.inside(), root, part));
        }
      }
    }
    if (pieces.isEmpty()) {
      throw new InputException(Readings.few(names) + ": the folder holds no table");
    }
    try (Table table = open(storage, pieces.get(0))) {
      columns(table);
    }
    return pieces;
  }

  private Table open(Storage storage, Piece piece) throws IOException {
    InputFiles alone = new InputFiles(storage, Map.of(piece.name, piece.file().toString()));
    return Format.of(storage, piece.file(), piece.name) == Format.PARQUET
        ? Table.ofPart(storage, piece.root, piece.part, piece.name, options.form())
        : SeriesFile.open(options.file(alone, piece.name, note -> {}), options, by);
  }

  private int[] columns(Table table) {
    if (!table.headed()) {
      throw table.fault("--by needs a table with a header");
    }
    return by.stream().mapToInt(name -> new ColumnRoles(table).named(name, "--by")).toArray();
  }

  /**
   * The rows of a piece, gathered by key as far as a little memory allows. The table is closed by
   * whoever is given it.
   */
  public Iterator<Chunk> chunks(Storage storage, Piece piece, Consumer<Closeable> closer)
      throws IOException {
    Table table = open(storage, piece);
    closer.accept(table);
    int[] key = columns(table);
    int[] rest = table.columns(c -> !ArrayUtils.contains(key, c));
    List<String> header = Arrays.stream(rest).mapToObj(table.header()::get).toList();
    Function<Map.Entry<List<String>, ByteArrayOutputStream>, Chunk> chunk =
        rows ->
            new Chunk(
                rows.getKey(),
                piece.number,
                piece.name,
                table.unit(),
                header,
                rows.getValue().toByteArray());
    return Stream.generate(Failable.asSupplier(() -> gather(table, key, rest)))
        .takeWhile(some -> !some.isEmpty())
        .flatMap(some -> some.entrySet().stream().map(chunk))
        .iterator();
  }

  private static Map<List<String>, ByteArrayOutputStream> gather(Table table, int[] key, int[] rest)
      throws IOException {
    Map<List<String>, ByteArrayOutputStream> gathered = new LinkedHashMap<>();
    long bytes = 0;
    for (Row row;
        bytes + 300L * gathered.size() < GATHERED_BYTES
            && (row = table.nextOfAnyWidth()) != null; ) {
      List<String> values =
          row.cells(key).stream().map(cell -> cell.equals(NULL_PARTITION) ? "" : cell).toList();
      DataOutputStream out =
          new DataOutputStream(
              gathered.computeIfAbsent(values, added -> new ByteArrayOutputStream()));
      out.writeLong(row.line());
      out.writeBoolean(table.fits(row));
      out.writeBoolean(row.afterBlank());
      for (int column : rest) {
        out.writeUTF(StringUtils.left(row.cell(column), Short.MAX_VALUE / 2));
      }
      bytes += out.size();
    }
    return gathered;
  }
}
