package dev.edgewise.jobs.input;

import dev.edgewise.RandomStream;
import dev.edgewise.dynamics.Scaling;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.graph.Network;
import dev.edgewise.graph.RandomNetwork;
import dev.edgewise.jobs.table.InputFiles;
import dev.edgewise.series.Dataset;
import dev.edgewise.solver.Solver;
import dev.edgewise.solver.SyntheticSeries;
import java.util.Arrays;
import java.util.function.Consumer;

/** Series simulated on a random network. */
public record Simulated(RandomNetwork network, SyntheticSeries series, Solver solver, long seed)
    implements DataSource {

  @Override
  public Dataset load(InputFiles files, Consumer<String> notes) {
    Network drawn = network.draw(seed);
    return series.simulate(
        solver,
        solver.dynamics() instanceof Terms terms && terms.signed() && terms.selfLoops()
            ? stable(drawn)
            : drawn,
        seed);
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
    return Network.of(
        drawn.rows(),
        drawn.columns(),
        (i, j) -> {
          long pair =
              network.directed() || j < i
                  ? (long) i * drawn.rows() + j
                  : (long) j * drawn.rows() + i;
          return i == j
              ? -1 - norms[i]
              : RandomStream.derive(seed, "sign", pair) < 0 ? -drawn.get(i, j) : drawn.get(i, j);
        });
  }

  @Override
  public Size size() {
    return new Size(
        network.nodes(),
        network.nodes(),
        series.count() * Math.max(0, series.steps() - solver.history()));
  }
}
