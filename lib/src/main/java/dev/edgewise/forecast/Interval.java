package dev.edgewise.forecast;

import dev.edgewise.numerics.Indices;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * One number of an answer, over all futures: its mean and its 5% and 95% quantiles.
 *
 * @param blown the futures that had blown up by then, and are in none of the three
 */
public record Interval(double mean, double lower, double upper, int blown, int futures)
    implements Serializable {
  /** For each number of some answers. Their order does not matter. */
  public static List<Interval> of(List<double[]> answers) {
    return Indices.list(
        answers.get(0).length,
        n -> of(answers.stream().mapToDouble(answer -> answer[n]), answers.size()));
  }

  private static Interval of(DoubleStream all, int futures) {
    double[] values = all.filter(Double::isFinite).sorted().toArray();
    if (values.length == 0) {
      return new Interval(Double.NaN, Double.NaN, Double.NaN, futures, futures);
    }
    int tail = (int) (0.05 * values.length);
    double mean = Arrays.stream(values).sum() / values.length;
    return new Interval(
        mean, values[tail], values[values.length - 1 - tail], futures - values.length, futures);
  }
}
