package dev.edgewise.targets.terms;

import dev.edgewise.RandomStream;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Parameter;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntFunction;

/**
 * Draws the coefficients of a {@link Nuisance} N, given the weights a of other columns g:
 *
 * <pre>θ ~ Normal(N⁺·(y − Σ aₖ·gₖ), σ²·(NᵀN)⁻¹)</pre>
 *
 * <p>Each N⁺·g is kept, so a draw's cost does not grow with the rows.
 */
public final class NuisanceDraws {
  private final Nuisance nuisance;
  private final IntFunction<double[]> columns;
  private final double[][] ofResponse;
  private final Map<Integer, double[][]> ofColumns = new ConcurrentHashMap<>();

  public NuisanceDraws(Nuisance nuisance, double[] response, IntFunction<double[]> columns) {
    this.nuisance = nuisance;
    this.columns = columns;
    ofResponse = nuisance.coefficients(response);
  }

  /** By segment and column, given the weights of the columns with some numbers. */
  public double[][] draw(int[] numbers, double[] weights, double noise, RandomStream random) {
    SeriesKernels kernels = SeriesKernels.create();
    double[][] drawn = nuisance.ofNoise(noise, random);
    for (int s = 0; s < drawn.length; s++) {
      kernels.add(drawn[s], 1, ofResponse[s]);
      for (int n = 0; n < numbers.length; n++) {
        if (weights[n] != 0) {
          double[][] ofColumn =
              ofColumns.computeIfAbsent(numbers[n], k -> nuisance.coefficients(columns.apply(k)));
          kernels.add(drawn[s], -weights[n], ofColumn[s]);
        }
      }
    }
    return drawn;
  }

  /**
   * Adds a node's rates to a draw, from their coefficients by trial, and then by degree and rate.
   * Those of the {@code shared} columns come last.
   */
  public static void addRates(
      double[][] drawn,
      List<String> names,
      Collection<String> shared,
      int node,
      Timeline timeline,
      Parameter.Builder out) {
    int own = drawn[0].length - shared.size();
    int place = own;
    for (String name : shared) {
      out.node(name, node, drawn[0][place++]);
    }
    for (int k = 0; k < names.size(); k++) {
      double mean = 0;
      double last = 0;
      for (int s = 0; s < drawn.length; s++) {
        mean += drawn[s][k] * timeline.share(s, drawn.length);
      }
      // Each of Legendre's polynomials ends at 1.
      for (int c = k; c < own; c += names.size()) {
        last += drawn[drawn.length - 1][c];
      }
      out.node(names.get(k), node, mean);
      if (drawn.length * own > names.size()) {
        out.node(Parameter.FINAL + names.get(k), node, last);
      }
    }
  }
}
