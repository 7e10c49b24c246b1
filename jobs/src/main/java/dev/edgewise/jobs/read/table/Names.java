package dev.edgewise.jobs.read.table;

import dev.edgewise.data.Node;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Node and series names: their order, and looking them up. */
public final class Names {
  private final Map<String, Integer> indices = new HashMap<>();
  private final List<Node> nodes;

  public Names(List<Node> nodes) {
    this.nodes = nodes;
    nodes.forEach(node -> indices.put(node.name(), indices.size()));
    for (int n = 0; n < nodes.size(); n++) {
      indices.putIfAbsent(whole(nodes.get(n).name()), n);
    }
  }

  /** A label, with 1.0 and 1 the same. */
  public static String series(Table table, Row row, int column) {
    return whole(table.label(row, column));
  }

  /** pandas writes whole numbers as 1.0 once their column has held a missing value. */
  public static String whole(String label) {
    return label.endsWith("0") ? label.replaceFirst("^(\\d+)[.,]0+$", "$1") : label;
  }

  public boolean has(String name) {
    return indices.containsKey(name) || indices.containsKey(whole(name));
  }

  /** The index of the node that a cell names. */
  public int index(Table table, Row row, int column) {
    String name = table.label(row, column);
    Integer index = indices.containsKey(name) ? indices.get(name) : indices.get(whole(name));
    if (index == null) {
      throw table.fault(
          row.line(),
          "there is no node \""
              + name
              + "\"; the nodes are "
              + nodes.stream().limit(5).map(Node::name).collect(Collectors.joining(", "))
              + (nodes.size() > 5 ? "..." : ""));
    }
    return index;
  }
}
