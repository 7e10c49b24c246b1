package dev.edgewise.jobs.read.grid;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.grid.Grid;
import dev.edgewise.grid.Line;
import dev.edgewise.grid.LineModel;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Names;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** A grid from a folder of buses.csv, lines.csv and plants.csv, or from a MATPOWER case. */
public final class GridFiles {
  /** A grid, and the other names by which its buses may be called. */
  public record Named(Grid grid, Map<String, Integer> aliases) {}

  private GridFiles() {}

  public static boolean holdsGrid(InputFiles files, String name) throws IOException {
    return MatpowerCase.named(name) || files.exists(name + "/buses.csv");
  }

  /** A grid's weights on the nodes of a dataset, which must be its buses. */
  public static Network network(InputFiles files, String name, Dataset data, Consumer<String> notes)
      throws IOException {
    Grid grid = read(files, name, 0, notes).grid;
    List<String> buses = grid.buses().stream().map(Node::name).toList();
    int[] places = data.targets().stream().mapToInt(node -> buses.indexOf(node.name())).toArray();
    if (places.length != buses.size() || Arrays.stream(places).anyMatch(place -> place < 0)) {
      throw new InputException(
          name
              + ": its "
              + buses.size()
              + " buses are not the "
              + places.length
              + " nodes of the series");
    }
    return Network.of(
        places.length, places.length, (i, j) -> grid.network().get(places[i], places[j]));
  }

  public static Named read(InputFiles files, String name, long seed, Consumer<String> notes)
      throws IOException {
    if (MatpowerCase.named(name)) {
      return new Named(MatpowerCase.read(files, name, seed, notes), Map.of());
    }
    if (!files.exists(name + "/buses.csv")) {
      throw new InputException(
          name
              + ": a grid is a folder with buses.csv, lines.csv and plants.csv, or a MATPOWER case"
              + " whose name ends in .m");
    }
    Map<String, Integer> aliases = new HashMap<>();
    List<Node> buses = buses(files, name + "/buses.csv", aliases);
    return new Named(
        Grid.of(
            buses,
            lines(files, name + "/lines.csv", buses),
            Grid.balanced(capacities(files, name + "/plants.csv", buses), seed),
            seed),
        aliases);
  }

  private static List<Node> buses(InputFiles files, String name, Map<String, Integer> aliases)
      throws IOException {
    Map<String, Node> buses = new LinkedHashMap<>();
    try (Table table = Table.open(files, name, TextForm.AUTO, Set.of("id", "lat"))) {
      int id = table.required(0, "id", "bus", "name");
      int title = table.column("name");
      int latitude = table.column(NodeFile.LATITUDE.toArray(String[]::new));
      int longitude = table.column(NodeFile.LONGITUDE.toArray(String[]::new));
      for (Row row = table.next(); row != null; row = table.next()) {
        if (title >= 0 && !row.cells()[title].isEmpty()) {
          // A name that several buses share identifies none of them.
          aliases.merge(table.label(row, title), buses.size(), (one, other) -> -1);
        }
        boolean located = latitude >= 0 && longitude >= 0;
        Node bus =
            new Node(
                table.label(row, id),
                located ? table.numberOrMissing(row, latitude) : Double.NaN,
                located ? table.numberOrMissing(row, longitude) : Double.NaN);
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
  private static SortedMap<Line, Double> lines(InputFiles files, String name, List<Node> buses)
      throws IOException {
    Names names = new Names(buses);
    SortedMap<Line, Double> weights = new TreeMap<>();
    try (Table table = Table.open(files, name, TextForm.AUTO, Set.of("from", "source"))) {
      int from = table.required(0, "from", "source");
      int to = table.required(1, "to", "target");
      int voltage = table.required(2, "voltage_kv", "voltage");
      int length =
          table.headed() ? table.column("length_km", "length") : table.header().size() > 3 ? 3 : -1;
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
  private static double[] capacities(InputFiles files, String name, List<Node> buses)
      throws IOException {
    Names names = new Names(buses);
    double[] capacities = new double[buses.size()];
    try (Table table = Table.open(files, name, TextForm.AUTO, Set.of("capacity_mw", "capacity"))) {
      int capacity = table.required(-1, "capacity_mw", "capacity");
      int bus = table.column("bus", "nearest_bus");
      for (Row row = table.next(); row != null; row = table.next()) {
        int index;
        if (bus >= 0) {
          index = names.index(table, row, bus);
        } else {
          Node plant =
              new Node(
                  "",
                  table.number(row, table.required(-1, NodeFile.LATITUDE.toArray(String[]::new))),
                  table.number(row, table.required(-1, NodeFile.LONGITUDE.toArray(String[]::new))));
          index =
              IntStream.range(0, buses.size())
                  .boxed()
                  .min(Comparator.comparingDouble(i -> plant.distance(buses.get(i))))
                  .orElseThrow();
        }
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
}
