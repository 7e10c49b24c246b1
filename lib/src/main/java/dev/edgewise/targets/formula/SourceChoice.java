package dev.edgewise.targets.formula;

import dev.edgewise.formula.Equations;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.SparseFit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Chooses one node's sources in a {@link Linearisation}: forward, and then backward. */
final class SourceChoice {
  private SourceChoice() {}

  /** Their weights, by source. */
  static double[] of(Linearisation fit, int node) {
    SeriesKernels kernels = SeriesKernels.create();
    Equations.Range range = fit.weightRange();
    Nuisance own = fit.own(node);
    int[] candidates = fit.problem.candidates(node);
    double[] response = own.removeFrom(fit.response(node));
    double[][] columns = Dense.rows(candidates, j -> own.removeFrom(fit.ofWeight(node, j)));
    double bar = SparseFit.threshold(fit.nodes.length) / Math.max(1, fit.count(node));
    List<Integer> chosen =
        forward(response.clone(), columns, bar, range.lowest() < 0, (int) fit.count(node) / 2);
    double[] weights = new double[fit.problem.rows()];
    while (!chosen.isEmpty()) {
      Nuisance kept =
          new Nuisance(
              chosen.stream().map(n -> columns[n].clone()).toArray(double[][]::new),
              response.length);
      double[] found = kept.coefficients(response)[0];
      double[] left = kept.removeFrom(response.clone());
      IntToDoubleFunction gain =
          n -> range.clip(found[n]) == 0 ? 0 : Math.pow(found[n] / kept.addedError(n), 2);
      int weakest = Dense.argMax(found.length, n -> -gain.applyAsDouble(n));
      if (gain.applyAsDouble(weakest) > bar * kernels.dot(left, left)) {
        IntStream.range(0, found.length)
            .forEach(n -> weights[candidates[chosen.get(n)]] = range.clip(found[n]));
        break;
      }
      chosen.remove(weakest);
    }
    return weights;
  }

  /** It takes those that gain half the bar, which is a share of the squares that are left. */
  private static List<Integer> forward(
      double[] left, double[][] given, double bar, boolean signed, int most) {
    SeriesKernels kernels = SeriesKernels.create();
    double[][] columns = Dense.copy(given);
    List<Integer> chosen = new ArrayList<>();
    while (chosen.size() < most) {
      double[] gains =
          Dense.vector(
              columns.length,
              n -> {
                double slope = kernels.dot(columns[n], left);
                double size = kernels.dot(columns[n], columns[n]);
                return size > 1e-12 * kernels.dot(given[n], given[n]) && (signed || slope > 0)
                    ? slope * slope / size
                    : 0;
              });
      int next = Dense.argMax(gains.length, n -> gains[n]);
      if (next < 0 || !(gains[next] > bar / 2 * kernels.dot(left, left))) {
        break;
      }
      chosen.add(next);
      Nuisance taken = new Nuisance(new double[][] {columns[next].clone()}, left.length);
      taken.removeFrom(left);
      Arrays.stream(columns).forEach(taken::removeFrom);
    }
    return chosen;
  }
}
