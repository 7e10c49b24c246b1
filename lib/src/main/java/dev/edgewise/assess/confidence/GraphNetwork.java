package dev.edgewise.assess.confidence;

import java.io.Serializable;
import java.util.List;

/**
 * The shape of a neural network on the whole table of pairs. In each layer a pair sees its reverse,
 * its row, its column and its triangles, so nothing depends on the order of the nodes.
 */
public record GraphNetwork(int width, int layers) implements Serializable {
  /** No link, an edge from the source to the target, one the other way, and both. */
  public static final int OUTCOMES = 4;

  /** The channels that go round triangles. */
  private static final int THIN = 8;

  /** Layers that add to what is there start small. */
  private static final double SMALL = 0.3;

  /** The log odds of each pair's outcomes, from its numbers and those on the whole recording. */
  public <T> T logOdds(PairAlgebra<T> of, T pairs, T whole) {
    T read = of.relu(of.add(of.dense(pairs, width, 1), of.dense(whole, width, SMALL)));
    T state = withReverse(of, read);
    for (int layer = 0; layer < layers; layer++) {
      T cells = of.standard(state);
      T seen = of.add(triangles(of, cells), rivals(of, cells));
      state = of.add(state, of.dense(of.relu(seen), width, SMALL));
    }
    T last = of.relu(withReverse(of, of.standard(state)));
    T none = of.dense(last, 1, SMALL);
    T forth = of.dense(last, 1, SMALL);
    T both = of.dense(last, 1, SMALL);
    return of.join(
        List.of(
            of.add(none, of.turned(none)), forth, of.turned(forth), of.add(both, of.turned(both))));
  }

  private <T> T withReverse(PairAlgebra<T> of, T cells) {
    return of.dense(of.join(List.of(cells, of.turned(cells))), width, 1);
  }

  /** A pair beside its reverse, its paths of two steps, and its shared sources and targets. */
  private <T> T triangles(PairAlgebra<T> of, T cells) {
    T first = of.gate(of.dense(cells, THIN, 1));
    T second = of.gate(of.dense(cells, THIN, 1));
    T firstBack = of.turned(first);
    T secondBack = of.turned(second);
    T paths = of.overlap(first, secondBack);
    T sources = of.overlap(first, second);
    T targets = of.overlap(firstBack, secondBack);
    return of.dense(
        of.join(List.of(cells, firstBack, secondBack, paths, sources, targets)), width, 1);
  }

  /** What its target's, its source's and all other pairs are like. */
  private <T> T rivals(PairAlgebra<T> of, T cells) {
    T back = of.turned(cells);
    T usual = of.rowMeans(cells);
    T nodes = of.join(List.of(usual, of.rowMeans(back), of.rowMaxima(cells), of.rowMaxima(back)));
    T target = of.dense(nodes, width, SMALL);
    T source = of.turned(of.dense(nodes, width, SMALL));
    T all = of.dense(of.rowMeans(of.turned(usual)), width, SMALL);
    return of.add(of.add(target, all), source);
  }
}
