package dev.edgewise.posterior;

import java.io.Serializable;

/**
 * Numbers the entries of a network row by row. Of an undirected network only those with the source
 * at or below the target have a number.
 */
public record EdgeIndex(int rows, int columns, boolean directed) implements Serializable {
  public int size() {
    return of(rows, 0);
  }

  public int of(int target, int source) {
    return (directed ? target * columns : (int) ((long) target * (target + 1) / 2)) + source;
  }

  public boolean lists(int target, int source) {
    return directed || source <= target;
  }

  public int target(int index) {
    return directed ? index / columns : (int) ((Math.sqrt(8.0 * index + 1) - 1) / 2);
  }

  public int source(int index) {
    return index - of(target(index), 0);
  }
}
