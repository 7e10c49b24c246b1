package dev.edgewise.forecast;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.NodeRates;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.TimeCourse;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.prepare.path.Preparation;
import dev.edgewise.prepare.path.PreparedProblem;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.Stepper;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.DriverPaths;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One draw of a model with equations, in the user's units or their logarithms. Its rates are those
 * that suit its network, at the end of the series.
 */
final class EquationSteps implements StepModel {
  /** All that does not depend on a scenario. */
  private record Fitted(
      Dynamics model, double[] rates, Map<TimeCourse, double[]> effects, boolean levelsOpen) {}

  private final Forecaster setting;
  private final PreparedProblem prepared;
  private final Fitted fitted;
  private final Network whole;
  private final Set<Integer> held;
  private final Solver solver;
  private final Stepper stepper;
  private final int nodes;
  private final boolean logarithmic;
  private final double[] gains;
  private Drivers drivers = new Drivers(new double[0], new double[0][], new double[0]);

  private EquationSteps(Forecaster setting, Fitted fitted, Network whole, Set<Integer> held) {
    this.setting = setting;
    this.fitted = fitted;
    this.whole = whole;
    this.held = held;
    prepared = setting.prepared;
    solver = prepared.solver().with(fitted.model);
    nodes = prepared.problem().rows();
    logarithmic = prepared.logarithmic() || solver.dynamics().multiplicativeNoise();
    gains = gains(prepared, setting.step);
    Network acting = held.isEmpty() ? whole : whole.times((i, j) -> held.contains(i) ? 0 : 1);
    stepper = Stepper.on(solver, prepared.predictor(acting));
  }

  /** For a model whose rates, if it has any, do not depend on the draw. */
  static Simulation.Maker withoutRates(
      Forecaster setting, Function<Sample, Dynamics> models, boolean levelsOpen) {
    double[] rates = setting.prepared.problem().uncoupledOffsets();
    return (draw, random) -> {
      Fitted fitted = new Fitted(models.apply(draw), rates, Map.of(), levelsOpen);
      return new StepSimulation(
          setting, new EquationSteps(setting, fitted, draw.network(), Set.of()), random);
    };
  }

  /** For a model with terms. */
  static Simulation.Maker maker(Forecaster setting) {
    PreparedProblem prepared = setting.prepared;
    Problem problem = prepared.problem();
    Dynamics dynamics = prepared.solver().dynamics();
    boolean open =
        problem.estimatesOffsets()
            && (Design.obstacle(problem.dimensions()) != null
                || (setting.foreign && setting.levelsBySeries));
    if (!problem.estimatesOffsets()) {
      return withoutRates(setting, draw -> dynamics, open);
    }
    Design design = new Design(problem);
    Surroundings around = problem.surroundings();
    Map<String, double[]> columns = around.columns(design.transitions().timeline());
    int transition = Math.min(setting.likeTransition, design.length() - 1);
    return (draw, random) -> {
      Network standard = prepared.inward(draw.network());
      NodeRates rates = design.rates(standard);
      double[] drive =
          prepared.outward(rates.lasting(transition), prepared.predictor(draw.network()));
      Map<String, double[]> effects = new HashMap<>();
      for (String name : columns.keySet()) {
        double[] own = rates.effects()[effects.size()];
        effects.put(name, Dense.vector(problem.rows(), i -> prepared.rateUnit(i) * own[i]));
      }
      // The draw has its own effects of the inputs, and the levels make up for the difference.
      for (int j : prepared.inputs().stream().toArray()) {
        double mean = Dataset.mean(Objects.requireNonNull(columns.get(prepared.covariate(j))));
        double[] fittedEffects = Objects.requireNonNull(effects.get(prepared.covariate(j)));
        for (int i = 0; i < problem.rows(); i++) {
          drive[i] += mean * (fittedEffects[i] - draw.network().get(i, j));
        }
      }
      Map<TimeCourse, double[]> courses = new LinkedHashMap<>();
      around.courses().forEach((name, course) -> courses.put(course, effects.get(name)));
      Fitted fitted = new Fitted(dynamics, drive, courses, open);
      EquationSteps model = new EquationSteps(setting, fitted, draw.network(), Set.of());
      if (around.drivers().length > 0) {
        model.takeDrivers(design, standard, effects, random);
      }
      return new StepSimulation(setting, model, random);
    };
  }

  /**
   * The share of each node's surprise that is its state's, and not its sensor's: the steady gain of
   * a random walk's filter.
   */
  private static double[] gains(PreparedProblem prepared, double step) {
    double[] process = prepared.noise(Preparation.PROCESS_NOISE);
    double[] sensor = prepared.noise(Preparation.MEASUREMENT_NOISE);
    double growth = Math.pow(step, 2.0 * prepared.solver().history() + 1);
    double[] gains = new double[sensor.length];
    for (int i = 0; i < gains.length; i++) {
      double added = process[i] * process[i] * growth;
      double doubt = (added + Math.sqrt(added * (added + 4 * sensor[i] * sensor[i]))) / 2;
      gains[i] = sensor[i] == 0 ? 1 : doubt / (doubt + sensor[i] * sensor[i]);
    }
    return gains;
  }

