package dev.edgewise.infer.ensemble;

import dev.edgewise.RandomStream;
import dev.edgewise.infer.gibbs.Sampling;
import dev.edgewise.infer.prior.PairPrior;
import dev.edgewise.infer.prior.SpikeAndSlab;
import dev.edgewise.numerics.Cholesky;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One seed's problem, and its solution. It has two steps, each an optimum under fresh randomness.
 *
 * <p>Each edge's price is moved by a logistic variate, and an edge is kept if its log odds exceed
 * that. Where edges do not compete, that keeps each with exactly its posterior probability. The
 * kept weights are then fitted to the data plus fresh noise ε, under a slab whose centre c is moved
 * by a draw from it:
 *
 * <pre>(Σᵢ Gᵢ/σᵢ² + P)·a = Σᵢ (bᵢ + Xᵢᵀεᵢ)/σᵢ² + P·c + √P·z</pre>
 *
 * <p>where P is the slab's precision. That is a draw from their normal posterior.
 */
final class PerturbedFit {
  /**
   * Up to this many unknowns, those of an undirected network are chosen all together, and beyond it
   * node by node.
   */
  private static final int LARGEST_WHOLE = 500;

  private static final int MOST_PASSES = 4;

  /** The solver stops once its errors are this share of the weights' deviations. */
  private static final double TOLERANCE = 1e-3;

  /** Keeps a factorisation possible when regressors are equal. */
  private static final double JITTER = 1e-10;

  final LinearisedLoss loss;
  final double[] variances;
  final SpikeAndSlab prior;
  final double[] weights;

  /** Those of {@link LinearisedLoss#slopes}, kept up to date. */
  final double[][] slopes;

  /** From some weights, which are not changed. */
  PerturbedFit(LinearisedLoss loss, double[] variances, SpikeAndSlab prior, double[] start) {
    this.loss = loss;
    this.variances = variances;
    this.prior = prior;
    weights = start.clone();
    slopes = loss.slopes(weights);
  }

  /** Call it once. */
  double[] draw(RandomStream random) {
    PairPrior known = Sampling.knowledge(loss.problem);
    double[] prices = new double[weights.length];
    for (int k = 0; k < prices.length; k++) {
      double uniform = random.uniform();
      prices[k] =
          Math.log(uniform / (1 - uniform))
              - known.get(loss.unknowns.target(k), loss.unknowns.source(k));
    }
    EdgeChoice choice = new EdgeChoice(this, prices);
    if (!loss.problem.directed() && weights.length <= LARGEST_WHOLE) {
      choice.settle(IntStream.range(0, weights.length).toArray());
    } else {
      chooseByNode(choice, random);
    }
    int[] present = Indices.where(weights.length, k -> weights[k] != 0);
    refit(present, random);
    Arrays.stream(present).forEach(k -> bound(k, random));
    return weights;
  }

  /**
   * An undirected edge that comes or goes changes what its other end needs, so that end is looked
   * at again.
   */
  private void chooseByNode(EdgeChoice choice, RandomStream random) {
    BitSet open = new BitSet();
    open.set(0, variances.length);
    int[] order = random.permutation(variances.length);
    for (int pass = 0; pass < MOST_PASSES && !open.isEmpty(); pass++) {
      for (int node : order) {
        if (open.get(node)) {
          Arrays.stream(choice.settle(loss.unknowns.into(node)))
              .filter(loss.unknowns::mirrored)
              .forEach(k -> open.set(loss.unknowns.otherEnd(k, node)));
          open.clear(node);
        }
      }
    }
  }

  void set(int unknown, double weight) {
    if (weight != weights[unknown]) {
      loss.shift(slopes, unknown, weight - weights[unknown]);
      weights[unknown] = weight;
    }
  }

  /** Of the log likelihood, along one weight. */
  double slope(int unknown) {
    double sum = 0;
    for (int end = 0; end < loss.ends(unknown); end++) {
      int node = loss.node(unknown, end);
      sum += slopes[node][loss.place(unknown, end)] / variances[node];
    }
    return sum;
  }

  double curvature(int unknown) {
    double sum = 0;
    for (int end = 0; end < loss.ends(unknown); end++) {
      int node = loss.node(unknown, end);
      int place = loss.place(unknown, end);
      sum += loss.targets.get(node).gram()[place][place] / variances[node];
    }
    return sum;
  }

