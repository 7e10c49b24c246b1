package dev.edgewise.data.transition;

import java.io.Serializable;

/**
 * How a force g on one node, given at the points m of a grid, shows in the node's standardised
 * prediction errors e. With a state s of one entry, or two under inertia:
 *
 * <pre>sₜ = carryₜ·sₜ₋₁ + Σₘ inputₘ·gₘ over the points of transition t,   eₜ = gainₜ·sₜ[0]</pre>
 *
 * @param starts the first point of each transition, and the end of the last
 * @param carry row-major matrices, end to end
 * @param gain zero where nothing was observed
 */
public record RowFilter(int order, int[] starts, double[] input, double[] carry, double[] gain)
    implements Serializable {
  /** Adds the errors that a force gives to {@code out}. */
  public void addTo(double[] force, double[] out) {
    double first = 0;
    double second = 0;
    for (int t = 0; t < gain.length; t++) {
      if (order == 1) {
        double pushed = 0;
        for (int m = starts[t]; m < starts[t + 1]; m++) {
          pushed += input[m] * force[m];
        }
        first = carry[t] * first + pushed;
      } else {
        double moved = carry[4 * t] * first + carry[4 * t + 1] * second;
        second = carry[4 * t + 2] * first + carry[4 * t + 3] * second;
        first = moved;
        for (int m = starts[t]; m < starts[t + 1]; m++) {
          first += input[2 * m] * force[m];
          second += input[2 * m + 1] * force[m];
        }
      }
      out[t] += gain[t] * first;
    }
  }

  /** Writes the transposed filter of some errors. */
  public void transposed(double[] errors, double[] out) {
    double first = 0;
    double second = 0;
    for (int t = gain.length - 1; t >= 0; t--) {
      first += gain[t] * errors[t];
      if (order == 1) {
        for (int m = starts[t]; m < starts[t + 1]; m++) {
          out[m] = input[m] * first;
        }
        first *= carry[t];
      } else {
        for (int m = starts[t]; m < starts[t + 1]; m++) {
          out[m] = input[2 * m] * first + input[2 * m + 1] * second;
        }
        double moved = carry[4 * t] * first + carry[4 * t + 2] * second;
        second = carry[4 * t + 1] * first + carry[4 * t + 3] * second;
        first = moved;
      }
    }
  }
}
