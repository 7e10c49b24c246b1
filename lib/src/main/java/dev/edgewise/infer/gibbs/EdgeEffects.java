package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.EdgeParameters;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.auto.FeatureTable;
import dev.edgewise.targets.auto.GroupSelection;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns draws of the features' coefficients into edge weights, and sums what else they say of each
 * edge.
 */
final class EdgeEffects {
  private static final int CURVE_POINTS = 13;

  private final SeriesKernels kernels = SeriesKernels.create();
  private final FeatureTable table;
  private final List<GroupSelection> targets;
  private final int first;
  private final int width;
  private final int delays;

  /** An edge has the same sign in every draw of every chain, which a quick fit gives it. */
  private final List<GroupSelection> references;

  private final int[][] signs;

  // By source: its features' covariance, and their values along its grid.
  private final double[][][] covariances;
  private final double[][][] curves;

  // By target, and then by candidate: sums over the draws.
  private final double[][] probabilities;
  private final double[][] logOdds;
  private final double[][] evidence;
  private final double[][] presences;
  private final double[][] visits;
  private final double[][] lags;
  private final double[][] effects;

  /** The targets are consecutive, and start at {@code first}. */
  EdgeEffects(FeatureTable table, List<GroupSelection> targets, int first) {
    int nodes = table.nodes();
    this.first = first;
    this.table = table;
    this.targets = targets;
    width = table.features().size();
    int lag = table.features().stream().mapToInt(FeatureTable.Feature::lag).max().orElse(1);
    IntStream shifts = Arrays.stream(table.surroundings.shifts()).flatMapToInt(Arrays::stream);
    delays = 1 + lag + shifts.max().orElse(0);
    references = targets.stream().map(GroupSelection::climbed).toList();
    signs = targets.stream().map(target -> new int[target.sources().length]).toArray(int[][]::new);
    covariances = new double[nodes][][];
    curves = new double[nodes][][];
    for (int i = 0; i < targets.size(); i++) {
      tabulate(first + i);
      Arrays.stream(targets.get(i).sources()).forEach(this::tabulate);
    }
    IntFunction<double[][]> sums =
        each -> Dense.rows(signs.length, i -> new double[each * signs[i].length]);
    probabilities = sums.apply(1);
    logOdds = sums.apply(1);
    evidence = sums.apply(1);
    presences = sums.apply(1);
    visits = sums.apply(1);
    lags = sums.apply(delays);
    effects = sums.apply(2 * CURVE_POINTS);
  }

  private void tabulate(int source) {
    if (curves[source] == null) {
      covariances[source] = table.covariance(source);
      double[] grid = table.grid(source, CURVE_POINTS);
      curves[source] = Dense.rows(grid.length, n -> table.at(source, grid[n]));
    }
  }

  /** Takes in an edge's conditional law, which says more of a rare edge than its draws do. */
  void visited(int target, int place, double odds, double factor) {
    probabilities[target][place] += 1 / (1 + Math.exp(-odds));
    logOdds[target][place] += odds;
    evidence[target][place] += factor;
    visits[target][place]++;
  }

  /** A candidate's log Bayes factor beside the quick fit. */
  double quickEvidence(int target, int place) {
    GroupSelection reference = references.get(target);
    int kind = reference.kind(place);
    double found = reference.factors(place).evidence();
    reference.set(place, kind);
    reference.rest();
    return found;
  }

  /** The deviation of what a source adds to its target in a step, in deviations of the target. */
  double size(int source, double[] coefficients, int place) {
    double[] own = Arrays.copyOfRange(coefficients, place * width, (place + 1) * width);
    double variance = 0;
    for (int k = 0; k < width; k++) {
      variance += own[k] * kernels.dot(covariances[source][k], own);
    }
    return Math.sqrt(Math.max(variance, Float.MIN_NORMAL));
  }

  /** Draws the coefficients, and returns each edge's {@link #size}. */
  Network draw(RandomStream random, Parameter.Builder rest) {
    Network.Builder weights = new Network.Builder(table.nodes(), table.nodes(), 0);
    for (int i = 0; i < targets.size(); i++) {
      GroupSelection target = targets.get(i);
      double[] all = target.draw(random, rest);
      for (int place : target.presentPlaces()) {
        int source = target.sources()[place];
        double[] own = Arrays.copyOfRange(all, place * width, (place + 1) * width);
        int start = place * delays + table.surroundings.shift(first + i, source);
        for (int k = 0; k < width; k++) {
          lags[i][start + table.features().get(k).lag()] += own[k] * own[k];
        }
        for (int n = 0; n < CURVE_POINTS; n++) {
          double effect = kernels.dot(curves[source][n], own);
          effects[i][2 * CURVE_POINTS * place + n] += effect;
          effects[i][2 * CURVE_POINTS * place + CURVE_POINTS + n] += effect * effect;
        }
        presences[i][place]++;
        signs[i][place] = signs[i][place] == 0 ? references.get(i).sign(place) : signs[i][place];
        weights.add(first + i, source, signs[i][place] * size(source, all, place));
      }
    }
    return weights.build();
  }

  /** Emits the means. Only an edge that is in half of the draws gets its curve. */
  void emit(SampleSink sink, long draws) throws IOException {
    for (int i = 0; i < targets.size(); i++) {
      Kernel.emitMeans(
          sink,
          first + i,
          over(probabilities[i], visits[i]),
          over(logOdds[i], visits[i]),
          over(evidence[i], visits[i]),
          Dense.divided(lags[i], (double) draws));
      for (int place = 0; place < presences[i].length; place++) {
        int source = targets.get(i).sources()[place];
        if (2 * presences[i][place] >= (double) draws) {
          sink.edgeParameter(EdgeParameters.EFFECT, first + i, source, curve(i, place, source));
        }
      }
    }
  }

  private double[] curve(int target, int place, int source) {
    DoubleStream states =
        Arrays.stream(table.grid(source, CURVE_POINTS)).map(x -> table.unstandardised(source, x));
    DoubleStream sums =
        Arrays.stream(effects[target], 2 * CURVE_POINTS * place, 2 * CURVE_POINTS * (place + 1));
    return DoubleStream.concat(states, sums.map(sum -> sum / presences[target][place])).toArray();
  }

  private static double[] over(double[] sums, double[] counts) {
    return Dense.vector(sums.length, n -> sums[n] / counts[n]);
  }

  /** The arrays that a checkpoint holds. */
  List<double[]> state() {
    return Stream.of(probabilities, logOdds, evidence, presences, visits, lags, effects)
        .flatMap(Arrays::stream)
        .toList();
  }
}
