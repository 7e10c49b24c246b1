package dev.edgewise.jobs.read.source;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.RandomNetwork;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.model.Events;
import dev.edgewise.simulate.EventSeries;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Events simulated on a random network. */
public record SimulatedEvents(RandomNetwork network, EventSeries series, Events model, long seed)
    implements DataSource {
  @Override
  public Dataset load(InputFiles files, Consumer<String> notes) {
    Network drawn = network.draw(seed);
    RandomStream random = new RandomStream(seed, "self-weights");
    Network.Builder loops = new Network.Builder(drawn.rows(), drawn.columns(), 0);
    IntStream.range(0, model.selfLoops() ? drawn.rows() : 0)
        .forEach(i -> loops.add(i, i, network.weights().draw(random)));
    Network signed = model.signed() ? Simulated.signed(drawn, network.directed(), seed) : drawn;
    return series.simulate(model, signed.combined(loops.build(), Double::sum), seed);
  }

  @Override
  public Size size() {
    return new Size(
        network.nodes(), network.nodes(), series.count(), series.count() * series.steps());
  }
}
