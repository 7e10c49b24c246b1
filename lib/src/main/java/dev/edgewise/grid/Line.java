package dev.edgewise.grid;

import dev.edgewise.data.Network;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** An unordered pair of buses, held with the lower index first. */
public record Line(int from, int to) implements Comparable<Line>, Serializable {
  public static Line between(int one, int other) {
    return new Line(Math.min(one, other), Math.max(one, other));
  }

  /** The lines of a symmetric network, by their higher bus and then their lower one. */
  public static List<Line> of(Network network) {
    List<Line> lines = new ArrayList<>();
    network.forEach(
        (i, j, weight) -> {
          if (j < i) {
            lines.add(new Line(j, i));
          }
        });
    return lines;
  }

  /** The network without some lines. */
  public static Network cut(Network network, Collection<Line> lines) {
    return network.times((i, j) -> lines.contains(between(i, j)) ? 0 : 1);
  }

  @Override
  public int compareTo(Line other) {
    return to != other.to ? Integer.compare(to, other.to) : Integer.compare(from, other.from);
  }
}
