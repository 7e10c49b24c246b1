package dev.edgewise.assess.confidence;

import static dev.edgewise.numerics.Elementary.squeezed;

import dev.edgewise.Quantiles;
import dev.edgewise.assess.confidence.LaggedProducts.Block;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import java.util.List;
import org.ejml.simple.SimpleMatrix;

/**
 * What plain regressions and correlations say of each pair, whatever model was fitted. Signs count
 * only as they agree with the pair's correlation, so negating a node's readings changes nothing.
 */
public final class RecordingEvidence {
  /** How many numbers it adds for each ordered pair. */
  static final int CHANNELS = 53;

  /** What describes a recording, in words that follow "unlike them in". */
  public static final List<String> TRAITS =
      List.of(
          "its number of rows",
          "how much of each node its own past explains",
          "how closely each row follows the last",
          "its heavy tails",
          "how closely all nodes move together");

  /** Added to a gain before its logarithm. Smaller ones say nothing. */
  private static final double LEAST_GAIN = 1e-4;

  /** From so many rows on, a node's own past has five lags. */
  private static final int LONG = 200;

  private final LaggedProducts products;
  private final double rows;
  private final List<Block> own;

  /** By node and row: what its own past does not foretell of it, and its steps. */
  private final double[][] news;

  private final double[][] changes;
  private final double[][] correlations;

  RecordingEvidence(LaggedProducts products) {
    this.products = products;
    rows = products.rows;
    own =
        rows > LONG
            ? List.of(Block.values()).subList(1, Block.values().length)
            : List.of(Block.LAG_1, Block.LAG_2, Block.SQUARE);
    news = Dense.rows(products.nodes, this::news);
    changes =
        Dense.rows(
            products.nodes, i -> Dense.difference(column(Block.NOW, i), column(Block.LAG_1, i)));
    correlations = Dense.matrix(products.nodes, products.nodes, this::correlation);
  }

  private double[] column(Block block, int node) {
    return products.columns[products.of(block, node)];
  }

  /** Of two columns, by their numbers. */
  private double correlation(int one, int other) {
    double[][] gram = products.gram;
    return gram[one][other] / Math.sqrt(gram[one][one] * gram[other][other] + 1e-9);
  }

  private double[] news(int node) {
    return new Nuisance(
            own.stream().map(block -> column(block, node).clone()).toArray(double[][]::new),
            products.rows)
        .removeFrom(column(Block.NOW, node).clone());
  }

  private static double logVariance(double[] values) {
    return Math.log(Math.pow(Dataset.deviation(values), 2) + 1e-6);
  }

  /** In the order of {@link #TRAITS}. */
  double[] traits() {
    int nodes = products.nodes;
    return new double[] {
      Math.log(rows),
      Quantiles.median(Dense.vector(nodes, i -> logVariance(news[i]))),
      Dataset.mean(Dense.vector(nodes, i -> correlation(i, products.of(Block.LAG_1, i)))),
      Quantiles.median(Dense.column(products.shapes, 1)),
      new SimpleMatrix(correlations).normF() / nodes
    };
  }

  void addTo(EvidenceTable table) {
    regress(table, List.of(Block.LAG_1), own);
    double[] lagged = regress(table, List.of(Block.LAG_1, Block.LAG_2, Block.LAG_3), own);
    regress(table, List.of(Block.LAG_1, Block.SQUARE), own);
    regress(table, List.of(Block.NOW, Block.LAG_1), own);
    double[] level = regress(table, List.of(Block.NOW), List.of());
    correlate(table, news);
    correlate(table, Arrays.copyOf(products.columns, products.nodes));
    double[][] ahead = correlate(table, changes);
    double[] roughness = Dense.vector(products.nodes, i -> logVariance(changes[i]));
    table.add((i, j) -> Math.log(lagged[i] + 1e-6) / 3);
    table.add((i, j) -> Math.log(level[i] + 1e-6) / 3);
    table.add((i, j) -> roughness[i] / 3);
    table.add((i, j) -> 2 * ahead[i][i]);
    table.add((i, j) -> squeezed(Math.abs(products.shapes[i][0])));
    table.add((i, j) -> Math.log(LaggedProducts.MANY_VALUES) - products.shapes[i][2]);
  }

