package dev.edgewise.method;

import dev.edgewise.InputException;
import dev.edgewise.dynamics.Family;
import dev.edgewise.solver.Solver;
import java.io.Serializable;

/**
 * The size and form of a problem, without its data.
 *
 * @param linearised whether a reconstructed path makes any solver's steps a regression
 * @param layers the subjects and conditions that have weights of their own; else 1
 */
public record Dimensions(
    Solver solver,
    int rows,
    int columns,
    int transitions,
    boolean directed,
    boolean linearised,
    int layers)
    implements Serializable {
  public Family family() {
    return Family.of(solver.dynamics());
  }

  public long entries() {
    return (long) rows * columns;
  }

  /** The number of free weights, near enough for planning. */
  public long unknowns() {
    return directed ? entries() : entries() / 2;
  }

  /**
   * The bytes of one double for each node and transition. Rows that are single events share their
   * states.
   */
  public long seriesBytes() {
    return 8L * transitions * (family().exactTimes() ? 3 : Math.max(rows, columns));
  }

  /** Refuses a method that needs equations, for a model that has none. */
  public void requireEquations(String method) {
    if (family().exactTimes()) {
      throw new InputException(
          "The method "
              + method
              + " does not apply: it needs steps, and the model "
              + solver.dynamics().name()
              + " has exact times. Use calibrated");
    }
    if (!family().known()) {
      throw new InputException(
          "The method "
              + method
              + " does not apply: it needs equations, and the model "
              + solver.dynamics().name()
              + " has none. Use calibrated");
    }
  }

  /**
   * Whether there are too many pairs to look at each in every sweep, so that candidates are
   * screened.
   */
  public boolean large() {
    return columns > family().largestWhole();
  }

  /** Refuses a method of least squares, for a model without equations or with events. */
  public void requireSquares(String method) {
    requireEquations(method);
    if (!family().normalErrors()) {
      throw new InputException(
          "The method "
              + method
              + " does not apply: it assumes normal noise, and the model "
              + solver.dynamics().name()
              + " has events. Use calibrated or neural");
    }
  }
}
