package dev.edgewise.grid;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.numerics.Dense;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.Stepper;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The intact grid as the operator knows it, and what it does after a disturbance. */
final class GridModel {
  /** A line that is strained past this cosine is given no less stiffness. */
  private static final double SOFTEST = 0.1;

  final Kuramoto swing;
  final Network network;
  final List<Line> lines;
  final double[] powers;
  final double[] rest;
  final double meanSquarePower;

  /** The time in which a bus of mean degree answers its neighbours. */
  final double pace;

  private final double longestStep;

  GridModel(Kuramoto swing, Network network, double[] given) {
    this.swing = swing;
    this.network = network;
    lines = Line.of(network);
    // An excess of power only turns all angles together.
    powers = centred(given);
    rest = SteadyState.of(network, powers, swing.kappa());
    meanSquarePower = Arrays.stream(powers).map(power -> power * power).average().orElse(0);
    pace = pace(swing, network);
    longestStep = answer(swing, 2 * Arrays.stream(network.degrees()).max().orElse(1));
  }

  static double[] centred(double[] values) {
    double mean = Dataset.mean(values);
    return Arrays.stream(values).map(value -> value - mean).toArray();
  }

  static double pace(Kuramoto swing, Network network) {
    return answer(swing, Dataset.mean(network.degrees()));
  }

  /** 1/s, where αs² + βs = κ·degree. */
  private static double answer(Kuramoto swing, double degree) {
    double stiffness = swing.kappa() * degree;
    return (swing.beta() + Math.sqrt(swing.beta() * swing.beta() + 4 * swing.alpha() * stiffness))
        / (2 * stiffness);
  }

  List<Line> cut(Disturbance event) {
    return event.lines().stream().map(lines::get).toList();
  }

  private double[] powers(Disturbance event) {
    return centred(
        Dense.vector(powers.length, bus -> powers[bus] + (bus == event.bus() ? event.power() : 0)));
  }

  /** Where the angles come to rest; null if they cannot. */
  double @Nullable [] settled(Disturbance event) {
    Network left = Line.cut(network, cut(event));
    try {
      boolean split = Grid.unreachable(left) >= 0;
      return split ? null : SteadyState.of(left, powers(event), swing.kappa());
    } catch (InputException cannotLock) {
      return null;
    }
  }

  /**
   * Shows the angles at each of some times since the disturbance, which ascend, with the time's
   * place.
   */
  void follow(Disturbance event, double[] times, ObjIntConsumer<double[]> visitor) {
    Stepper stepper = Stepper.on(Solver.euler(swing), Line.cut(network, cut(event)));
    double[] drive = powers(event);
    double[] angles = rest.clone();
    double[] velocity = new double[angles.length];
    double now = 0;
    for (int t = 0; t < times.length; t++) {
      while (now + longestStep / 2 < times[t]) {
        stepper.advance(angles, velocity, drive, longestStep);
        now += longestStep;
      }
      visitor.accept(angles, t);
    }
  }

  /** What a line carries into its lower bus, if it is there. */
  double flow(Line line, double[] angles) {
    return capacity(line) * Math.sin(angles[line.to()] - angles[line.from()]);
  }

  double stiffness(Line line, double[] angles) {
    return capacity(line) * Math.max(SOFTEST, Math.cos(angles[line.to()] - angles[line.from()]));
  }

  private double capacity(Line line) {
    return swing.kappa() * network.get(line.to(), line.from());
  }

  /**
   * Takes small changes of power to the shifts of the angles over some time, near a state. In a
   * finite time inertia and friction hold even an island back.
   */
  SparseSystem compliance(Disturbance event, double[] angles, double seconds) {
    SparseSystem system = new SparseSystem(angles.length);
    double hold = 1e-8 * swing.kappa() + (2 * swing.alpha() / seconds + swing.beta()) / seconds;
    IntStream.range(0, angles.length).forEach(bus -> system.add(bus, bus, hold));
    for (int e = 0; e < lines.size(); e++) {
      Line line = lines.get(e);
      double stiffness = event.lines().contains(e) ? 0 : stiffness(line, angles);
      system.add(line.from(), line.from(), stiffness);
      system.add(line.to(), line.to(), stiffness);
      system.add(line.from(), line.to(), -stiffness);
      system.add(line.to(), line.from(), -stiffness);
    }
    return system.factorise();
  }
}
