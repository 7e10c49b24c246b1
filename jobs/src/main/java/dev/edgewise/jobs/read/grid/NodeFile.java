package dev.edgewise.jobs.read.grid;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Names;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A table of node, lat and lon, for the map in the report. */
public final class NodeFile {
  public static final List<String> LATITUDE = List.of("lat", "latitude");
  public static final List<String> LONGITUDE = List.of("lon", "longitude", "lng");

  private NodeFile() {}

  public static Dataset locate(InputFiles files, String name, TextForm form, Dataset data)
      throws IOException {
    Map<String, Node> located = new HashMap<>();
    Names known =
        new Names(
            Stream.concat(data.targets().stream(), data.sources().stream())
                .map(Node::name)
                .distinct()
                .map(Node::named)
                .toList());
    try (Table table = Table.open(files, name, form, Set.of("node", "lat", "latitude"))) {
      int node = table.required(0, "node", "id", "name");
      int latitude = table.required(1, LATITUDE.toArray(String[]::new));
      int longitude = table.required(2, LONGITUDE.toArray(String[]::new));
      for (Row row = table.next(); row != null; row = table.next()) {
        known.index(table, row, node);
        located.put(
            table.label(row, node),
            new Node(
                table.label(row, node),
                table.numberOrMissing(row, latitude),
                table.numberOrMissing(row, longitude)));
      }
    }
    UnaryOperator<List<Node>> placed =
        nodes ->
            nodes.stream()
                .map(node -> located.getOrDefault(node.name(), node).with(node.variables()))
                .toList();
    return new Dataset(
        placed.apply(data.targets()), placed.apply(data.sources()), data.series(), data.networks());
  }
}
