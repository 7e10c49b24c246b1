package dev.edgewise.targets.formula;

import dev.edgewise.RandomStream;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.formula.Equations;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Nuisance;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * The least-squares step of all unknowns of a {@link Linearisation} but the absent edges. Each
 * node's own are taken out first, which leaves a small regression for the shared ones.
 */
public final class JointStep {
  /** A column of which less than this share is its own cannot be told from the others. */
  private static final double DISTINCT = 1e-13;

  /** One node's free unknowns: the weights from some sources, and then some constants. */
  private record Block(
      int node,
      int[] sources,
      int[] constants,
      Nuisance columns,
      double[] errors,
      double[][] shared,
      double deviation) {}

  private final SeriesKernels kernels = SeriesKernels.create();
  private final Linearisation fit;
  private final double damping;
  private final int[] shared;
  private final List<Block> blocks = new ArrayList<>();
  private final Nuisance common;
  private final double[] errors;
  private final double[] steps;

  /** A damped step is for a descent, and leaves alone what presses against the end of its range. */
  public JointStep(Linearisation fit, double damping) {
    this.fit = fit;
    this.damping = damping;
    shared =
        Indices.where(fit.constants(true), k -> free(constant(k, 0), range(k), () -> slope(k)));
    Arrays.stream(fit.nodes).forEach(node -> blocks.add(block(node)));
    errors = reduced(Block::errors);
    double[][] columns = new double[shared.length][];
    for (int n = 0; n < shared.length; n++) {
      int place = n;
      double whole = whole(block -> block.shared[place]);
      columns[n] = reduced(block -> block.shared[place]);
      if (kernels.dot(columns[n], columns[n]) < DISTINCT * whole) {
        Arrays.fill(columns[n], 0);
      }
      columns[n][errors.length - shared.length + n] = Math.sqrt(damping * whole);
    }
    common = new Nuisance(columns, errors.length);
    steps = common.coefficients(errors)[0];
  }

  /** That of the log likelihood along a shared constant. */
  private double slope(int unknown) {
    return Arrays.stream(fit.nodes)
        .mapToDouble(i -> kernels.dot(fit.ofConstant(i, unknown), fit.errors(i)) / fit.variance(i))
        .sum();
  }

  private double constant(int unknown, int node) {
    return fit.values.constants()[unknown][node];
  }

  private Equations.Range range(int unknown) {
    return fit.unknowns().get(unknown).range();
  }

  private boolean free(double value, Equations.Range range, DoubleSupplier slope) {
    return damping == 0
        || (value > range.lowest() && value < range.highest())
        || slope.getAsDouble() > 0 == value <= range.lowest();
  }

  /** Damping adds a row for each column. */
  private Block block(int node) {
    double[] own = fit.errors(node);
    double[] weights = fit.values.weights()[node];
    int[] sources =
        Indices.where(
            fit.sources(node),
            j -> free(weights[j], fit.weightRange, () -> kernels.dot(fit.ofWeight(node, j), own)));
    int[] constants =
        Indices.where(
            fit.constants(false),
            k ->
                free(constant(k, node), range(k), () -> kernels.dot(fit.ofConstant(node, k), own)));
    int length = own.length + sources.length + constants.length;
    double[][] columns =
        Stream.concat(
                Arrays.stream(sources).mapToObj(j -> fit.ofWeight(node, j)),
                Arrays.stream(constants).mapToObj(k -> fit.ofConstant(node, k)))
            .map(column -> Arrays.copyOf(column, length))
            .toArray(double[][]::new);
    for (int n = 0; n < columns.length; n++) {
      columns[n][own.length + n] = Math.sqrt(damping * kernels.dot(columns[n], columns[n]));
    }
    return new Block(
        node,
        sources,
        constants,
        new Nuisance(columns, length),
        Arrays.copyOf(own, length),
        Dense.rows(shared, k -> Arrays.copyOf(fit.ofConstant(node, k), length)),
        Math.sqrt(fit.variance(node)));
  }

  /**
   * What the nodes' own unknowns leave of a series of each, end to end and in units of their noise.
   */
  private double[] reduced(Function<Block, double[]> series) {
    double[] joined =
        new double[blocks.stream().mapToInt(block -> block.errors.length).sum() + shared.length];
    int at = 0;
    for (Block block : blocks) {
      double[] own = Arrays.copyOf(series.apply(block), block.errors.length);
      for (double value : block.columns.removeFrom(own)) {
        joined[at++] = value / block.deviation;
      }
    }
    return joined;
  }

  /** The sum of squares of such series, before anything is taken out. */
  private double whole(Function<Block, double[]> series) {
    double sum = 0;
    for (Block block : blocks) {
      sum += Columns.squares(series.apply(block)) / (block.deviation * block.deviation);
    }
    return sum;
  }

  private double[] steps(Block block) {
    return block.columns.coefficients(Columns.less(block.errors, steps, n -> block.shared[n]))[0];
  }

  /** Where the step ends, within the ranges. */
  Formula.Values taken() {
    double[][] weights = Dense.copy(fit.values.weights());
    double[][] constants = Dense.copy(fit.values.constants());
    for (int n = 0; n < shared.length; n++) {
      Arrays.fill(constants[shared[n]], range(shared[n]).clip(constants[shared[n]][0] + steps[n]));
    }
    for (Block block : blocks) {
      double[] own = steps(block);
      int place = 0;
      for (int j : block.sources) {
        weights[block.node][j] = fit.weightRange.clip(weights[block.node][j] + own[place++]);
      }
      for (int k : block.constants) {
        constants[k][block.node] = range(k).clip(constants[k][block.node] + own[place++]);
      }
    }
    return fit.values.with(weights, constants);
  }

  /** A draw of how far the shared constants are from the fit, with all else integrated out. */
  public double[] drawShared(RandomStream random) {
    double[] drawn = common.ofNoise(1, random)[0];
    for (int n = 0; n < drawn.length; n++) {
      double fitted = constant(shared[n], 0);
      drawn[n] = range(shared[n]).clip(fitted + steps[n] + drawn[n]) - fitted;
    }
    return drawn;
  }

  /** The standard score of one more shared unknown, from its column at each node. */
  double score(IntFunction<double[]> added) {
    double[] column = reduced(block -> added.apply(block.node));
    double whole = whole(block -> added.apply(block.node));
    double size = kernels.dot(common.removeFrom(column), column);
    return size > DISTINCT * whole ? kernels.dot(column, errors) / Math.sqrt(size) : 0;
  }

  /**
   * A constant's step in its standard errors, at the node where that is largest; NaN if it acts,
   * but only as other unknowns do.
   */
  double pull(int unknown) {
    int place = Arrays.binarySearch(shared, unknown);
    if (place >= 0) {
      return pull(
          steps[place],
          common.addedError(place),
          blocks.stream().map(block -> block.shared[place]));
    }
    double most = 0;
    for (Block block : blocks) {
      int own = block.sources.length + Arrays.binarySearch(block.constants, unknown);
      double error = block.deviation * block.columns.addedError(own);
      most =
          Math.max(
              most, pull(steps(block)[own], error, Stream.of(fit.ofConstant(block.node, unknown))));
    }
    return most;
  }

  private double pull(double step, double error, Stream<double[]> columns) {
    return error > 0
        ? Math.abs(step) / error
        : columns.anyMatch(column -> kernels.dot(column, column) > 0) ? Double.NaN : 0;
  }
}
