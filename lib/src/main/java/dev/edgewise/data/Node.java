package dev.edgewise.data;

import dev.edgewise.numerics.Indices;
import java.io.Serializable;
import java.util.List;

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
    return Indices.list(count, i -> named(prefix + i));
  }

  /** The great-circle distance in kilometres. */
  public double distance(Node to) {
    double north = Math.sin(Math.toRadians(to.latitude - latitude) / 2);
    double east = Math.sin(Math.toRadians(to.longitude - longitude) / 2);
    double narrowing = Math.cos(Math.toRadians(latitude)) * Math.cos(Math.toRadians(to.latitude));
    return 2 * 6371 * Math.asin(Math.sqrt(north * north + narrowing * east * east));
  }

  public Node with(List<String> columns) {
    return new Node(name, latitude, longitude, columns);
  }
}
