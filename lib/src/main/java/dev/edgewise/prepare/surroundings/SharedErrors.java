package dev.edgewise.prepare.surroundings;

import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Gram;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.ejml.simple.SimpleSVD;

/**
 * Why the nodes' errors move together. Hidden drivers give their correlation matrix C a few large
 * eigenvalues, and effects within a step give it a sparse inverse. Each account is scored by the
 * Bayesian information criterion.
 */
final class SharedErrors {
  private static final int MOST_DRIVERS = 4;
  private static final int NODES_PER_DRIVER = 4;

  /**
   * Effects within a step blur directions, so they must concern this share of the nodes, and gain
   * this much.
   */
  private static final double PAIRED = 0.15;

  private static final double LEAST_GAIN = 100;

  /**
   * The share of all pairs that they may link, beyond a tree. More are noise that all nodes share.
   */
  private static final double DENSEST = 0.3;

  /** The share of such a dense account's gain that drivers need only reach. */
  private static final double NEARLY = 0.93;

  private static final int EM_STEPS = 60;

  /** A driver's eigenvalue exceeds what chance gives by this much. */
  private static final double MATERIAL = 0.4;

  /** No node is taken to be a driver itself, with less noise of its own than this. */
  private static final double LEAST_OWN = 0.02;

  private final SimpleMatrix correlations;
  private final int nodes;
  private final double rows;

  /** Those of the last {@link #sparseScore}. */
  private int links;

  /** From residuals with a mean square of one. */
  SharedErrors(double[][] residuals) {
    nodes = residuals.length;
    rows =
        Dense.sum(nodes, i -> (double) Arrays.stream(residuals[i]).filter(r -> r != 0).count())
            / nodes;
    correlations = new SimpleMatrix(Gram.normalised(residuals));
  }

  /** The leading principal components of some centred series. */
  static double[][] components(double[][] series, int count) {
    SimpleMatrix axes = new SimpleMatrix(Gram.normalised(series)).svd().getU().cols(0, count);
    return axes.transpose().mult(new SimpleMatrix(series)).toArray2();
  }

  /** Whether a fair share of the nodes are clearly and strongly correlated with some other. */
  boolean pairs() {
    double bar =
        Math.max(
            Thresholds.PAIR, Math.tanh((3 + Math.sqrt(2 * Math.log(nodes))) / Math.sqrt(rows)));
    SimpleMatrix between = correlations.minus(SimpleMatrix.identity(nodes));
    return IntStream.range(0, nodes).filter(i -> between.getRow(i).elementMaxAbs() > bar).count()
            >= PAIRED * nodes
        && sparseScore() < -LEAST_GAIN
        && !dense();
  }

  private boolean dense() {
    return links > nodes - 1 + DENSEST * nodes * (nodes - 1) / 2;
  }

  /** The number of drivers; zero if a sparse inverse does better. */
  int drivers() {
    SimpleSVD<SimpleMatrix> parts = correlations.svd();
    if (nodes < 4
        || !(parts.getSingleValue(0) > Math.pow(1 + Math.sqrt(nodes / rows), 2) + MATERIAL)) {
      return 0;
    }
    int best = 0;
    double least = sparseScore() * (dense() ? NEARLY : 1);
    // With fewer nodes for each, drivers could imitate any correlations.
    for (int count = 1;
        count <= Math.min(MOST_DRIVERS, Math.max(1, nodes / NODES_PER_DRIVER));
        count++) {
      double score = factorScore(parts, count);
      if (score < least) {
        least = score;
        best = count;
      }
    }
    return best;
  }

  /** Factor analysis, by expectation and maximisation. */
  private double factorScore(SimpleSVD<SimpleMatrix> parts, int count) {
    SimpleMatrix sizes = parts.getW().extractMatrix(0, count, 0, count).elementPower(0.5);
    SimpleMatrix loadings = parts.getU().cols(0, count).mult(sizes).scale(0.9);
    double[] own = new double[nodes];
    SimpleMatrix explained = loadings;
    for (int step = 0; ; step++) {
      SimpleMatrix scaled = loadings.transpose();
      for (int i = 0; i < nodes; i++) {
        own[i] = Math.max(LEAST_OWN, 1 - loadings.getRow(i).dot(explained.getRow(i)));
        scaled.setColumn(i, scaled.getColumn(i).divide(own[i]));
      }
      SimpleMatrix doubt = SimpleMatrix.identity(count).plus(scaled.mult(loadings)).invert();
      SimpleMatrix gain = doubt.mult(scaled);
      explained = correlations.mult(gain.transpose());
      if (step == EM_STEPS) {
        double deviance =
            Arrays.stream(own).map(variance -> Math.log(variance) + 1 / variance - 1).sum()
                - Math.log(doubt.determinant())
                - scaled.mult(explained).trace();
        return rows * deviance + Math.log(rows) * count * (nodes - (count - 1) / 2.0);
      }
      loadings = explained.mult(doubt.plus(gain.mult(explained)).invert());
    }
  }

  /**
   * Each node in turn is regressed on those before it that it needs. The next is always the one
   * most tied to them.
   */
  private double sparseScore() {
    double price = Math.log(rows) + 2 * Math.log(nodes);
    List<Integer> earlier = new ArrayList<>(List.of(0));
    links = 0;
    double score = 0;
    IntToDoubleFunction tie =
        i -> earlier.stream().mapToDouble(j -> Math.abs(correlations.get(i, j))).max().orElse(0);
    while (earlier.size() < nodes) {
      int node = Dense.argMax(IntStream.range(0, nodes).filter(i -> !earlier.contains(i)), tie);
      SimpleMatrix left = correlations;
      while (true) {
        SimpleMatrix now = left;
        int parent = Collections.max(earlier, Comparator.comparingDouble(j -> share(now, node, j)));
        double change = rows * Math.log1p(-share(now, node, parent)) + price;
        if (!(change < 0)) {
          break;
        }
        score += change;
        links++;
        left =
            now.minus(
                now.getColumn(parent).mult(now.getRow(parent)).divide(now.get(parent, parent)));
      }
      earlier.add(node);
    }
    return score;
  }

  /** The share of a node's variance that another explains. */
  private static double share(SimpleMatrix covariances, int node, int other) {
    double both = covariances.get(node, other);
    double own = covariances.get(other, other);
    return own < 1e-9 ? 0 : Math.min(1 - 1e-9, both * both / own / covariances.get(node, node));
  }
}
