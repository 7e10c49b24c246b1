package dev.edgewise.targets.hawkes;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A recipe for {@code count} independent series of events at exact times, each of some duration. A
 * share of the sources inhibits.
 */
public record HawkesSeries(
    int count, double duration, double background, double delay, double scale, double inhibitory)
    implements Serializable {
  private static final long MOST_EVENTS = 20_000_000;

  /** Simulates on a network of sizes, which with its signs becomes the dataset's truth. */
  public Dataset simulate(Network sizes, long seed) {
    int nodes = sizes.rows();
    RandomStream levels = new RandomStream(seed, "baselines");
    double[] rates = Dense.draws(nodes, () -> background * levels.uniform(0.5, 1.5));
    double[] signs = Dense.draws(nodes, () -> levels.uniform() < inhibitory ? -1 : 1);
    Network network = sizes.times((i, j) -> signs[j]);
    List<HawkesSimulator.Link> links = new ArrayList<>();
    network.forEach(
        (i, j, weight) -> links.add(new HawkesSimulator.Link(j, i, weight, delay, scale)));
    List<Series> all = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      RandomStream random = new RandomStream(seed, "series", index);
      HawkesSimulator simulator = new HawkesSimulator(links, new double[nodes]);
      DoubleStream.Builder times = DoubleStream.builder();
      IntStream.Builder owners = IntStream.builder();
      boolean room = nodes * background * duration * count < MOST_EVENTS;
      IntStream.range(0, room ? nodes : 0)
          .forEach(i -> simulator.offer(i, rates[i], 0, duration, random));
      if (!room
          || !simulator.runTo(
              duration,
              (node, time) -> rates[node],
              node -> false,
              MOST_EVENTS / count,
              (node, time) -> {
                times.add(time);
                owners.add(node);
              })) {
        throw new InputException(
            "The simulation would have over 20 million events; try smaller weights, or a shorter"
                + " time");
      }
      all.add(
          HawkesSimulator.series(
              Integer.toString(index), nodes, times.build().toArray(), owners.build().toArray()));
    }
    return Dataset.of(
            Node.numbered("n", nodes), all.stream().filter(series -> series.length() > 1).toList())
        .with(Dataset.Role.TRUTH, network);
  }
}
