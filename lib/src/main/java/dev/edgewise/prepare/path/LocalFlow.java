package dev.edgewise.prepare.path;

import dev.edgewise.simulate.Solver;

/**
 * One substep of length h of a node's own linearised motion s′ = M·s + e·force, where J is the
 * slope of its force: M = J/β, or under inertia M = (0, 1; J/α, −β/α).
 */
final class LocalFlow {
  private final boolean euler;
  private final double inertia;
  private final double friction;

  // The substep's matrix (a, b; c, d), the effect of a unit force, and the shape of its noise.
  private double a;
  private double b;
  private double c;
  private double d;
  private double push0;
  private double push1;
  private double q00;
  private double q01;
  private double q11;

  LocalFlow(Solver solver) {
    euler = solver.scheme() == Solver.Scheme.EULER;
    inertia = solver.dynamics().inertia();
    friction = solver.dynamics().friction();
  }

  /**
   * Adds a substep to a row of a track.
   *
   * @param input the effect at the row of a unit force at each point
   * @param first the row's first point
   */
  void extend(
      NodeTrack track, int row, double[] input, int first, int point, double slope, double h) {
    if (inertia == 0) {
      firstOrder(slope, h);
    } else if (euler) {
      eulerStep(slope, h);
    } else {
      continuousStep(slope, h);
    }
    double[] flow = track.flow;
    double[] shape = track.shape;
    if (point == first) {
      flow[4 * row] = 1;
      flow[4 * row + 3] = 1;
    }
    move(flow, 4 * row, 4 * row + 2);
    move(flow, 4 * row + 1, 4 * row + 3);
    double top = a * shape[3 * row] + b * shape[3 * row + 1];
    double side = a * shape[3 * row + 1] + b * shape[3 * row + 2];
    shape[3 * row + 2] =
        c * (c * shape[3 * row] + 2 * d * shape[3 * row + 1]) + d * d * shape[3 * row + 2] + q11;
    shape[3 * row + 1] = c * top + d * side + q01;
    shape[3 * row] = a * top + b * side + q00;
    for (int earlier = first; earlier < point; earlier++) {
      if (inertia == 0) {
        input[earlier] *= a;
      } else {
        move(input, 2 * earlier, 2 * earlier + 1);
      }
    }
    input[track.order * point] = push0;
    if (inertia > 0) {
      input[2 * point + 1] = push1;
    }
  }

  private void move(double[] values, int position, int velocity) {
    double moved = a * values[position] + b * values[velocity];
    values[velocity] = c * values[position] + d * values[velocity];
    values[position] = moved;
  }

  private void firstOrder(double slope, double h) {
    double half = euler ? 1 : Math.exp(h * slope / friction / 2);
    a = euler ? 1 + h * slope / friction : half * half;
    push0 = h / friction * half;
    q00 = euler ? h : h * (1 + a * (4 + a)) / 6;
  }

  /** The paper's step, in which noise on the velocity moves the position at once. */
  private void eulerStep(double slope, double h) {
    c = h * slope / inertia;
    d = 1 - h * friction / inertia;
    a = 1 + h * c;
    b = h * d;
    push1 = h / inertia;
    push0 = h * push1;
    q00 = h * h * h;
    q01 = h * h;
    q11 = h;
  }

  /** By the Padé approximant E of exp(M·h/2), and Simpson's rule for the noise. */
  private void continuousStep(double slope, double h) {
    double stiffness = h / 4 * slope / inertia;
    double damping = h / 4 * friction / inertia;
    double determinant = 1 + damping - h / 4 * stiffness;
    double e00 = 2 * (1 + damping) / determinant - 1;
    double e01 = h / 2 / determinant;
    double e10 = 2 * stiffness / determinant;
    double e11 = 2 / determinant - 1;
    a = e00 * e00 + e01 * e10;
    b = e01 * (e00 + e11);
    c = e10 * (e00 + e11);
    d = e11 * e11 + e01 * e10;
    push0 = h * e01 / inertia;
    push1 = h * e11 / inertia;
    q00 = h * (4 * e01 * e01 + b * b) / 6;
    q01 = h * (4 * e01 * e11 + b * d) / 6;
    q11 = h * (1 + 4 * e11 * e11 + d * d) / 6;
  }
}
