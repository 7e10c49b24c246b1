package dev.edgewise.jobs.read.table;

import dev.edgewise.data.Node;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Node and series names: their order, and looking them up. */
public final class Names {
  private final Map<String, Integer> indices = new HashMap<>();
  private final List<String> nodes;

  public Names(List<String> nodes) {
    this.nodes = nodes;
    nodes.forEach(node -> indices.put(node, indices.size()));
    for (int n = 0; n < nodes.size(); n++) {
      indices.putIfAbsent(whole(nodes.get(n)), n);
    }
  }

  public static Names of(List<Node> nodes) {
    return new Names(nodes.stream().map(Node::name).toList());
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
      String known =
          String.join(", ", nodes.subList(0, Math.min(5, nodes.size())))
              + (nodes.size() > 5 ? "..." : "");
      throw table.fault(row.line(), "there is no node \"%s\"; the nodes are %s", name, known);
    }
    return index;
  }
}
