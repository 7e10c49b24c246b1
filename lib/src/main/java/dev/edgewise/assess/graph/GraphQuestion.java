package dev.edgewise.assess.graph;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.numerics.Indices;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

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
      double[] own = values.stream().mapToDouble(draw -> draw[cell]).toArray();
      int[] order =
          IntStream.range(0, own.length)
              .filter(n -> !Double.isNaN(own[n]))
              .boxed()
              .sorted(Comparator.comparingDouble(n -> own[n]))
              .mapToInt(n -> n)
              .toArray();
      double[] reached = Arrays.stream(order).mapToDouble(n -> weights[n]).toArray();
      Arrays.parallelPrefix(reached, Double::sum);
      double total = order.length == 0 ? Double.NaN : reached[order.length - 1];
      DoubleUnaryOperator quantile =
          share ->
              IntStream.range(0, order.length)
                  .filter(n -> reached[n] >= share * total - 1e-12)
                  .mapToDouble(n -> own[order[n]])
                  .findFirst()
                  .orElse(Double.NaN);
      return List.of(
          (float) (Arrays.stream(order).mapToDouble(n -> weights[n] * own[n]).sum() / total),
          (float) quantile.applyAsDouble(0.05),
          (float) quantile.applyAsDouble(0.95));
    }
  }

  /** What one draw says, by block. */
  double[][] of(Network draw, RandomStream random);

  Answer answer(int block, Draws draws);

  /** All blocks, from a few draws that count alike. */
  default List<Answer> answers(List<Network> draws, RandomStream random) {
    List<double[][]> said = draws.stream().map(draw -> of(draw, random)).toList();
    double[] weights = DoubleStream.generate(() -> 1.0 / said.size()).limit(said.size()).toArray();
    return Indices.list(
        said.get(0).length,
        block -> answer(block, new Draws(said.stream().map(own -> own[block]).toList(), weights)));
  }

  /** The numbers in all blocks of one draw. */
  long size();
}
