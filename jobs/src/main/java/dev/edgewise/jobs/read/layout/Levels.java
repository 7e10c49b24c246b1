package dev.edgewise.jobs.read.layout;

import dev.edgewise.data.NameOrder;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.commons.lang3.ArrayUtils;

/**
 * Turns each input that is a column of text into a column of zeros and ones for each of its levels
 * but the first.
 */
public final class Levels {
  private static final int MOST = 30;

  private final Table table;
  private final Map<Integer, List<String>> cells = new TreeMap<>();

  Levels(Table table, int[] columns, List<String> inputs) {
    this.table = table;
    Arrays.stream(columns)
        .filter(c -> table.headed() && inputs.contains(table.header().get(c)))
        .forEach(column -> cells.put(column, new ArrayList<>()));
  }

  /** A missing cell is empty. */
  void add(Row row) {
    cells.forEach(
        (column, own) ->
            own.add(Double.isNaN(table.numberIfAny(row, column)) ? "" : row.cell(column)));
  }

  /** Appends the new columns to the observations, and returns all the columns by name. */
  Map<String, Integer> expand(Map<String, Integer> numeric, List<Observation> observations) {
    Map<String, Integer> all = new HashMap<>(numeric);
    for (Map.Entry<Integer, List<String>> column : cells.entrySet()) {
      String name = table.header().get(column.getKey());
      List<String> own = column.getValue();
      List<String> written = own.stream().filter(cell -> !cell.isEmpty()).distinct().toList();
      List<String> levels = numeric.containsKey(name) ? List.of() : NameOrder.sorted(written);
      if (levels.size() > MOST) {
        throw table.fault(
            "--inputs: the column %s has %s levels, and at most %s can be inputs",
            name, levels.size(), MOST);
      }
      for (String level : levels) {
        all.put(name + "=" + level, observations.get(0).values().length);
        for (int n = 0; n < observations.size(); n++) {
          Observation row = observations.get(n);
          double value = own.get(n).isEmpty() ? Double.NaN : own.get(n).equals(level) ? 1 : 0;
          observations.set(n, row.with(ArrayUtils.add(row.values(), value)));
        }
      }
    }
    return all;
  }

  /**
   * Once the files are joined: a level that a file lacks is zero there, and the first of each input
   * is dropped.
   */
  public static SeriesFile contrasted(SeriesFile file, List<String> inputs) {
    Set<Integer> firsts = new HashSet<>();
    for (String input : inputs) {
      int[] levels = file.columns(i -> file.nodes().get(i).startsWith(input + "="));
      Arrays.stream(levels).limit(1).forEach(firsts::add);
      file.rows()
          .filter(values -> Arrays.stream(levels).anyMatch(i -> values[i] == 1))
          .forEach(
              values -> Arrays.stream(levels).forEach(i -> values[i] = values[i] == 1 ? 1 : 0));
    }
    return file.without(firsts::contains);
  }
}
