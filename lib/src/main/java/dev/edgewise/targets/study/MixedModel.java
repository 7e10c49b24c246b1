package dev.edgewise.targets.study;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Layers;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The weights into one target. For subject s under condition c, an edge that is present has
 *
 * <pre>w = μ + δ(c) + u(s) + v(s, c),   μ, δ ~ N(0, slab²),   u ~ N(0, τ²),   v ~ N(0, ω²)</pre>
 *
 * <p>All four are integrated out, from the layers up to the population, so that an edge can come or
 * go while every other one makes room.
 */
final class MixedModel {
  private final Layers layers;
  private final GaussianLevel ofLayers;
  private final GaussianLevel ofSubjects;
  private final GaussianLevel ofAll = new GaussianLevel(1);

  /** By condition and layer: 1 if it is that layer's. */
  private final double[][] masks;

  // Of the last evidence: the edges that were present, and for each coefficient its edge and
  // condition.
  private final List<LayerEdge> present = new ArrayList<>();
  private final List<int[]> coefficients = new ArrayList<>();

  MixedModel(Layers layers) {
    this.layers = layers;
    ofLayers = new GaussianLevel(layers.count());
    ofSubjects = new GaussianLevel(layers.subjects().size());
    int[] conditions = layers.conditionOf();
    masks =
        Dense.matrix(
            layers.conditions().size(),
            conditions.length,
            (c, l) -> conditions[l] == c || c == 0 ? 1 : 0);
  }

  /**
   * The log evidence of the edges as they are, against none.
   *
   * @param products as {@link LayerMoments#products}, over the variance of the noise
   */
  double evidence(double[][][] products, LayerEdge[] edges, LayerPrior prior) {
    int[] places = new int[edges.length + 1];
    present.clear();
    coefficients.clear();
    for (int place = 0; place < edges.length; place++) {
      if (edges[place].present) {
        places[present.size()] = place;
        coefficients.add(new int[] {present.size(), 0});
        present.add(edges[place]);
      }
    }
    int count = present.size();
    places[count] = edges.length;
    ofLayers.resize(count);
    for (int a = 0; a <= count; a++) {
      for (int b = 0; b <= a; b++) {
        System.arraycopy(
            products[places[a]][places[b]], 0, ofLayers.entry(a, b), 0, layers.count());
      }
      for (int c = 1; a < count && c < masks.length; c++) {
        if (present.get(a).differs[c]) {
          coefficients.add(new int[] {a, c});
        }
      }
    }
    double cost = ofLayers.integrate(variances(1));
    gatherSubjects();
    cost += ofSubjects.integrate(variances(0));
    int size = coefficients.size();
    ofAll.resize(size);
    for (int a = 0; a <= size; a++) {
      for (int b = 0; b <= a; b++) {
        double sum = 0;
        for (double value : ofSubjects.entry(a, b)) {
          sum += value;
        }
        ofAll.entry(a, b)[0] = sum;
      }
    }
    double[] slabs =
        Dense.vector(size, a -> prior.slabVariance(a < count && present.get(a).certain));
    return -cost - ofAll.integrate(slabs) - ofAll.entry(size, size)[0] / 2;
  }

  private double[] variances(int level) {
    int count = level < LayerPrior.levels(layers) ? present.size() : 0;
    return Dense.vector(count, a -> present.get(a).variance(level, layers));
  }

  private void gatherSubjects() {
    int size = coefficients.size();
    int[] response = {present.size(), 0};
    int[] subjects = layers.subjectOf();
    ofSubjects.resize(size);
    for (int a = 0; a <= size; a++) {
      int[] one = a < size ? coefficients.get(a) : response;
      for (int b = 0; b <= a; b++) {
        int[] other = b < size ? coefficients.get(b) : response;
        double[] from = ofLayers.entry(one[0], other[0]);
        double[] to = ofSubjects.entry(a, b);
        if (!layers.repeated() && one[1] + other[1] == 0) {
          System.arraycopy(from, 0, to, 0, to.length);
          continue;
        }
        Arrays.fill(to, 0);
        for (int l = 0; l < from.length; l++) {
          to[subjects[l]] += masks[one[1]][l] * masks[other[1]][l] * from[l];
        }
      }
    }
  }

  /** Draws all four parts of the edges whose evidence was asked for last. */
  void draw(RandomStream random) {
    double[][] means = new double[coefficients.size()][1];
    ofAll.draw(means, random);
    double[][] own = new double[means.length][layers.subjects().size()];
    IntStream.range(0, means.length).forEach(a -> Arrays.fill(own[a], means[a][0]));
    ofSubjects.draw(own, random);
    for (int a = 0; a < means.length; a++) {
      LayerEdge edge = present.get(coefficients.get(a)[0]);
      int condition = coefficients.get(a)[1];
      if (condition == 0) {
        edge.baseline = means[a][0];
        Arrays.fill(edge.differences, 0);
        Arrays.fill(edge.weights, 0);
      } else {
        edge.differences[condition] = means[a][0];
      }
      for (int l = 0; l < layers.count(); l++) {
        edge.weights[l] += masks[condition][l] * own[a][layers.subjectOf()[l]];
      }
    }
    ofLayers.draw(present.stream().map(LayerEdge::weights).toArray(double[][]::new), random);
  }
}
