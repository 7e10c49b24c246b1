package dev.edgewise.infer;

import dev.edgewise.InputException;
import dev.edgewise.model.Family;
import dev.edgewise.simulate.Solver;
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
    return 8L * transitions * family().rowSize(Math.max(rows, columns));
  }

  /** Refuses a method that would put the model to a use that it does not have. */
  public void require(Family.Use use, String method) {
    String obstacle = family().obstacle(use);
    if (obstacle != null) {
      throw new InputException(
          "The method "
              + method
              + " does not apply: "
              + obstacle
              + ". Use "
              + family().sampler()
              + (family().obstacle(Family.Use.STEPS) == null ? " or neural" : ""));
    }
  }

  /**
   * Whether there are too many pairs to look at each in every sweep, so that candidates are
   * screened.
   */
  public boolean large() {
    return columns > family().defaults().largestWhole();
  }
}
