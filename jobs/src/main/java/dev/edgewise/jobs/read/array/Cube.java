package dev.edgewise.jobs.read.array;

import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.Selection;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.numerics.Indices;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The recording in an array.
 *
 * @param nodes their names; n0, n1 and so on where the file has none
 */
public record Cube(List<String> nodes, List<Run> runs, Layout layout) implements ArrayFile.Held {
  /**
   * One series.
   *
   * @param values by time and node
   * @param times as the cells of a table; empty if the file has none
   */
  public record Run(String label, double[][] values, List<String> times) {}

  /** The name of the vector of times is the user's, or null. */
  static Cube of(
      Contents contents,
      List<StoredArray> parts,
      Selection selection,
      @Nullable String clock,
      Layout layout)
      throws IOException {
    StoredArray first = parts.get(0);
    contents.requireNumbers(parts.stream().mapToDouble(StoredArray::size).sum());
    Values values = first.values().read();
    Beside described = new Beside(contents, first, clock);
    List<Axes.Role> roles = new Axes(described, parts).roles(selection, values);
    layout.add(Layout.Part.AXES, Axes.written(roles));
    for (double fill : Conventions.fills(first)) {
      layout.add(
          Layout.Part.MISSING_MARKS, "the file's fill value " + ((Values) n -> fill).text(0));
    }
    int time = roles.indexOf(Axes.Role.TIME);
    List<String> nodes = labels(described, roles, Axes.Role.NODE, parts.size() > 1, layout);
    List<String> labels = labels(described, roles, Axes.Role.SERIES, false, layout);
    List<Run> runs = new ArrayList<>();
    for (StoredArray part : parts) {
      if (part.axes().length != roles.size()
          || places(part, roles, Axes.Role.NODE).length != nodes.size()) {
        throw contents.fault(part + " does not have the " + nodes.size() + " nodes of " + first);
      }
      Limits.requireRoom(contents.name(), part.size() / nodes.size(), nodes.size());
      Values own = part.equals(first) ? values : part.values().read();
      List<String> times = times(new Beside(contents, part, clock), time, layout);
      int[] columns = places(part, roles, Axes.Role.NODE);
      int[] starts = places(part, roles, Axes.Role.SERIES);
      int[] rows = places(part, roles, Axes.Role.TIME);
      for (int s = 0; s < starts.length; s++) {
        double[][] table = new double[rows.length][columns.length];
        for (int t = 0; t < rows.length; t++) {
          int start = starts[s] + rows[t];
          Arrays.setAll(table[t], i -> own.number(start + columns[i]));
        }
        String label = parts.size() > 1 ? Integer.toString(runs.size()) : labels.get(s);
        runs.add(new Run(label, table, times));
      }
    }
    blankInvalid(runs, contents);
    return new Cube(nodes, runs, layout);
  }

  private static void blankInvalid(List<Run> runs, Contents contents) throws IOException {
    ValidTimes valid = new ValidTimes(contents);
    boolean blanked = false;
    for (Run run : valid.whole() ? List.<Run>of() : runs) {
      for (int t = 0; t < run.times.size(); t++) {
        if (valid.stretch(Table.glance(run.times.get(t))) < 0) {
          Arrays.fill(run.values[t], Double.NaN);
          blanked = true;
        }
      }
    }
    if (blanked) {
      contents.note("the readings within its invalid_times were left out");
    }
  }

  /** How far apart neighbours are stored, along each axis that is longer than one. */
  static int[] strides(StoredArray array) {
    int[] lengths = array.axes();
    int[] strides = new int[lengths.length];
    for (int d = 0; d < lengths.length; d++) {
      IntStream faster =
          array.columnMajor() ? Arrays.stream(lengths, 0, d) : Arrays.stream(lengths).skip(d + 1);
      strides[d] = faster.reduce(1, Math::multiplyExact);
    }
    return strides;
  }

  /** The offset of each combination of the indices of the axes that have a role. */
  private static int[] places(StoredArray array, List<Axes.Role> roles, Axes.Role role) {
    int[] places = {0};
    for (int d = 0; d < roles.size(); d++) {
      int length = roles.get(d) == role ? array.axes()[d] : 1;
      int stride = strides(array)[d];
      IntFunction<IntStream> along =
          place -> IntStream.range(0, length).map(n -> place + n * stride);
      places = Arrays.stream(places).flatMap(along).toArray();
    }
    return places;
  }

  /**
   * In the same order. A plain array keeps its numbers, whatever names lie beside it, so that side
   * files can rely on them.
   */
  private static List<String> labels(
      Beside beside, List<Axes.Role> roles, Axes.Role role, boolean trials, Layout layout)
      throws IOException {
    StoredArray array = beside.array();
    int count = places(array, roles, role).length;
    Limits.requireRoom(beside.contents().name(), 1, role == Axes.Role.NODE ? count : 1);
    List<String> labels = List.of("");
    List<String> sources = new ArrayList<>();
    for (int d = 0; d < roles.size(); d++) {
      if (roles.get(d) != role) {
        continue;
      }
      StoredArray names = trials ? beside.labels(array.axes()[d]) : beside.coordinate(d);
      if (names != null) {
        String prefix =
            Collections.frequency(roles, role) > 1 && !names.words() ? names.leaf() + " " : "";
        List<String> texts = names.texts(beside.contents());
        List<String> own = texts.stream().map(name -> prefix + shortest(name, names)).toList();
        labels =
            labels.stream()
                .flatMap(before -> own.stream().map(name -> (before + " " + name).strip()))
                .toList();
        sources.add(names.name());
      }
    }
    if (sources.isEmpty() || labels.contains("") || Set.copyOf(labels).size() != count) {
      return Indices.list(count, n -> (role == Axes.Role.NODE ? "n" : "") + n);
    }
    layout.add(
        role == Axes.Role.NODE ? Layout.Part.NAMES : Layout.Part.TOLD_APART_BY,
        String.join(" and ", sources));
    return labels;
  }

  /** A latitude that was stored in 32 bits is 50.1, and not 50.099998474121094. */
  private static String shortest(String label, StoredArray names) {
    return !names.words()
            && label.matches("-?\\d+\\.\\d{7,}")
            && (float) Table.glance(label) == Table.glance(label)
        ? Float.toString((float) Table.glance(label))
        : label;
  }

  private static List<String> times(Beside beside, int axis, Layout layout) throws IOException {
    Contents contents = beside.contents();
    StoredArray array = beside.array();
    int length = array.axes()[axis];
    StoredArray clock = beside.given() != null ? null : beside.coordinate(axis);
    clock = clock == null ? beside.clock(length) : clock;
    if (clock != null) {
      String unit = clock.attribute("units").isEmpty() ? "" : ", in " + clock.attribute("units");
      layout.add(Layout.Part.TIME, "the vector " + clock.family() + unit);
      return clock.texts(contents);
    } else if (beside.given() != null) {
      throw contents.fault(
          "--time-column: there is no vector %s of %s times. If the times are a column of the"
              + " array, drop it with --ignore n0, and give --dt",
          beside.given(), length);
    }
    List<String> rated = beside.rated(length);
    if (rated != null) {
      layout.add(Layout.Part.TIME, "the rate in " + array.parent() + "starting_time");
    }
    return Objects.requireNonNullElse(rated, List.of());
  }
}
