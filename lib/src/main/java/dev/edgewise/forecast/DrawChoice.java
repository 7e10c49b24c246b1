package dev.edgewise.forecast;

import dev.edgewise.RandomStream;
import dev.edgewise.assess.posterior.SampleLosses;
import dev.edgewise.assess.posterior.Weighting;
import dev.edgewise.infer.Sample;
import dev.edgewise.numerics.Indices;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The draws that stand for a posterior, each with its number of futures. They are taken at even
 * steps of the cumulative weight.
 */
public record DrawChoice(Map<List<Long>, Integer> futures) implements Serializable {
  private static final int MOST_DRAWS = 400;

  /** At least so many futures of each draw pay for setting it up. */
  private static final int FEWEST_EACH = 4;

  public static DrawChoice of(
      SampleLosses losses, Weighting weighting, Question question, int most) {
    int futures = Math.min(most, question.futures());
    int draws =
        Math.min(
            MOST_DRAWS, question instanceof Question.Influence ? futures : futures / FEWEST_EACH);
    double[] weights = losses.weights(weighting);
    Map<List<Long>, Integer> chosen = new HashMap<>();
    double reached = 0;
    int taken = 0;
    for (int n : losses.order()) {
      reached += weights[n];
      for (; taken < draws && taken + 0.5 < reached * draws; taken++) {
        chosen.merge(
            List.of((long) losses.chain(n), losses.step(n)), futures / draws, Integer::sum);
      }
    }
    return new DrawChoice(chosen);
  }

  /**
   * One draw's answers; none unless it was chosen. They depend on nothing but the draw and its
   * chain.
   */
  public List<double[]> answers(Forecaster forecaster, Question question, int chain, Sample draw) {
    Integer count = futures.get(List.of((long) chain, draw.step()));
    if (count == null) {
      return List.of();
    }
    long seed = RandomStream.derive(chain, "forecast", draw.step());
    Simulation simulation = forecaster.of(draw, seed);
    return Indices.list(
        count, n -> question.answer(simulation, RandomStream.derive(seed, "future", n)));
  }
}
