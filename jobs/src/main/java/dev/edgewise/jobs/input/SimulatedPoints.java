package dev.edgewise.jobs.input;

import dev.edgewise.graph.RandomNetwork;
import dev.edgewise.jobs.table.InputFiles;
import dev.edgewise.points.PointSeries;
import dev.edgewise.series.Dataset;
import java.util.function.Consumer;

/** Events at exact times, simulated on a random network. */
public record SimulatedPoints(RandomNetwork network, PointSeries series, long seed)
    implements DataSource {
  @Override
  public Dataset load(InputFiles files, Consumer<String> notes) {
    return series.simulate(network.draw(seed), seed);
  }
}
