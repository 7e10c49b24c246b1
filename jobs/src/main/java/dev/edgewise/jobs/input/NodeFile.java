package dev.edgewise.jobs.input;

import dev.edgewise.jobs.table.InputFiles;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.table.TextForm;
import dev.edgewise.series.Dataset;
import dev.edgewise.series.Node;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A table of node, lat and lon, for the map in the report. */
final class NodeFile {
  static final String[] LATITUDE = {"lat", "latitude"};
  static final String[] LONGITUDE = {"lon", "longitude", "lng"};

  private NodeFile() {}

  static Dataset locate(InputFiles files, String name, TextForm form, Dataset data)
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
      int latitude = table.required(1, LATITUDE);
      int longitude = table.required(2, LONGITUDE);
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
