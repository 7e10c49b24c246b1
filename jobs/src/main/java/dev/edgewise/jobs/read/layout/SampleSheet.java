package dev.edgewise.jobs.read.layout;

import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Selection;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.numerics.Indices;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;

/** A table whose columns are samples, joined to a sheet that says where each one belongs. */
record SampleSheet(InputFile file, ReadOptions options) {
  /** The opener gives the table with a row for each sample. */
  SeriesFile read(Format.Reading<Table> opener) throws IOException {
    ReadOptions.Columns given = options.columns();
    Set<String> expected =
        Stream.concat(given.placing(), given.members())
            .map(name -> name.toLowerCase(Locale.ROOT))
            .collect(Collectors.toSet());
    try (Table sheet = Table.open(file, expected, Selection.WHOLE);
        Table table = opener.read()) {
      table.notesTo(file.notes());
      ColumnRoles roles = new ColumnRoles(sheet);
      int[] time =
          given.time().isEmpty() ? roles.byName(false) : roles.named(given.time(), "--time-column");
      ToIntFunction<String> member = name -> roles.member(name, "--subject or --compare");
      int[] members = given.members().mapToInt(member).filter(c -> c >= 0).toArray();
      int[] series =
          given.series().isEmpty()
              ? ArrayUtils.removeElements(roles.byName(true), members)
              : roles.named(given.series(), "--series-column");
      if (time.length == 0 || (given.time().isEmpty() && time.length > 1)) {
        throw sheet.fault(
            "it is not clear which column holds the time of each sample. Give --time-column with"
                + " one of: %s",
            sheet.header().subList(1, sheet.header().size()));
      }
      // Its other columns are no nodes.
      int[] inputs =
          given.inputs().stream().mapToInt(sheet.header()::indexOf).filter(c -> c > 0).toArray();
      int[] used = Indices.joined(series, time, members, inputs);
      Function<int[], List<String>> titles =
          columns -> Arrays.stream(columns).mapToObj(sheet.header()::get).toList();
      List<Row> rows = joined(table, sheet, used, Indices.joined(series, members, time));
      List<String> header =
          Stream.concat(titles.apply(used).stream(), table.header().stream().skip(1)).toList();
      Layout layout =
          table.layout().add(Layout.Part.AXES, "a column for each sample of " + sheet.name());
      return SeriesFile.read(
          () -> Table.of(table.name(), table.unit(), header, rows.stream(), options.form(), layout),
          options.ofSamples(titles.apply(time), titles.apply(series)),
          file.notes());
    }
  }

  /** R turns the signs in a column's name into dots, and puts an X before a leading digit. */
  private static String loose(String name) {
    return name.replaceAll("[^\\p{L}\\d]", ".").replaceFirst("^X(?=\\d)", "");
  }

  private List<Row> joined(Table table, Table sheet, int[] used, int[] moment) throws IOException {
    Map<String, Row> described = new LinkedHashMap<>();
    Map<String, String> alike = new HashMap<>();
    for (Row row = sheet.next(); row != null; row = sheet.next()) {
      if (described.put(sheet.label(row, 0), row) != null) {
        throw sheet.fault(row.line(), "the sample " + row.cell(0) + " is listed twice");
      }
      alike.merge(loose(sheet.label(row, 0)), sheet.label(row, 0), (one, other) -> "");
    }
    List<Row> rows = new ArrayList<>();
    List<String> unknown = new ArrayList<>();
    Map<List<String>, String> moments = new HashMap<>();
    for (Row row = table.next(); row != null; row = table.next()) {
      String name = table.label(row, 0);
      Row about =
          described.remove(
              described.containsKey(name) ? name : alike.getOrDefault(loose(name), name));
      if (about == null) {
        unknown.add(name);
        continue;
      }
      String other = moments.put(about.cells(moment), name);
      if (other != null && Arrays.stream(moment).noneMatch(c -> sheet.absent(about.cell(c)))) {
        throw sheet.fault(
            about.line(),
            "the samples %s and %s have the same time. Give --series-column with the columns that"
                + " tell them apart, of: %s",
            other,
            name,
            sheet.header().subList(1, sheet.header().size()));
      }
      String[] readings = ArrayUtils.remove(row.cells(), 0);
      rows.add(new Row(row.line(), ArrayUtils.addAll(about.with(used).cells(), readings), false));
    }
    if (rows.isEmpty()) {
      throw sheet.fault(
          "its first column names none of the columns of %s, which are %s", table.name(), unknown);
    }
    if (!unknown.isEmpty()) {
      table.note("skipped as not in %s: %s", sheet.name(), unknown);
    }
    if (!described.isEmpty()) {
      file.note("samples that %s lacks: %s", table.name(), described.keySet());
    }
    return rows;
  }
}
