package dev.edgewise.targets.steps;

import dev.edgewise.data.Layers;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Events;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.SparseFit;
import java.util.List;
import java.util.stream.IntStream;

/** Learns how slowly a source's trace fades, from the quick fits of some targets. */
public final class DecayChoice {
  private static final int TARGETS = 40;
  private static final int LAYERS = 30;

  /** Each step along this list makes the trace last about a third longer. */
  private static final double[] DECAYS = Dense.vector(16, n -> 1 - Math.pow(0.75, n));

  /** What any decay must gain over none, in deviance. */
  private static final double SCEPTICISM = 12;

  private DecayChoice() {}

  public static double of(Problem problem, Events model) {
    double[] deviances = new double[DECAYS.length];
    int best = 0;
    for (int n = 0; n < DECAYS.length && n <= best + 3; n++) {
      deviances[n] = deviance(problem, model.decaying(DECAYS[n]));
      best = deviances[n] < deviances[best] ? n : best;
    }
    double place = best;
    if (best > 0 && best < DECAYS.length - 1) {
      place +=
          (deviances[best - 1] - deviances[best + 1])
              / (2 * (deviances[best - 1] - 2 * deviances[best] + deviances[best + 1])
                  + Double.MIN_NORMAL);
    }
    return deviances[best] < deviances[0] - SCEPTICISM ? 1 - Math.pow(0.75, place) : 0;
  }

  /**
   * A slow trace could stand in for the differences between layers' baselines, so some layers are
   * fitted each alone.
   */
  private static double deviance(Problem problem, Events model) {
    List<Membership> members = Layers.of(problem.data().series()).members();
    int count = Math.min(LAYERS, members.size());
    return Dense.sum(count, n -> ofLayer(problem, members.get(n * members.size() / count), model));
  }

  private static double ofLayer(Problem whole, Membership member, Events model) {
    List<Series> own =
        whole.data().series().stream().filter(one -> one.membership().equals(member)).toList();
    Problem problem = whole.withData(whole.data().withSeries(own));
    int count = Math.min(TARGETS, problem.rows());
    int[] targets = IntStream.range(0, count).map(n -> n * problem.rows() / count).toArray();
    double price = SparseFit.threshold(problem.columns());
    return EventSearch.run(new EventTable(problem, model), targets).stream()
        .mapToDouble(fit -> fit.row().deviance() + price * fit.coefficients().size())
        .sum();
  }
}