  /** That of a correlation, fading to zero where it is too weak to have one. */
  private double sign(double correlation) {
    return correlation / Math.sqrt(correlation * correlation + 2 / rows);
  }

  /** Returns what it leaves of each target. */
  private double[] regress(EvidenceTable table, List<Block> blocks, List<Block> ownBlocks) {
    StepwiseGains gains = new StepwiseGains(products, blocks, ownBlocks);
    table.add((i, j) -> Math.log(Math.max(0, gains.given[i][j]) + LEAST_GAIN) / 3 + 1.5);
    table.add((i, j) -> Math.log1p(rows * Math.max(0, gains.given[i][j])) / 2);
    table.add((i, j) -> Math.log(Math.max(0, gains.alone[i][j]) + LEAST_GAIN) / 3 + 1.5);
    table.add((i, j) -> squeezed(6 * gains.slopes[i][j]) * sign(correlations[i][j]) / 2);
    return gains.left;
  }

  /**
   * Adds the correlations of some series, their partial correlations, which of two leads, and two
   * rules by which series that are not normal show a direction. Returns their correlations with the
   * row before.
   */
  private double[][] correlate(EvidenceTable table, double[][] raw) {
    double[][] series = Dense.rows(raw.length, i -> LaggedProducts.standard(raw[i]));
    double[][] plain = means(series, series);
    SimpleMatrix precision =
        new SimpleMatrix(plain)
            .plus(SimpleMatrix.identity(raw.length).scale(0.05 * raw.length / rows + 1e-4))
            .invert();
    Network.Entries partial =
        (i, j) -> -precision.get(i, j) / Math.sqrt(precision.get(i, i) * precision.get(j, j));
    double[][] ahead =
        means(series, Dense.rows(raw.length, i -> Timeline.rotated(series[i], products.rows - 1)));
    double[][] tamed = Series.mapped(series, (t, x) -> Math.max(-5, Math.min(5, x)));
    double[][] skews = means(tamed, Series.mapped(tamed, (t, x) -> x * x));
    double[][] tails = means(Series.mapped(tamed, (t, x) -> x / Math.sqrt(1 + x * x)), tamed);
    double[] peaks = Dense.vector(raw.length, i -> LaggedProducts.moment(tamed[i], 4));
    table.add((i, j) -> -Math.log(1.0002 - Math.abs(plain[i][j])) / 2);
    table.add((i, j) -> squeezed(4 * plain[i][j]) * sign(correlations[i][j]));
    table.add((i, j) -> 2 * Math.abs(partial.get(i, j)));
    table.add((i, j) -> 2 * partial.get(i, j) * sign(plain[i][j]));
    table.add((i, j) -> Math.log1p(rows * Math.pow(partial.get(i, j), 2)) / 3);
    table.add((i, j) -> squeezed(30 * (ahead[i][j] - ahead[j][i])) * sign(plain[i][j]) / 2);
    table.add(
        (i, j) -> {
          double turn = Math.signum(plain[i][j]);
          double lean = Math.signum(skews[i][i] + turn * skews[j][j]);
          return squeezed(30 * Math.abs(plain[i][j]) * lean * (skews[i][j] - turn * skews[j][i]))
              / 2;
        });
    table.add((i, j) -> squeezed(200 * plain[i][j] * (tails[i][j] - tails[j][i])) / 2);
    table.add((i, j) -> Math.log(Math.max(1, peaks[i]) / 3));
    return ahead;
  }

  private double[][] means(double[][] left, double[][] right) {
    return Series.mapped(SeriesKernels.create().products(left, right), (j, sum) -> sum / rows);
  }
}
