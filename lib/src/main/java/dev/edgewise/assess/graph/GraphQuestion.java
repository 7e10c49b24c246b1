package dev.edgewise.assess.graph;

import dev.edgewise.RandomStream;
import dev.edgewise.assess.posterior.EdgeMarginal;
import dev.edgewise.data.Network;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.io.Serializable;
import java.util.List;

/**
 * A question about a whole network. Its answer comes in blocks, which are summarised apart, so that
 * no task holds all of them.
 */
public interface GraphQuestion extends Serializable {
  /**
   * Some rows of the table, and what they say; that may be empty. Unless it {@code claims} them,
   * the rows may be chance.
   */
  record Answer(List<List<Object>> rows, String sentence, boolean claims) implements Serializable {
    public Answer(List<List<Object>> rows, String sentence) {
      this(rows, sentence, true);
    }
  }

  /** One block of all draws, with weights that sum to one. */
  record Draws(List<double[]> values, double[] weights) {
    /** A cell's mean and 90% interval, over the draws in which it has a value. */
    List<Object> interval(int cell) {
      int[] known = Indices.where(weights.length, n -> !Double.isNaN(values.get(n)[cell]));
      double total = Dense.sum(known.length, n -> weights[known[n]]);
      if (total == 0) {
        return List.of(Float.NaN, Float.NaN, Float.NaN);
      }
      float[] own = Dense.floats(Dense.vector(known.length, n -> values.get(known[n])[cell]));
      double[] masses = Dense.vector(known.length, n -> weights[known[n]] / total);
      EdgeMarginal law = new EdgeMarginal(own, masses, 0);
      return List.of((float) law.mean(), (float) law.quantile(0.05), (float) law.quantile(0.95));
    }
  }

  /** What one draw says, by block. */
  double[][] of(Network draw, RandomStream random);

  Answer answer(int block, Draws draws);

  /** All blocks, from a few draws that count alike. */
  default List<Answer> answers(List<Network> draws, RandomStream random) {
    List<double[][]> said = draws.stream().map(draw -> of(draw, random)).toList();
    double[] weights = Dense.vector(said.size(), n -> 1.0 / said.size());
    return Indices.list(
        said.get(0).length,
        block -> answer(block, new Draws(said.stream().map(own -> own[block]).toList(), weights)));
  }

  /** The numbers in all blocks of one draw. */
  long size();
}
