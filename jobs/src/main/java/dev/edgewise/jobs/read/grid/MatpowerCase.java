package dev.edgewise.jobs.read.grid;

import dev.edgewise.data.Node;
import dev.edgewise.grid.Grid;
import dev.edgewise.grid.Line;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.grid.MatpowerScript.Entry;
import dev.edgewise.jobs.read.table.InputFile;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The bus, gen and branch tables of a MATPOWER case. A branch weighs 1/|r + jx|, which is |Y|·U² in
 * per-unit terms. Generation is scaled to meet the load, and whatever is out of service is left
 * out.
 */
final class MatpowerCase {

  private static final int ISOLATED = 4;

  private final InputFile file;
  private final MatpowerScript script;

  private final Map<Double, Integer> indices = new HashMap<>();

  private MatpowerCase(InputFile file, MatpowerScript script) {
    this.file = file;
    this.script = script;
  }

  static boolean named(String name) {
    return name.matches("(?is).*\\.m(\\.gz)?");
  }

  static Grid read(InputFile file, long seed) throws IOException {
    long mostBytes = Math.min(Limits.FILE_BYTES / 8, Runtime.getRuntime().maxMemory() / 16);
    try (BufferedReader reader = file.text(mostBytes).open()) {
      return new MatpowerCase(file, new MatpowerScript(reader, file)).grid(seed);
    }
  }

  private double value(Entry entry, int column) {
    if (column >= entry.values().length || !Double.isFinite(entry.values()[column])) {
      throw file.fault(entry.line(), "column " + (column + 1) + " is missing or not a number");
    }
    return entry.values()[column];
  }

  /** −1 for an isolated bus. */
  private int bus(Entry entry, int column) {
    Integer index = indices.get(value(entry, column));
    if (index == null) {
      throw file.fault(entry.line(), "there is no bus " + (long) entry.values()[column]);
    }
    return index;
  }

  /** The sum at each bus of one column of the generators in service. */
  private double[] generation(int buses, int column) {
    double[] sums = new double[buses];
    script.table("gen").stream()
        .filter(gen -> value(gen, 7) > 0 && bus(gen, 0) >= 0)
        .forEach(gen -> sums[bus(gen, 0)] += value(gen, column));
    return sums;
  }

  private double[] generation(int buses) {
    double[] given = generation(buses, 1);
    if (Math.abs(Arrays.stream(given).sum()) > 1e-9 * Arrays.stream(given).map(Math::abs).sum()) {
      return given;
    }
    file.note(
        "its generation sums to zero, so the load was shared among the generators by their"
            + " capacity");
    return generation(buses, 8);
  }

  private Grid grid(long seed) {
    List<Entry> live = new ArrayList<>();
    for (Entry bus : script.table("bus")) {
      boolean isolated = value(bus, 1) == ISOLATED;
      if (indices.put(value(bus, 0), isolated ? -1 : live.size()) != null
          || live.size() == Limits.PLACES) {
        throw file.fault(
            bus.line(), "the bus is listed twice, or is past the limit of " + Limits.PLACES);
      }
      if (!isolated) {
        live.add(bus);
      }
    }
    double[] generation = generation(live.size());
    double dispatch =
        live.stream().mapToDouble(bus -> value(bus, 2)).sum() / Arrays.stream(generation).sum();
    if (!Double.isFinite(dispatch)) {
      throw file.fault("the case has no generation in service");
    }
    int transformers = 0;
    SortedMap<Line, Double> weights = new TreeMap<>();
    for (Entry branch : script.table("branch")) {
      Line line = Line.between(bus(branch, 0), bus(branch, 1));
      double impedance = Math.hypot(value(branch, 2), value(branch, 3));
      if (value(branch, 10) > 0 && line.from() >= 0) {
        if (impedance == 0 || line.from() == line.to()) {
          throw file.fault(branch.line(), "a branch needs two different buses and an impedance");
        }
        weights.merge(line, 1 / impedance, Double::sum);
        double tap = branch.values()[8];
        transformers += (tap != 0 && tap != 1) || branch.values()[9] != 0 ? 1 : 0;
      }
    }
    if (transformers > 0) {
      file.note(
          "the tap ratios and phase shifts of %s branches are ignored; a branch weighs 1/|r + jx|",
          transformers);
    }
    List<Node> buses =
        live.stream().map(bus -> Node.named(Long.toString((long) bus.values()[0]))).toList();
    double[] powers = new double[live.size()];
    Arrays.setAll(powers, i -> dispatch * generation[i] - value(live.get(i), 2));
    return Grid.of(buses, weights, powers, seed);
  }
}
