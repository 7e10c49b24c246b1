package dev.edgewise.jobs.read.source;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.RandomNetwork;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.targets.hawkes.HawkesSeries;
import java.util.function.Consumer;

/** Events at exact times, simulated on a random network. */
public record SimulatedHawkes(RandomNetwork network, HawkesSeries series, long seed)
    implements DataSource {
  @Override
  public Dataset load(InputFiles files, Consumer<String> notes) {
    return series.simulate(network.draw(seed), seed);
  }
}
