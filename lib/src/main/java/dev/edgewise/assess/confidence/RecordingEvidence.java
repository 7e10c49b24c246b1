package dev.edgewise.assess.confidence;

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
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;

/** What plain regressions and correlations say of each pair, whatever model was fitted. */
public final class RecordingEvidence {
  /** How many numbers it adds for each ordered pair, and on the whole. */
  public static final int DIRECTED = 99;

  static final int WHOLE = 37;

  static final String FEW_VALUES = "its few distinct values";

  /** What describes a recording, in words that follow "unlike them in". */
  public static final List<String> TRAITS =
      List.of(
          "its number of rows",
          "how much of each node its own past explains",
          "how closely each row follows the last",
          "its heavy tails",
          FEW_VALUES,
          "how closely all nodes move together");

  private final LaggedProducts products;
  private final EvidenceTable table;
  private final List<Block> own;

  /** The greatest gain of each ordered pair in any regression, times the rows. */
  final double[][] strongest;

  final double[] traits;

  RecordingEvidence(Findings findings, int[] members, EvidenceTable table) {
    this.table = table;
    products =
        new LaggedProducts(
            Dense.rows(members, findings::column), findings.timeline(), findings.covariates());
    strongest = new double[members.length][members.length];
    own =
        products.rows > 300
            ? List.of(Block.values()).subList(1, Block.values().length)
            : List.of(Block.LAG_1, Block.LAG_2, Block.LAG_3, Block.SQUARE);
    regress(List.of(Block.LAG_1), own);
    double[] lagged = regress(List.of(Block.LAG_1, Block.LAG_2, Block.LAG_3), own);
    regress(List.of(Block.LAG_1, Block.SQUARE, Block.CUBE), own);
    regress(List.of(Block.NOW, Block.LAG_1), own);
    double[] level = regress(List.of(Block.NOW), List.of());
    double[][] news = Dense.rows(members.length, this::news);
    double[] unexplained =
        Arrays.stream(news)
            .mapToDouble(values -> Math.log(Math.pow(Dataset.deviation(values), 2) + 1e-6))
            .toArray();
    double[][] innovations =
        Arrays.stream(news).map(LaggedProducts::standard).toArray(double[][]::new);
    double[][] together = correlate(innovations);
    double leading =
        leadingShare(
            correlate(
                Arrays.stream(products.columns, 0, members.length)
                    .map(LaggedProducts::standard)
                    .toArray(double[][]::new)));
    double[][] ahead =
        LaggedProducts.products(
            innovations,
            Arrays.stream(innovations)
                .map(values -> Timeline.rotated(values, values.length - 1))
                .toArray(double[][]::new));
    double[] memories =
        Dense.vector(
            members.length,
            i -> products.gram[i][products.of(Block.LAG_1, i)] / (products.gram[i][i] + 1e-9));
    table.add((i, j) -> ahead[i][j] / products.rows * Math.signum(together[i][j]));
    table.add((i, j) -> (ahead[i][j] - ahead[j][i]) / products.rows * Math.signum(together[i][j]));
    table.add((i, j) -> Math.log(lagged[i] + 1e-6));
    table.add((i, j) -> Math.log(level[i] + 1e-6));
    table.add((i, j) -> unexplained[i]);
    table.add((i, j) -> unexplained[i] - unexplained[j]);
    table.add((i, j) -> memories[i]);
    table.add(
        (i, j) ->
            Math.log(Math.abs(1 - memories[i]) + 1e-4)
                - Math.log(Math.abs(1 - memories[j]) + 1e-4));
    table.add((i, j) -> products.shapes[i][0]);
    table.add((i, j) -> products.shapes[i][1]);
    IntToDoubleFunction usual =
        n ->
            Quantiles.median(
                Arrays.stream(products.shapes).mapToDouble(shape -> shape[n]).toArray());
    traits =
        new double[] {
          Math.log(products.rows),
          Quantiles.median(unexplained),
          Dataset.mean(memories),
          usual.applyAsDouble(1),
          usual.applyAsDouble(2),
          leading
        };
    Arrays.stream(traits).forEach(table.whole);
    table.whole.add(leadingShare(together)).add(usual.applyAsDouble(0));
  }

