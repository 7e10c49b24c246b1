package dev.edgewise.assess.confidence;

import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One kind of regression of each node on its own past and on sources that are chosen one by one. A
 * source's gain is the log of the sum of squares without it over that with it. All is by target and
 * source.
 */
final class StepwiseGains {
  private static final int MOST_SOURCES = 12;

  /** Beside the other chosen sources. */
  final double[][] given;

  /** Beside the target's own terms alone. */
  final double[][] alone;

  /** The coefficient of the source's first column, by itself beside the other chosen sources. */
  final double[][] slopes;

  /** By target: the mean square that is left. */
  final double[] left;

  private final LaggedProducts products;
  private final LaggedProducts.Block[] blocks;
  private final double ridge;

  /** Each source has a column in each of the blocks, and the target one in each of its own. */
  StepwiseGains(
      LaggedProducts products, List<LaggedProducts.Block> blocks, List<LaggedProducts.Block> own) {
    this.products = products;
    this.blocks = blocks.toArray(LaggedProducts.Block[]::new);
    ridge = 1e-5 * products.rows + 0.02;
    given = new double[products.nodes][products.nodes];
    alone = new double[products.nodes][products.nodes];
    slopes = new double[products.nodes][products.nodes];
    left = new double[products.nodes];
    for (int i = 0; i < products.nodes; i++) {
      fit(i, own);
    }
  }

  private void fit(int target, List<LaggedProducts.Block> own) {
    int width = blocks.length;
    double price =
        (width * (1 + Math.log(products.rows) / 2) + 2 * Math.log(products.nodes)) / products.rows;
    int[] others = Indices.where(products.nodes, j -> j != target);
    List<Integer> chosen = new ArrayList<>();
    Remainder remainder = new Remainder(target, own, others);
    remainder.score(alone[target], slopes[target]);
    given[target] = alone[target].clone();
    while (chosen.size() < MOST_SOURCES && 4 * (chosen.size() + 1) * width < products.rows) {
      int best =
          Arrays.stream(others)
              .filter(j -> !chosen.contains(j))
              .reduce((a, b) -> given[target][b] > given[target][a] ? b : a)
              .orElse(-1);
      if (best < 0 || given[target][best] <= price) {
        break;
      }
      chosen.add(best);
      remainder.take(best);
      remainder.score(given[target], slopes[target]);
    }
    // A source that was chosen early may have become needless.
    while (!chosen.isEmpty()) {
      int[] sources = chosen.stream().mapToInt(j -> j).toArray();
      for (int source : sources) {
        beside(target, own, sources, source).score(given[target], slopes[target]);
      }
      int worst =
          Arrays.stream(sources)
              .reduce((a, b) -> given[target][b] < given[target][a] ? b : a)
              .orElseThrow();
      if (given[target][worst] >= price) {
        break;
      }
      chosen.remove((Integer) worst);
      remainder = new Remainder(target, own, others);
      chosen.forEach(remainder::take);
      remainder.score(given[target], slopes[target]);
    }
    left[target] = Math.max(0, remainder.squares) / products.rows;
  }

  private Remainder beside(int target, List<LaggedProducts.Block> own, int[] sources, int without) {
    Remainder remainder = new Remainder(target, own, sources);
    Arrays.stream(sources).filter(j -> j != without).forEach(remainder::take);
    return remainder;
  }

  /**
   * What is left of a target and of some sources' columns as other columns are taken out, by a
   * partial Cholesky factor.
   */
  private final class Remainder {
    private final int[] sources;
    private final boolean[] taken;

    /** The sources' columns, then the target's own, then the target. */
    private final int[] columns;

    private final List<double[]> factor = new ArrayList<>();

    /**
     * By source: the lower triangle of its columns' products with each other, and those with the
     * target in a last row.
     */
    private final double[][][] products;

    private double squares;

    Remainder(int target, List<LaggedProducts.Block> own, int[] sources) {
      LaggedProducts all = StepwiseGains.this.products;
      int width = blocks.length;
      this.sources = sources;
      taken = new boolean[sources.length];
      columns = new int[sources.length * width + own.size() + 1];
      int last = columns.length - 1;
      for (int c = 0; c <= last; c++) {
        columns[c] =
            c < sources.length * width
                ? all.of(blocks[c % width], sources[c / width])
                : all.of(
                    c == last ? LaggedProducts.Block.NOW : own.get(c - sources.length * width),
                    target);
      }
      products = new double[sources.length][width + 1][width];
      for (int n = 0; n < sources.length; n++) {
        for (int a = 0; a <= width; a++) {
          for (int b = 0; b < width; b++) {
            products[n][a][b] =
                all.gram[columns[a == width ? last : n * width + a]][columns[n * width + b]]
                    + (a == b ? ridge : 0);
          }
        }
      }
      squares = all.gram[columns[last]][columns[last]];
      IntStream.range(sources.length * width, last).forEach(this::takeColumn);
    }

    void take(int source) {
      int place =
          IntStream.range(0, sources.length)
              .filter(n -> sources[n] == source)
              .findFirst()
              .orElseThrow();
      taken[place] = true;
      IntStream.range(place * blocks.length, (place + 1) * blocks.length).forEach(this::takeColumn);
    }

    private void takeColumn(int column) {
      int width = blocks.length;
      double[] gram = StepwiseGains.this.products.gram[columns[column]];
      double[] row = new double[columns.length];
      for (int c = 0; c < row.length; c++) {
        row[c] = gram[columns[c]];
      }
      row[column] += ridge;
      SeriesKernels kernels = SeriesKernels.create();
      for (double[] earlier : factor) {
        kernels.add(row, -earlier[column], earlier);
      }
      double scale = 1 / Math.sqrt(Math.max(ridge, row[column]));
      for (int c = 0; c < row.length; c++) {
        row[c] *= scale;
      }
      factor.add(row);
      double last = row[row.length - 1];
      squares -= last * last;
      for (int n = 0; n < sources.length; n++) {
        for (int a = 0; a <= width; a++) {
          for (int b = 0; b < width; b++) {
            products[n][a][b] -= (a == width ? last : row[n * width + a]) * row[n * width + b];
          }
        }
      }
    }

    /** Of the sources that are not taken. */
    void score(double[] gains, double[] firstSlopes) {
      int width = blocks.length;
      double[][] work = new double[width + 1][width];
      for (int n = 0; n < sources.length; n++) {
        double explained = 0;
        for (int a = 0; !taken[n] && a <= width; a++) {
          for (int b = 0; b < Math.min(a + 1, width); b++) {
            double sum = products[n][a][b];
            for (int k = 0; k < b; k++) {
              sum -= work[a][k] * work[b][k];
            }
            work[a][b] = a == b ? Math.sqrt(Math.max(ridge, sum)) : sum / work[b][b];
            explained += a == width ? work[a][b] * work[a][b] : 0;
          }
        }
        if (!taken[n]) {
          gains[sources[n]] =
              Math.log(Math.max(squares, 1e-12) / Math.max(squares - explained, 1e-12));
          firstSlopes[sources[n]] = work[width][0] / work[0][0];
        }
      }
    }
  }
}
