package dev.edgewise.targets.terms;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Minimises a {@link Misfit} with the weights inside their range, by projected L-BFGS: the
 * quasi-Newton direction is built on the weights that are not held at a bound.
 */
public final class BoundedFit {
  private static final int MEMORY = 10;
  private static final int CHECK_EVERY = 25;
  private static final double PROGRESS = 1e-6;

  private record Change(double[] step, double[] gradient) {}

  private final Problem problem;
  private final Misfit misfit;
  private final int bounded;
  private final Deque<Change> history = new ArrayDeque<>();
  private double[] point;
  private double[] gradient;
  private double value;

  /**
   * Starts at a network, or where there is none, at the smallest weights that the model can take.
   */
  public BoundedFit(Problem problem, Unknowns unknowns, Misfit misfit, @Nullable Network start) {
    this.problem = problem;
    this.misfit = misfit;
    bounded = unknowns.size();
    double[] weights = new double[bounded];
    Arrays.fill(weights, problem.dynamics().scaleFree() ? problem.maxWeight() / 2 : 0);
    point = misfit.extend(start == null ? weights : unknowns.weights(start));
    gradient = new double[point.length];
    value = misfit.evaluate(point, gradient);
  }

  /** Iterations that take about this many seconds, within limits that suit any size. */
  public static int iterationsIn(double seconds, Dimensions dimensions) {
    return (int) Math.max(30, Math.min(50_000, seconds / Misfit.seconds(dimensions)));
  }

  public double[] point() {
    return point;
  }

  public double value() {
    return value;
  }

  /** Stops early once the sum of squares has stopped falling. */
  public BoundedFit minimise(int iterations) {
    double before = value;
    for (int iteration = 1; iteration <= iterations; iteration++) {
      if (!descend()) {
        if (history.isEmpty()) {
          break;
        }
        history.clear();
      }
      if (iteration % CHECK_EVERY == 0) {
        if (value > before * (1 - PROGRESS)) {
          break;
        }
        before = value;
      }
    }
    return this;
  }

  private boolean descend() {
    IntPredicate held =
        k ->
            (point[k] <= problem.minWeight() && gradient[k] >= 0)
                || (point[k] >= problem.maxWeight() && gradient[k] <= 0);
    int[] free = Indices.where(point.length, k -> k >= bounded || !held.test(k));
    double[] direction = direction(free);
    double[] trial = new double[point.length];
    double[] trialGradient = new double[point.length];
    for (double length = 1; length > 1e-8; length /= 3) {
      double expected = 0;
      for (int k = 0; k < point.length; k++) {
        double moved = point[k] - length * direction[k];
        trial[k] =
            k < bounded
                ? Math.max(problem.minWeight(), Math.min(problem.maxWeight(), moved))
                : moved;
        expected += gradient[k] * (trial[k] - point[k]);
      }
      double trialValue = expected < 0 ? misfit.evaluate(trial, trialGradient) : value;
      if (trialValue < value + 1e-4 * Math.min(0, expected)) {
        history.addFirst(
            new Change(Dense.difference(trial, point), Dense.difference(trialGradient, gradient)));
        if (history.size() > MEMORY) {
          history.removeLast();
        }
        point = trial;
        gradient = trialGradient;
        value = trialValue;
        return true;
      }
    }
    return false;
  }

  /** The two-loop recursion, on the free coordinates. */
  private double[] direction(int[] free) {
    double[] direction = new double[point.length];
    add(direction, 1, gradient, free);
    List<Change> usable = history.stream().filter(c -> dot(c.step, c.gradient, free) > 0).toList();
    double[] curvature = usable.stream().mapToDouble(c -> dot(c.step, c.gradient, free)).toArray();
    double[] shares = new double[usable.size()];
    for (int n = 0; n < shares.length; n++) {
      shares[n] = dot(usable.get(n).step, direction, free) / curvature[n];
      add(direction, -shares[n], usable.get(n).gradient, free);
    }
    double scale =
        usable.isEmpty()
            ? value / Math.max(Double.MIN_NORMAL, dot(gradient, gradient, free))
            : curvature[0] / dot(usable.get(0).gradient, usable.get(0).gradient, free);
    Arrays.setAll(direction, k -> direction[k] * scale);
    for (int n = shares.length - 1; n >= 0; n--) {
      double back = dot(usable.get(n).gradient, direction, free) / curvature[n];
      add(direction, shares[n] - back, usable.get(n).step, free);
    }
    return direction;
  }

  private static double dot(double[] x, double[] y, int[] free) {
    double sum = 0;
    for (int k : free) {
      sum += x[k] * y[k];
    }
    return sum;
  }

  private static void add(double[] x, double scale, double[] y, int[] free) {
    for (int k : free) {
      x[k] += scale * y[k];
    }
  }
}