  /**
   * The kept weights into one node: their places among all that are kept, and their Gram matrix
   * over the node's variance.
   */
  private record Kept(int[] members, double[] gram) {}

  private Kept kept(int node, int[] present) {
    int[] into = loss.unknowns.into(node);
    int[] places = Indices.where(into.length, place -> weights[into[place]] != 0);
    double[][] whole = loss.targets.get(node).gram();
    double[] gram = new double[places.length * places.length];
    Arrays.setAll(
        gram, n -> whole[places[n / places.length]][places[n % places.length]] / variances[node]);
    return new Kept(
        Arrays.stream(places).map(place -> Arrays.binarySearch(present, into[place])).toArray(),
        gram);
  }

  private void refit(int[] present, RandomStream random) {
    double[] precisions = Dense.vector(present, k -> prior.precision(loss.selfLoop(k)));
    double[] left = new double[present.length];
    for (int n = 0; n < left.length; n++) {
      int k = present[n];
      double pull = precisions[n] * (prior.centre(loss.selfLoop(k)) - weights[k]);
      left[n] = slope(k) + pull + Math.sqrt(precisions[n]) * random.gaussian();
    }
    List<Kept> nodes = Indices.list(variances.length, node -> kept(node, present));
    nodes.forEach(node -> addNoise(node, left, random));
    double[] diagonal = Dense.vector(present.length, n -> curvature(present[n]) + precisions[n]);
    double[] changes = solve(nodes, precisions, diagonal, left);
    IntStream.range(0, present.length)
        .forEach(n -> set(present[n], weights[present[n]] + changes[n]));
  }

  /** Xᵀε/σ² has the covariance G/σ², so it is drawn without a look at the rows. */
  private static void addNoise(Kept node, double[] sums, RandomStream random) {
    int size = node.members.length;
    double[] matrix = node.gram.clone();
    IntStream.range(0, size)
        .forEach(
            a -> matrix[a * size + a] = matrix[a * size + a] * (1 + JITTER) + Double.MIN_NORMAL);
    Cholesky factor = size == 0 ? null : Cholesky.of(matrix, size);
    for (int b = 0; b < size; b++) {
      double noise = random.gaussian();
      for (int a = b; a < size; a++) {
        double apart = a == b ? Math.sqrt(node.gram[a * size + a]) : 0;
        sums[node.members[a]] += noise * (factor == null ? apart : factor.lower()[a * size + b]);
      }
    }
  }

  /**
   * By conjugate gradients, preconditioned with the diagonal. It overwrites the right-hand side.
   */
  private static double[] solve(
      List<Kept> nodes, double[] precisions, double[] diagonal, double[] left) {
    SeriesKernels kernels = SeriesKernels.create();
    double[] solution = new double[left.length];
    double[] direction = new double[left.length];
    double[] scaled = new double[left.length];
    double[] product = new double[left.length];
    double before = 1;
    for (int step = 0; step < 50 + 10 * left.length; step++) {
      Arrays.setAll(scaled, n -> left[n] / diagonal[n]);
      double size = kernels.dot(left, scaled);
      if (!(size > TOLERANCE * TOLERANCE)) {
        break;
      }
      for (int n = 0; n < left.length; n++) {
        direction[n] = scaled[n] + size / before * direction[n];
        product[n] = precisions[n] * direction[n];
      }
      for (Kept node : nodes) {
        int[] members = node.members;
        for (int a = 0; a < members.length; a++) {
          double sum = 0;
          for (int b = 0; b < members.length; b++) {
            sum += node.gram[a * members.length + b] * direction[members[b]];
          }
          product[members[a]] += sum;
        }
      }
      double length = size / kernels.dot(direction, product);
      kernels.add(solution, length, direction);
      kernels.add(left, -length, product);
      before = size;
    }
    return solution;
  }

  /** A weight that came out beyond its range is drawn again within it, given the others. */
  private void bound(int unknown, RandomStream random) {
    if (weights[unknown] < prior.lowest() || weights[unknown] > prior.highest()) {
      double curvature = curvature(unknown);
      double slope = slope(unknown) + curvature * weights[unknown];
      set(unknown, prior.draw(curvature, slope, loss.selfLoop(unknown), Double.MIN_NORMAL, random));
    }
  }
}
