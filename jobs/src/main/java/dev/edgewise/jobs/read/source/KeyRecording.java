package dev.edgewise.jobs.read.source;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Readings;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.layout.ColumnRoles;
import dev.edgewise.jobs.read.layout.LayoutSearch;
import dev.edgewise.jobs.read.layout.SeriesLayout;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.lang3.ArrayUtils;

/** The rows of one key as a table of their own, in an order that does not depend on the files'. */
public final class KeyRecording {
  private final KeyedTable source;
  private final String name;
  private final String unit;
  private final List<String> header = new ArrayList<>();
  private final List<Row> rows = new ArrayList<>();

  /** Pieces may have different columns, which are joined by name. */
  public KeyRecording(KeyedTable source, List<KeyedTable.Chunk> chunks) throws IOException {
    this.source = source;
    List<KeyedTable.Chunk> sorted = new ArrayList<>(chunks);
    sorted.sort(
        Comparator.comparingInt(KeyedTable.Chunk::piece)
            .thenComparingLong(chunk -> ByteBuffer.wrap(chunk.rows()).getLong()));
    name = Readings.few(sorted.stream().map(KeyedTable.Chunk::name).distinct().toList());
    unit = sorted.get(0).unit();
    header.addAll(sorted.get(0).header());
    for (KeyedTable.Chunk chunk : sorted) {
      chunk.header().stream()
          .filter(column -> !header.contains(column))
          .forEachOrdered(header::add);
    }
    List<String> files = new ArrayList<>();
    for (KeyedTable.Chunk chunk : sorted) {
      boolean same = chunk.header().equals(header);
      int[] places =
          same ? new int[0] : header.stream().mapToInt(chunk.header()::indexOf).toArray();
      chunk.read().forEach(row -> rows.add(same ? row : row.with(places)));
      files.addAll(Collections.nCopies(rows.size() - files.size(), chunk.name()));
    }
    if (!sort() && !files.get(0).equals(files.get(files.size() - 1))) {
      labelSeries(files);
    }
  }

  /**
   * Files that the time does not join into one series are a series each, as they are without keys.
   */
  private void labelSeries(List<String> files) throws IOException {
    Table table = open();
    if (source.options().columns().series().isEmpty()
        && new ColumnRoles(table).series(new int[0], Set.of()).length == 0
        && layout().shape() == SeriesLayout.Shape.WIDE) {
      header.add("series");
      List<String> names = files.stream().distinct().toList();
      for (int n = 0; n < rows.size(); n++) {
        String label = Integer.toString(names.indexOf(files.get(n)));
        rows.set(n, new Row(rows.get(n).line(), ArrayUtils.add(rows.get(n).cells(), label), false));
      }
    }
  }

  private Table open() throws IOException {
    return Table.of(name, unit, header, rows.stream(), source.options().form(), new Layout());
  }

  private SeriesLayout layout() throws IOException {
    return new LayoutSearch(open(), source.options()).find();
  }

  /**
   * The first rows decide what the columns are. Rows stay as they came if there is no time, or if
   * it starts again without a series to say so. Returns whether they were sorted.
   */
  private boolean sort() throws IOException {
    Table table = open();
    int[] ordering = new ColumnRoles(table).ordering(source.options().columns(), rows);
    int[] columns =
        ordering.length > 0 && layout().shape() == SeriesLayout.Shape.LONG
            ? ArrayUtils.add(ordering, layout().node())
            : ordering;
    record Placed(double[] values, String[] cells, Row row) {}
    SortedSet<Placed> placed =
        new TreeSet<>(
            Comparator.comparing(Placed::values, Arrays::compare)
                .thenComparing(Placed::cells, Arrays::compare));
    for (Row row : rows) {
      String[] cells = row.with(columns).cells();
      if (!placed.add(
          new Placed(Arrays.stream(cells).mapToDouble(Table::glance).toArray(), cells, row))) {
        return false;
      }
    }
    rows.clear();
    placed.forEach(each -> rows.add(each.row));
    return true;
  }

  /**
   * Equal for the same rows, whatever the order of the columns and whichever empty ones they have.
   */
  public String fingerprint() {
    MessageDigest digest = DigestUtils.getSha256Digest();
    int[] filled =
        IntStream.range(0, header.size())
            .filter(c -> rows.stream().anyMatch(row -> !Table.missing(row.cell(c))))
            .boxed()
            .sorted(Comparator.comparing(header::get))
            .mapToInt(c -> c)
            .toArray();
    Stream.concat(Stream.of(new Row(0, header.toArray(String[]::new), false)), rows.stream())
        .forEach(
            row -> DigestUtils.updateDigest(digest, String.join("\0", row.cells(filled)) + "\n"));
    return HexFormat.of().formatHex(digest.digest(), 0, 16);
  }

  /** As the recipe would load a file of these rows alone. */
  public Dataset load(DataSource recipe, InputFiles files, Consumer<String> notes)
      throws IOException {
    return recipe.load(files.holding(source.names(), this::open), notes);
  }
}
