package dev.edgewise.simulate;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Distribution;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.data.Variables;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.formula.Equations;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Dense;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * A recipe for {@code count} independent series of {@code steps} steps each. Second-order series
 * start at rest.
 *
 * @param sigma process noise, as in {@link Simulator}
 * @param measurementNoise the deviation of an error added to each observation afterwards
 * @param frequencyJitter the deviation of each frequency about its value, drawn anew at each step
 * @param sharedFrequencies whether all series have the same frequencies
 */
public record SyntheticSeries(
    int count,
    int steps,
    double dt,
    double sigma,
    double measurementNoise,
    Distribution initialStates,
    Distribution frequencies,
    double frequencyJitter,
    boolean sharedFrequencies,
    Faults faults)
    implements Serializable {
  /** Simulates on a network, which becomes the dataset's truth. */
  public Dataset simulate(Solver solver, Network network, long seed) {
    return simulate(solver, network, seed, index -> null);
  }

  /** As above, with the frequencies of each series given where the function is not null. */
  public Dataset simulate(
      Solver solver, Network network, long seed, IntFunction<double @Nullable []> given) {
    int nodes = network.rows();
    Family family = Family.of(solver.dynamics());
    Equations typed = family.typed();
    int size = family.stateSize(nodes);
    int rates = family.rateNames().size();
    boolean driven = solver.dynamics().drive() != Dynamics.Drive.NONE;
    int recorded = typed == null ? 1 : typed.recorded();
    int states = typed == null ? 1 : typed.states().size();
    double[] factors = faults.noiseFactors(nodes * recorded, seed);
    double[] sigmas = Dense.vector(factors.length, k -> factors[k] * sigma);
    Simulator simulator = new Simulator(solver, network, dt, sigmas, faults.stepJitter());
    List<Series> all = new ArrayList<>();
    for (int index = 0; index < count; index++) {
      RandomStream random = new RandomStream(seed, "series", index);
      double[] base = given.apply(index);
      if (base == null) {
        RandomStream own =
            new RandomStream(seed, "frequencies", sharedFrequencies || !driven ? 0 : index);
        base =
            driven || rates > 0
                ? draw(frequencies, Math.max(1, rates) * nodes, own)
                : new double[nodes];
      }
      double[][] drives = new double[steps + 1][];
      for (int t = 0; t <= steps; t++) {
        drives[t] =
            frequencyJitter == 0 || !driven
                ? base
                : Arrays.stream(base).map(f -> f + frequencyJitter * random.gaussian()).toArray();
      }
      double[] start = Arrays.copyOf(draw(initialStates, nodes * states, random), size);
      double[][] acting = faults.disturbed(drives, dt, seed, index);
      Series series =
          simulator.run(Integer.toString(index), start, new double[size], acting, random);
      // Rates that no user could give are hidden, as they are in a recording.
      Series shown =
          (driven && !faults.hidesRates()) || rates == 0 ? series : series.withDrives(null);
      all.add(faults.recorded(solver.dynamics(), shown, measurementNoise, seed, random));
    }
    List<Node> names = Node.numbered("n", nodes);
    Dataset data =
        typed == null || recorded == 1 ? Dataset.of(names, all) : grouped(names, all, typed);
    return data.with(Dataset.Role.TRUTH, network);
  }

  /** From series that hold each recorded state of all nodes in turn. */
  private static Dataset grouped(List<Node> nodes, List<Series> all, Equations typed) {
    List<Equations.State> states = typed.states().subList(0, typed.recorded());
    BiFunction<Node, Equations.State, String> name =
        (node, state) -> node.name() + "_" + state.leaf();
    List<Node> columns =
        states.stream()
            .flatMap(state -> nodes.stream().map(node -> Node.named(name.apply(node, state))))
            .toList();
    return Variables.grouped(
        Dataset.of(columns, all),
        nodes.stream()
            .map(node -> node.with(states.stream().map(state -> name.apply(node, state)).toList()))
            .toList());
  }

  private static double[] draw(Distribution law, int size, RandomStream random) {
    return Dense.draws(size, () -> law.draw(random));
  }
}
