package dev.edgewise.grid;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import dev.edgewise.simulate.Simulator;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.Stepper;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * A recipe for a line failure: a grid at rest loses some lines, and its response is recorded.
 *
 * @param randomCuts lines to cut besides the named ones, among those with more than median flow
 * @param delay the time from the cut to the first observation
 * @param largestAngle powers are scaled to give about this angle across the most loaded line
 * @param powerScale the factor on megawatts, or zero to set it by {@code largestAngle}
 * @param weightError the relative deviation of the weights that the operator believes in
 */
public record Contingency(
    int randomCuts,
    double delay,
    int steps,
    double dt,
    double largestAngle,
    double powerScale,
    double measurementNoise,
    double weightError,
    Field field)
    implements Serializable {
  private static final int ATTEMPTS = 1000;

  /** The recorded data, with the cut grid as the truth and the intact one as the reference. */
  public record Response(Dataset data, double powerScale) {}

  public Response simulate(Grid grid, List<Line> named, Solver solver, long seed) {
    double kappa = Grid.swing(solver).kappa();
    Network intact = grid.network();
    double angle = SteadyState.largestLinearAngle(intact, grid.powers(), kappa);
    double scale = powerScale > 0 ? powerScale : angle == 0 ? 1 : largestAngle / angle;
    double[] powers = Arrays.stream(grid.powers()).map(mw -> mw * scale).toArray();
    double[] rest = SteadyState.of(intact, powers, kappa);
    Network damaged = Line.cut(intact, cuts(grid, named, rest, new RandomStream(seed, "cuts")));

    RandomStream random = new RandomStream(seed, "response");
    RandomStream faults = new RandomStream(seed, "field");
    int failure = (int) Math.round(field.failureTime() / dt);
    int skipped = failure > 0 ? 0 : (int) Math.round(delay / dt);
    double[][] drives = field.powers(powers, skipped + steps + 1, failure, dt, faults);
    Solver real = field.truth(solver, faults);
    List<Stepper> steppers = List.of(Stepper.on(real, intact), Stepper.on(real, damaged));
    double[][] states = new double[drives.length][];
    states[0] = rest;
    double[] velocity = new double[rest.length];
    for (int t = 1; t < states.length; t++) {
      states[t] = states[t - 1].clone();
      steppers.get(t > failure ? 1 : 0).advance(states[t], velocity, drives[t - 1], dt);
      Simulator.requireFinite(t, Arrays.stream(states[t]).sum());
    }
    // The measurement noise of a seed comes after a draw for each state, which the process noise
    // would take.
    LongStream.range(0, (states.length - 1L) * rest.length).forEach(draw -> random.gaussian());
    Series whole =
        new Series(
            "0",
            Dense.vector(states.length, t -> Simulator.time(dt, t)),
            states,
            Collections.nCopies(states.length, powers).toArray(double[][]::new));
    Series kept = whole.slice(skipped, whole.length());
    Series noisy = Simulator.measured(solver.dynamics(), kept, measurementNoise, random);
    Series recorded = field.measured(noisy, dt, faults);
    Network believed =
        intact.times(
            (i, j) -> {
              long pair = (long) Math.max(i, j) * rest.length + Math.min(i, j);
              double error = new RandomStream(seed, "weight error", pair).gaussian();
              return Math.max(0.01, 1 + weightError * error);
            });
    return new Response(
        Dataset.of(grid.buses(), List.of(recorded))
            .with(Dataset.Role.TRUTH, damaged)
            .with(Dataset.Role.REFERENCE, believed),
        scale);
  }

  private Set<Line> cuts(Grid grid, List<Line> named, double[] phases, RandomStream random) {
    Network network = grid.network();
    for (Line line : named) {
      if (network.get(line.from(), line.to()) == 0) {
        throw new InputException("The grid has no line " + grid.name(line) + " to cut");
      }
    }
    int apart = Grid.unreachable(Line.cut(network, named));
    if (apart >= 0) {
      String names = named.stream().map(grid::name).collect(Collectors.joining(" and "));
      throw new InputException(
          "Cutting %s splits the grid: no path is left from bus %s to bus %s"
              .formatted(names, grid.buses().get(apart).name(), grid.buses().get(0).name()));
    }
    List<Line> lines = new ArrayList<>(Line.of(network));
    ToDoubleFunction<Line> flow =
        line ->
            network.get(line.from(), line.to()) * Math.sin(phases[line.from()] - phases[line.to()]);
    lines.sort(Comparator.comparingDouble(line -> -Math.abs(flow.applyAsDouble(line))));
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Set<Line> cuts = new HashSet<>(named);
      Arrays.stream(random.permutation(lines.size() / 2))
          .mapToObj(lines::get)
          .filter(line -> !named.contains(line))
          .limit(randomCuts)
          .forEach(cuts::add);
      if (cuts.size() == Set.copyOf(named).size() + randomCuts
          && Grid.unreachable(Line.cut(network, cuts)) < 0) {
        return cuts;
      }
    }
    throw new InputException(
        "No "
            + randomCuts
            + " lines with more than median flow can be cut without splitting the grid. Lower"
            + " Power_grid.random_cuts");
  }
}
