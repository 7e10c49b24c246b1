package dev.edgewise.jobs.read.grid;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.grid.Grid;
import dev.edgewise.grid.Line;
import dev.edgewise.grid.LineModel;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Names;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** A grid from a folder of buses.csv, lines.csv and plants.csv, or from a MATPOWER case. */
public final class GridFiles {
  /** A grid, and the other names by which its buses may be called. */
  public record Named(Grid grid, Map<String, Integer> aliases) {}

  private GridFiles() {}

  public static boolean holdsGrid(InputFile file) throws IOException {
    return MatpowerCase.named(file.name()) || file.child("buses.csv").exists();
  }

  /** A grid's weights on the nodes of a dataset, which must be its buses. */
  public static Network network(InputFile file, Dataset data) throws IOException {
    Grid grid = read(file.files(), file.name(), 0, file.notes()).grid;
    List<String> buses = grid.buses().stream().map(Node::name).toList();
    int[] places = data.targets().stream().mapToInt(node -> buses.indexOf(node.name())).toArray();
    if (places.length != buses.size() || Arrays.stream(places).anyMatch(place -> place < 0)) {
      throw file.fault(
          "its %s buses are not the %s nodes of the series", buses.size(), places.length);
    }
    return Network.of(
        places.length, places.length, (i, j) -> grid.network().get(places[i], places[j]));
  }

  public static Named read(InputFiles files, String name, long seed, Consumer<String> notes)
      throws IOException {
    InputFile file = new InputFile(files, name, TextForm.AUTO, notes);
    if (MatpowerCase.named(name)) {
      return new Named(MatpowerCase.read(file, seed), Map.of());
    }
    if (!holdsGrid(file)) {
      throw file.fault(
          "a grid is a folder with buses.csv, lines.csv and plants.csv, or a MATPOWER case whose"
              + " name ends in .m");
    }
    Map<String, Integer> aliases = new HashMap<>();
    List<Node> buses = buses(file.child("buses.csv"), aliases);
    SortedMap<Line, Double> lines = lines(file.child("lines.csv"), buses);
    double[] powers = Grid.balanced(capacities(file.child("plants.csv"), buses), seed);
    return new Named(Grid.of(buses, lines, powers, seed), aliases);
  }

  private static List<Node> buses(InputFile file, Map<String, Integer> aliases) throws IOException {
    Map<String, Node> buses = new LinkedHashMap<>();
    try (Table table = file.table("id", "lat")) {
      int id = table.required(0, "id", "bus", "name");
      int title = table.column("name");
      Coordinates coordinates = Coordinates.ifAny(table);
      for (Row row = table.next(); row != null; row = table.next()) {
        if (title >= 0 && !row.cells()[title].isEmpty()) {
          // A name that several buses share identifies none of them.
          aliases.merge(table.label(row, title), buses.size(), (one, other) -> -1);
        }
        Node bus = coordinates.node(table.label(row, id), row);
        if (buses.put(bus.name(), bus) != null) {
          throw table.fault(row.line(), "the bus " + bus.name() + " is listed twice");
        } else if (buses.size() > Limits.PLACES) {
          throw table.fault(
              row.line(), "the grid is over the limit of " + Limits.PLACES + " buses");
        }
      }
      if (buses.size() < 2) {
        throw table.fault("a grid needs at least two buses");
      }
    }
    return List.copyOf(buses.values());
  }

  /** Parallel lines add up. Without a length, a line is taken to be straight. */
  private static SortedMap<Line, Double> lines(InputFile file, List<Node> buses)
      throws IOException {
    Names names = Names.of(buses);
    SortedMap<Line, Double> weights = new TreeMap<>();
    try (Table table = file.table("from", "source")) {
      int from = table.required(0, "from", "source");
      int to = table.required(1, "to", "target");
      int voltage = table.required(2, "voltage_kv", "voltage");
      int length = table.optional(3, "length_km", "length");
      for (Row row = table.next(); row != null; row = table.next()) {
        Line line = Line.between(names.index(table, row, from), names.index(table, row, to));
        double kilometres =
            length < 0
                ? buses.get(line.from()).distance(buses.get(line.to()))
                : table.number(row, length);
        double kilovolts = table.number(row, voltage);
        if (!(kilometres > 0 && kilometres < 10_000 && kilovolts > 0) || line.from() == line.to()) {
          throw table.fault(
              row.line(),
              "a line needs two different buses, a positive voltage_kv, and a length_km between 0"
                  + " and 10,000");
        }
        weights.merge(line, LineModel.weight(kilometres, kilovolts), Double::sum);
      }
    }
    return weights;
  }

  /** A plant feeds the bus that it names, or else the nearest one. */
  private static double[] capacities(InputFile file, List<Node> buses) throws IOException {
    Names names = Names.of(buses);
    double[] capacities = new double[buses.size()];
    try (Table table = file.table("capacity_mw", "capacity")) {
      int capacity = table.required(-1, "capacity_mw", "capacity");
      int bus = table.column("bus", "nearest_bus");
      for (Row row = table.next(); row != null; row = table.next()) {
        int index = bus >= 0 ? names.index(table, row, bus) : nearest(table, row, buses);
        if (table.number(row, capacity) < 0
            || (bus < 0 && Double.isNaN(buses.get(index).latitude()))) {
          throw table.fault(
              row.line(),
              "a plant needs a capacity that is not negative, and a bus column unless the buses"
                  + " have coordinates");
        }
        capacities[index] += table.number(row, capacity);
      }
    }
    return capacities;
  }

  private static int nearest(Table table, Row row, List<Node> buses) {
    Coordinates at = Coordinates.required(table, -1, -1);
    Node plant = new Node("", table.number(row, at.latitude()), table.number(row, at.longitude()));
    return buses.indexOf(Collections.min(buses, Comparator.comparingDouble(plant::distance)));
  }
}
