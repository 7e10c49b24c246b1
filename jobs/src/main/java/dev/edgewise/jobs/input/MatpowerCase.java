package dev.edgewise.jobs.input;

import dev.edgewise.InputException;
import dev.edgewise.grid.Grid;
import dev.edgewise.grid.Line;
import dev.edgewise.jobs.table.InputFiles;
import dev.edgewise.jobs.table.Limits;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.table.TextFile;
import dev.edgewise.series.Node;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The bus, gen and branch tables of a MATPOWER case. A branch weighs 1/|r + jx|, which is |Y|·U² in
 * per-unit terms. Generation is scaled to meet the load, and whatever is out of service is left
 * out.
 */
final class MatpowerCase {
  private static final Pattern TABLE_START = Pattern.compile("^\\s*\\w+\\.(\\w+)\\s*=\\s*\\[");
  private static final Map<String, Integer> COLUMNS = Map.of("bus", 3, "gen", 8, "branch", 11);
  private static final int ISOLATED = 4;

  private record Entry(int line, double[] values) {}

  private final String name;
  private final Map<String, List<Entry>> tables = new HashMap<>();
  private final Map<Double, Integer> indices = new HashMap<>();

  private MatpowerCase(String name) {
    this.name = name;
  }

  static boolean named(String name) {
    return name.matches("(?is).*\\.m(\\.gz)?");
  }

  static Grid read(InputFiles files, String name, long seed) throws IOException {
    MatpowerCase parsed = new MatpowerCase(name);
    try (BufferedReader reader =
        new TextFile(files.storage(), files.path(name), name, Limits.FILE_BYTES / 8).open()) {
      parsed.parse(reader);
    }
    return parsed.grid(seed);
  }

  private void parse(BufferedReader reader) throws IOException {
    String table = null;
    int line = 0;
    for (String raw; (raw = reader.readLine()) != null; ) {
      line++;
      String text = raw.replaceFirst("%.*", "");
      Matcher start = TABLE_START.matcher(text);
      if (start.find()) {
        table = COLUMNS.containsKey(start.group(1)) ? start.group(1) : null;
        text = text.substring(start.end());
      }
      if (table != null) {
        for (String row : text.replaceFirst("].*", "").split(";", -1)) {
          if (!row.isBlank()) {
            tables.computeIfAbsent(table, key -> new ArrayList<>()).add(entry(row, line, table));
          }
        }
        table = text.contains("]") ? null : table;
      }
    }
    if (table != null) {
      throw fault(line, "the table " + table + " is never closed");
    }
  }

  private Entry entry(String row, int line, String table) {
    String[] cells = row.strip().split("[\\s,]+", -1);
    if (cells.length < COLUMNS.getOrDefault(table, 0)) {
      throw fault(line, "a row of " + table + " needs at least " + COLUMNS.get(table) + " columns");
    }
    return new Entry(line, Arrays.stream(cells).mapToDouble(Table::glance).toArray());
  }

  private double value(Entry entry, int column) {
    if (!Double.isFinite(entry.values[column])) {
      throw fault(entry.line, "column " + (column + 1) + " is not a number");
    }
    return entry.values[column];
  }

  private List<Entry> table(String title) {
    List<Entry> table = tables.get(title);
    if (table == null) {
      throw new InputException(name + ": the case has no table mpc." + title);
    }
    return table;
  }

  /** −1 for an isolated bus. */
  private int bus(Entry entry, int column) {
    Integer index = indices.get(value(entry, column));
    if (index == null) {
      throw fault(entry.line, "there is no bus " + (long) entry.values[column]);
    }
    return index;
  }

  private Grid grid(long seed) {
    List<Entry> live = new ArrayList<>();
    for (Entry bus : table("bus")) {
      boolean isolated = value(bus, 1) == ISOLATED;
      if (indices.put(value(bus, 0), isolated ? -1 : live.size()) != null
          || live.size() == Limits.NODES) {
        throw fault(bus.line, "the bus is listed twice, or is past the limit of " + Limits.NODES);
      }
      if (!isolated) {
        live.add(bus);
      }
    }
    double[] generation = new double[live.size()];
    table("gen").stream()
        .filter(gen -> value(gen, 7) > 0 && bus(gen, 0) >= 0)
        .forEach(gen -> generation[bus(gen, 0)] += value(gen, 1));
    double dispatch =
        live.stream().mapToDouble(bus -> value(bus, 2)).sum() / Arrays.stream(generation).sum();
    if (!Double.isFinite(dispatch)) {
      throw new InputException(name + ": the case has no generation in service");
    }
    SortedMap<Line, Double> weights = new TreeMap<>();
    for (Entry branch : table("branch")) {
      Line line = Line.between(bus(branch, 0), bus(branch, 1));
      double impedance = Math.hypot(value(branch, 2), value(branch, 3));
      if (value(branch, 10) > 0 && line.from() >= 0) {
        if (impedance == 0 || line.from() == line.to()) {
          throw fault(branch.line, "a branch needs two different buses and an impedance");
        }
        weights.merge(line, 1 / impedance, Double::sum);
      }
    }
    return Grid.of(
        live.stream().map(bus -> Node.named(Long.toString((long) bus.values[0]))).toList(),
        weights,
        IntStream.range(0, live.size())
            .mapToDouble(i -> dispatch * generation[i] - value(live.get(i), 2))
            .toArray(),
        seed);
  }

  private InputException fault(int line, String cause) {
    return new InputException(name + ", line " + line + ": " + cause);
  }
}
