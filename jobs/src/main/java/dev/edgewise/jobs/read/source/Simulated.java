package dev.edgewise.jobs.read.source;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.RandomNetwork;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.model.Family;
import dev.edgewise.model.Scaling;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.SyntheticSeries;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Series simulated on a random network. */
public record Simulated(RandomNetwork network, SyntheticSeries series, Solver solver, long seed)
    implements DataSource {

  @Override
  public Dataset load(InputFiles files, Consumer<String> notes) {
    Network drawn = network.draw(seed);
    Dynamics model = solver.dynamics();
    boolean regression = Family.of(model).obstacle(Family.Use.REGRESSION) == null;
    boolean decays = model.signed() && model.selfLoops() && regression;
    return series.simulate(solver, decays ? stable(drawn) : drawn, seed);
  }

  /**
   * Gives each edge a random sign, and each node a decay of one more than its inputs' norm. A
   * logarithmic model takes their sum, which keeps its states from exploding.
   */
  private Network stable(Network drawn) {
    double[] norms =
        Scaling.of(solver.dynamics()).logarithmic()
            ? drawn.degrees()
            : Arrays.stream(drawn.times(drawn::get).degrees()).map(Math::sqrt).toArray();
    Network.Builder decay = new Network.Builder(drawn.rows(), drawn.columns(), drawn.rows());
    IntStream.range(0, norms.length).forEach(i -> decay.add(i, i, -1 - norms[i]));
    return signed(drawn, network.directed(), seed).combined(decay.build(), Double::sum);
  }

  /** With a random sign for each edge. */
  static Network signed(Network drawn, boolean directed, long seed) {
    return drawn.times(
        (i, j) -> {
          long pair = directed || j < i ? (long) i * drawn.rows() + j : (long) j * drawn.rows() + i;
          return RandomStream.derive(seed, "sign", pair) < 0 ? -1 : 1;
        });
  }

  @Override
  public Size size() {
    int transitions = series.count() * Math.max(0, series.steps() - solver.history());
    return new Size(network.nodes(), network.nodes(), series.count(), transitions);
  }
}
