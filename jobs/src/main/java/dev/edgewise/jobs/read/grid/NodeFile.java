package dev.edgewise.jobs.read.grid;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.Names;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A table of node, lat and lon, for the map in the report. */
public final class NodeFile {

  private NodeFile() {}

  public static Dataset locate(InputFile file, Dataset data) throws IOException {
    Map<String, Node> located = new HashMap<>();
    Stream<Node> all = Stream.concat(data.targets().stream(), data.sources().stream());
    List<String> names = all.map(Node::name).distinct().toList();
    Names known = new Names(names);
    try (Table table = file.table("node", "lat", "latitude")) {
      int node = table.required(0, "node", "id", "name");
      Coordinates coordinates = Coordinates.required(table, 1, 2);
      for (Row row = table.next(); row != null; row = table.next()) {
        String name = names.get(known.index(table, row, node));
        located.put(name, coordinates.node(name, row));
      }
    }
    UnaryOperator<Node> placed =
        node -> located.getOrDefault(node.name(), node).with(node.variables());
    List<Node> targets = data.targets().stream().map(placed).toList();
    return new Dataset(
        targets, data.sources().stream().map(placed).toList(), data.series(), data.networks());
  }
}
