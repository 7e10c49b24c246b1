package dev.edgewise.data;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A named node. Its coordinates are NaN where they are unknown.
 *
 * @param variables the columns that make it up, in a recording whose nodes may have several; else
 *     none
 */
public record Node(String name, double latitude, double longitude, List<String> variables)
    implements Serializable {
  public Node(String name, double latitude, double longitude) {
    this(name, latitude, longitude, List.of());
  }

  public static Node named(String name) {
    return new Node(name, Double.NaN, Double.NaN);
  }

  /** Nodes named prefix0, prefix1... */
  public static List<Node> numbered(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> named(prefix + i)).toList();
  }

  public Node with(List<String> columns) {
    return new Node(name, latitude, longitude, columns);
  }
}
