package dev.edgewise.data;

import java.io.Serializable;

/**
 * A moment at which a recording stops being the same, or a stretch of it that is set apart. Its
 * times are those of its series.
 *
 * @param node empty for all nodes
 * @param time that of the first row which is affected
 * @param lower with {@code upper}, the 90% interval of that time
 * @param end that of a stretch's last row; NaN for a moment
 */
public record Break(Kind kind, String node, double time, double lower, double upper, double end)
    implements Serializable {
  /** What happened. */
  public enum Kind {
    /** From here on the nodes have other levels. */
    LEVEL,
    /** The same, and a node's earlier readings were brought to its new scale. */
    SCALE,
    /** The readings repeat, and are set aside. */
    FROZEN,
    /** The same, at a value that is no reading. */
    OUTAGE,
    /** The states start afresh, so no step leads here. */
    RESET,
    /** Another epoch begins. */
    WIRING,
    /** The experimenter held a node: its equation is off, and it still acts on the others. */
    HELD,
    /** The column was a running total, and now holds its increments. */
    TOTAL;

    public boolean newLevels() {
      return this == LEVEL || this == SCALE;
    }
  }

  /** One whose time is certain. */
  public static Break at(Kind kind, String node, double time, double end) {
    return new Break(kind, node, time, time, time, end);
  }
}
