package dev.edgewise.simulate;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.model.Events;
import dev.edgewise.numerics.Dense;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A recipe for {@code count} independent series of a model of events.
 *
 * @param settings the model's own, as in {@link Events#simulation}
 */
public record EventSeries(int count, int steps, double dt, Map<String, Double> settings)
    implements Serializable {
  private static final double EXPLODED = 1e7;

  /** Simulates on a network, which becomes the dataset's truth. */
  public Dataset simulate(Events model, Network network, long seed) {
    int nodes = network.rows();
    RandomStream levels = new RandomStream(seed, "baselines");
    double[] baselines = Dense.draws(nodes, () -> model.drawBaseline(settings, levels));
    Network coefficients = network.combined(network, (weight, same) -> model.link(weight));
    double decay = settings.getOrDefault("true_decay", 0.0);
    List<Series> all = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      RandomStream random = new RandomStream(seed, "series", index);
      double[][] states = new double[steps + 1][nodes];
      double[] traces = new double[nodes];
      for (int t = 0; t <= steps; t++) {
        for (int i = 0; i < nodes; i++) {
          double predictor = baselines[i] + coefficients.rowTimes(i, traces);
          if (predictor > EXPLODED) {
            throw new InputException(
                "The simulation blew up at step " + t + "; try smaller weights");
          }
          states[t][i] =
              model.drawNext(t == 0 ? Double.NaN : states[t - 1][i], predictor, settings, random);
        }
        for (int i = 0; i < nodes; i++) {
          traces[i] = decay * traces[i] + (1 - decay) * model.source(states[t][i]);
        }
      }
      double[] times = Dense.vector(steps + 1, t -> Simulator.time(dt, t));
      all.add(new Series(Integer.toString(index), times, states, null));
    }
    return Dataset.of(Node.numbered("n", nodes), all).with(Dataset.Role.TRUTH, network);
  }
}
