package dev.edgewise.series;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/** A named node. Its coordinates are NaN where they are unknown. */
public record Node(String name, double latitude, double longitude) implements Serializable {
  public static Node named(String name) {
    return new Node(name, Double.NaN, Double.NaN);
  }

  /** Nodes named prefix0, prefix1... */
  public static List<Node> numbered(String prefix, int count) {
    return IntStream.range(0, count).mapToObj(i -> named(prefix + i)).toList();
  }
}
