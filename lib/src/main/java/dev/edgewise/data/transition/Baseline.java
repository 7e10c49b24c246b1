package dev.edgewise.data.transition;

import java.io.Serializable;

/**
 * How a node's own rates, and with them its level, may vary.
 *
 * @param bySeries whether each series has its own, and not only each layer
 * @param degree of the polynomial in time along which they drift
 */
public record Baseline(boolean bySeries, int degree) implements Serializable {
  public static final Baseline SHARED = new Baseline(false, 0);
  public static final Baseline SERIES = new Baseline(true, 0);
  public static final Baseline TREND = new Baseline(true, 1);

  /** The Legendre polynomial of some degree, at a position from −1 to 1. */
  public static double polynomial(int degree, double position) {
    return degree < 2
        ? (degree == 0 ? 1 : position)
        : ((2 * degree - 1) * position * polynomial(degree - 1, position)
                - (degree - 1) * polynomial(degree - 2, position))
            / degree;
  }
}