  /** A driver moves the first rate, whose effect on a step is found by trying. */
  private void takeDrivers(
      Design design, Network standard, Map<String, double[]> effects, RandomStream random) {
    double[][] paths = design.problem().surroundings().drivers();
    double[] state = Arrays.copyOf(prepared.observed().data().means(), nodes);
    double[][] ends = {state.clone(), state.clone()};
    double[] raised = fitted.rates.clone();
    IntStream.range(0, nodes).forEach(i -> raised[i] += 1e-4 * prepared.rateUnit(i) / setting.step);
    stepper.advance(ends[0], new double[nodes], fitted.rates, setting.step);
    stepper.advance(ends[1], new double[nodes], raised, setting.step);
    double[][] left = design.residuals(standard);
    Timeline timeline = design.transitions().timeline();
    double[] memories =
        Dense.vector(paths.length, k -> DriverPaths.memory(paths[k], timeline, random));
    double[][] loadings = new double[nodes][2 * paths.length];
    double[] noise = new double[nodes];
    for (int i = 0; i < nodes; i++) {
      double moved = inward(i, ends[1][i]) - inward(i, ends[0][i]);
      for (int k = 0; k < loadings[i].length; k++) {
        double[] effect =
            Objects.requireNonNull(effects.get(Surroundings.driverName(k / 2, k % 2 == 1)));
        loadings[i][k] = effect[i] * moved / (raised[i] - fitted.rates[i]);
      }
      double variance = SeriesKernels.create().dot(left[i], left[i]) / design.freedom(i);
      noise[i] = prepared.rateUnit(i) * design.noise(i, Math.sqrt(variance));
    }
    drivers = new Drivers(memories, loadings, noise);
  }

  @Override
  public double inward(int node, double state) {
    return logarithmic && node < nodes ? Math.log(state) : state;
  }

  @Override
  public double outward(int node, double state) {
    return logarithmic && node < nodes ? Math.exp(state) : state;
  }

  private double[] state(Track track, int t) {
    return Dense.vector(nodes, i -> outward(i, track.states()[t][i]));
  }

  @Override
  public double[] expected(Track track, int t) {
    double[] drive = (track.drives() == null ? fitted.rates : track.drives()[t]).clone();
    fitted.effects.forEach(
        (course, effects) -> {
          double value = course.at(track.times()[t + 1], track.first());
          IntStream.range(0, nodes).forEach(i -> drive[i] += value * effects[i]);
        });
    if (whole.rows() > nodes) {
      whole.forEach(
          (i, j, weight) -> {
            if (i < nodes && j >= nodes) {
              drive[i] += weight * track.readings()[t][j];
            }
          });
    }
    double[] state = state(track, t);
    double[] velocity = new double[nodes];
    if (solver.history() > 0 && t > 0) {
      double[][] rows = {state(track, t - 1), state};
      Series last = new Series("", new double[] {0, track.step(t - 1)}, rows, null);
      stepper.launch(last, 1, drive, velocity);
    }
    for (int node : held) {
      velocity[node] = 0;
      IntStream.range(0, drive.length / nodes).forEach(k -> drive[k * nodes + node] = 0);
    }
    stepper.advance(state, velocity, drive, track.step(t));
    double[] next = track.readings()[t].clone();
    IntStream.range(0, nodes).forEach(i -> next[i] = inward(i, state[i]));
    return next;
  }

  @Override
  public void filter(Track track, int t, double[] expected) {
    double[] readings = track.readings()[t + 1];
    double[] states = track.states()[t + 1];
    System.arraycopy(readings, 0, states, 0, readings.length);
    Family family = setting.posed.family();
    for (int i = 0; i < nodes; i++) {
      double state =
          gains[i] == 1 ? readings[i] : expected[i] + gains[i] * (readings[i] - expected[i]);
      states[i] =
          logarithmic ? state : Math.max(family.lowest(), Math.min(family.highest(), state));
      readings[i] = gains[i] == 1 ? states[i] : readings[i];
    }
  }

  @Override
  public Drivers drivers() {
    return drivers;
  }

  @Override
  public boolean levelsOpen() {
    return fitted.levelsOpen;
  }

  /** Only a model with terms is known to leave a node alone that has neither edges nor rates. */
  @Override
  public StepModel under(Scenario scenario, boolean holding) {
    boolean still = holding && setting.posed.family().obstacle(Family.Use.REGRESSION) == null;
    Set<Integer> kept =
        scenario.holds().keySet().stream().filter(node -> node < nodes).collect(Collectors.toSet());
    return new EquationSteps(setting, fitted, scenario.cut(whole), still ? kept : Set.of());
  }
}