  /** Returns what it leaves of each target. */
  private double[] regress(List<Block> blocks, List<Block> ownBlocks) {
    StepwiseGains gains = new StepwiseGains(products, blocks, ownBlocks);
    double rows = products.rows;
    table.addBesideRivals(gains.given);
    table.add((i, j) -> Math.log(rows * Math.max(0, gains.given[i][j]) + 0.1));
    table.add((i, j) -> Math.log(Math.max(0, gains.alone[i][j]) + 1e-4));
    table.add(
        (i, j) ->
            Math.log(
                (Math.max(0, gains.given[i][j]) + 1e-4) / (Math.max(0, gains.alone[i][j]) + 1e-4)));
    table.add(
        (i, j) -> gains.slopes[i][j] / Math.sqrt(0.25 + gains.slopes[i][j] * gains.slopes[i][j]));
    double[] all = EvidenceTable.between(gains.given);
    DoubleStream.of(
            Quantiles.median(all),
            Quantiles.of(all, 0.9),
            Quantiles.median(EvidenceTable.between(gains.alone)))
        .map(gain -> Math.log(rows * Math.max(0, gain) + 0.1))
        .forEach(table.whole);
    table
        .whole
        .add((double) Arrays.stream(all).filter(gain -> rows * gain > 20).count() / table.nodes)
        .add(EvidenceTable.mutuality(gains.given));
    for (int i = 0; i < table.nodes; i++) {
      for (int j = 0; j < table.nodes; j++) {
        strongest[i][j] = Math.max(strongest[i][j], rows * gains.given[i][j]);
      }
    }
    return gains.left;
  }

  /** What a node's own past does not foretell of it. */
  private double[] news(int node) {
    return new Nuisance(
            own.stream()
                .map(block -> products.columns[products.of(block, node)].clone())
                .toArray(double[][]::new),
            products.rows)
        .removeFrom(products.columns[node].clone());
  }

  /**
   * Adds the correlations of some standard series, their partial correlations, and two rules by
   * which series that are not normal show a direction. Returns the correlations.
   */
  private double[][] correlate(double[][] series) {
    double rows = products.rows;
    double[][] plain =
        new SimpleMatrix(LaggedProducts.products(series, series)).divide(rows).toArray2();
    SimpleMatrix precision =
        new SimpleMatrix(plain)
            .plus(SimpleMatrix.identity(table.nodes).scale(0.5 * table.nodes / rows + 1e-3))
            .invert();
    double[][] sizes = new double[table.nodes][table.nodes];
    Network.Entries partial =
        (i, j) -> -precision.get(i, j) / Math.sqrt(precision.get(i, i) * precision.get(j, j));
    IntStream.range(0, table.nodes)
        .forEach(i -> Arrays.setAll(sizes[i], j -> i == j ? 0 : Math.abs(partial.get(i, j))));
    double[][] tamed = Series.mapped(series, (t, x) -> Math.max(-5, Math.min(5, x)));
    double[][] skews = LaggedProducts.products(tamed, Series.mapped(tamed, (t, x) -> x * x));
    double[][] tails =
        LaggedProducts.products(Series.mapped(tamed, (t, x) -> x / Math.sqrt(1 + x * x)), tamed);
    table.add((i, j) -> plain[i][j]);
    table.add(partial);
    table.add((i, j) -> EvidenceTable.logRank(sizes[i], j));
    table.add((i, j) -> Math.log(rows * sizes[i][j] * sizes[i][j] + 0.1));
    table.add(
        (i, j) ->
            Math.abs(plain[i][j])
                * (skews[i][j] * Math.signum(skews[j][j]) - skews[j][i] * Math.signum(skews[i][i]))
                * Math.signum(plain[i][j])
                / Math.sqrt(rows));
    table.add((i, j) -> plain[i][j] * (tails[i][j] - tails[j][i]) / Math.sqrt(rows));
    table.add((i, j) -> (Math.abs(skews[i][i]) - Math.abs(skews[j][j])) / rows);
    table.whole.add(
        IntStream.range(0, table.nodes)
            .mapToDouble(i -> Math.abs(skews[i][i]) / rows)
            .average()
            .orElse(0));
    table.whole.add(
        Math.log(
            0.01
                + Arrays.stream(tamed)
                    .mapToDouble(values -> LaggedProducts.moment(values, 4))
                    .average()
                    .orElse(0)));
    return plain;
  }

  /** About the first eigenvalue of some correlations, over their trace. */
  private static double leadingShare(double[][] correlations) {
    SeriesKernels kernels = SeriesKernels.create();
    double[] vector = Dense.vector(correlations.length, i -> 1 + Math.sin(i));
    double size = 0;
    for (int step = 0; step < 30; step++) {
      double[] last = vector;
      double norm = Math.sqrt(kernels.dot(last, last)) + 1e-30;
      vector =
          Arrays.stream(correlations).mapToDouble(row -> kernels.dot(row, last) / norm).toArray();
      size = Math.sqrt(kernels.dot(vector, vector));
    }
    return size / correlations.length;
  }

  /** Whether a node's readings are as good as normal, in their skewness and their tails. */
  boolean normal(int node) {
    double chance = 3 * Math.sqrt(6.0 / products.rows);
    return Math.abs(products.shapes[node][0]) < 0.1 + chance
        && Math.abs(products.shapes[node][1] - Math.log(3)) < 0.1 + chance;
  }
}
