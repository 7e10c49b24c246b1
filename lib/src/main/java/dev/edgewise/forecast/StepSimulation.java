package dev.edgewise.forecast;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The futures of a {@link StepModel}. Its noise is drawn from whole rows of its own errors on a
 * stretch of the run's data, so it keeps their heavy tails and what the nodes share.
 */
final class StepSimulation implements Simulation {
  /** The rows that lead up to a step, which are more than any delay. */
  static final int LEAD = 70;

  /**
   * For so many rows after a gap or a start, an error that is so many times any other is that of
   * the guessed past.
   */
  static final int MEMORY = 8;

  private static final double SETTLED = 2;

  /** The steps whose errors a draw keeps, and the most that a level is fitted to. */
  private static final int POOL = 200;

  private static final int LEVEL_ROWS = 400;

  private final Forecaster setting;
  private final StepModel model;
  private final Replay replay;
  private final int nodes;
  private final double[] offsets;
  private final List<double[]> pool = new ArrayList<>();
  private final Replay.Pass start;
  private final IdentityHashMap<Scenario, List<Replay>> variants = new IdentityHashMap<>();

  StepSimulation(Forecaster setting, StepModel model, RandomStream random) {
    this.setting = setting;
    this.model = model;
    replay = new Replay(setting, model);
    nodes = setting.nodes().size();
    offsets = new double[nodes];
    fillPool(random);
    fitLevels(random);
    start = lead(setting.origin().last(), random);
  }

  private Replay.Pass lead(Series past, RandomStream random) {
    int from = Math.max(0, past.length() - LEAD);
    return replay.through(past, from, past.length(), offsets, () -> noise(random), random);
  }

  /** The errors of some rows, as if each step were as long as the forecast's. */
  private List<double[]> errors(Series series, int from, int to, RandomStream random) {
    int history = setting.posed.solver().history();
    int first = Math.max(0, from - LEAD / 2);
    Supplier<double[]> none = () -> new double[nodes];
    double[][] errors = replay.through(series, first, to, none.get(), none, random).errors();
    for (int i = 0; i < nodes; i++) {
      int node = i;
      IntPredicate missing = t -> Double.isNaN(series.states()[t][node]);
      double largest =
          IntStream.range(Math.max(from, MEMORY), to - 1)
              .filter(t -> IntStream.rangeClosed(t - MEMORY, t).noneMatch(missing))
              .mapToDouble(t -> Math.abs(errors[t - first][node]))
              .filter(Double::isFinite)
              .max()
              .orElse(Double.NaN);
      for (double[] row : errors) {
        row[i] = Math.abs(row[i]) > SETTLED * largest ? Double.NaN : row[i];
      }
    }
    List<double[]> scaled = new ArrayList<>();
    for (int t = Math.max(from, history); t < to - 1; t++) {
      double scale = Math.pow(setting.step / series.step(t), history + 0.5);
      scaled.add(Arrays.stream(errors[t - first]).map(error -> scale * error).toArray());
    }
    return scaled;
  }

  private void fillPool(RandomStream random) {
    List<Series> all = setting.fitted;
    int at = random.below(all.size());
    for (int tried = 0; tried < all.size() && pool.size() < POOL; tried++) {
      Series series = all.get((at + tried) % all.size());
      int length = Math.min(series.length(), POOL - pool.size() + 2);
      // Clamping a wider draw keeps the ends of the series from being passed over.
      int from =
          Math.max(
              0, Math.min(series.length() - length, random.below(series.length()) - length / 2));
      List<double[]> errors = errors(series, from, from + length, random);
      pool.addAll(setting.levelsBySeries ? centred(errors) : errors);
    }
    if (!setting.levelsBySeries) {
      centred(pool);
    }
    for (int i = 0; i < nodes; i++) {
      double[] known = known(pool, i);
      for (double[] row : pool) {
        if (!Double.isFinite(row[i])) {
          row[i] = known.length == 0 ? 0 : known[random.below(known.length)];
        }
      }
    }
  }

  private static double[] known(List<double[]> rows, int node) {
    return rows.stream().mapToDouble(row -> row[node]).filter(Double::isFinite).toArray();
  }

  /** In place, and as widely spread as before their mean was known. */
  private List<double[]> centred(List<double[]> rows) {
    for (int i = 0; i < nodes; i++) {
      double[] known = known(rows, i);
      double mean = Dataset.mean(known);
      for (double[] row : rows) {
        row[i] = (row[i] - mean) * Math.sqrt(known.length / (known.length - 1.0));
      }
    }
    return rows;
  }

  /**
   * Where the levels are open they are fitted. A draw that has none of its own gets their error
   * too.
   */
  private void fitLevels(RandomStream random) {
    List<double[]> errors = new ArrayList<>();
    List<Series> own = setting.origin().series();
    for (int s = own.size() - 1; model.levelsOpen() && s >= 0 && errors.size() < LEVEL_ROWS; s--) {
      int length = own.get(s).length();
      errors.addAll(errors(own.get(s), Math.max(0, length - LEVEL_ROWS), length, random));
    }
    boolean uncertain =
        (model.levelsOpen() || !setting.prepared.unitless())
            && setting.prepared.problem().estimatesOffsets();
    for (int i = 0; uncertain && i < nodes; i++) {
      double[] known = known(errors, i);
      double squares =
          Dataset.mean(Arrays.stream(known(pool, i)).map(error -> error * error).toArray());
      int rows = Math.max(1, model.levelsOpen() ? known.length : setting.levelRows);
      offsets[i] = Dataset.mean(known) + random.gaussian() * Math.sqrt(squares / rows);
    }
  }

  private double[] noise(RandomStream random) {
    return pool.isEmpty() ? new double[nodes] : pool.get(random.below(pool.size())).clone();
  }

  @Override
  public double[][] futureAfter(Series past, int steps, long seed) {
    return future(lead(past, new RandomStream(seed, "lead")), Scenario.NONE, steps, seed);
  }

  @Override
  public double[][] future(Scenario scenario, int steps, long seed) {
    return future(start, scenario, steps, seed);
  }

  private Replay under(Scenario scenario, boolean holding) {
    return scenario.plain() ? replay : new Replay(setting, model.under(scenario, holding));
  }

  private double[][] future(Replay.Pass start, Scenario scenario, int steps, long seed) {
    RandomStream random = new RandomStream(seed, "future");
    List<Replay> replays =
        variants.computeIfAbsent(scenario, own -> List.of(under(own, false), under(own, true)));
    Track track = start.track().extended(LEAD, steps, setting.step);
    int now = track.times().length - 1 - steps;
    begin(track, now, scenario);
    double[] drivers = start.drivers();
    double[][] future = new double[steps][nodes];
    boolean blown = false;
    for (int step = 1; step <= steps && !blown; step++) {
      double[] shocks = noise(random);
      double[] before = drivers;
      drivers =
          Dense.vector(
              before.length, k -> model.drivers().memories()[k] * before[k] + random.gaussian());
      model.drivers().addTo(shocks, 1, before, drivers);
      SeriesKernels.create().add(shocks, 1, offsets);
      double[] fixed = new double[nodes];
      for (int i = 0; i < nodes; i++) {
        fixed[i] = scenario.plain() ? Double.NaN : model.inward(i, scenario.fixed(i, step));
      }
      replays.get(Math.min(1, step - 1)).advance(track, now + step - 1, fixed, shocks);
      for (int i = 0; i < nodes; i++) {
        if (Double.isNaN(fixed[i])) {
          future[step - 1][i] = model.outward(i, track.readings()[now + step][i]);
          blown |= setting.blown(i, future[step - 1][i], scenario);
        } else {
          track.readings()[now + step][i] = fixed[i];
          track.states()[now + step][i] = fixed[i];
          future[step - 1][i] = scenario.fixed(i, step);
        }
      }
      for (int later = step - 1; blown && later < steps; later++) {
        Arrays.fill(future[later], Double.NaN);
      }
    }
    return future;
  }

  /**
   * Changes the last known row. Under inertia a push moves the row before too, so that it adds no
   * speed.
   */
  private void begin(Track track, int now, Scenario scenario) {
    Problem posed = setting.posed;
    for (double[][] rows : List.of(track.readings(), track.states())) {
      scenario.inputs().keySet().stream()
          .filter(node -> !Double.isNaN(scenario.fixed(node, 0)))
          .forEach(node -> rows[now][node] = model.inward(node, scenario.fixed(node, 0)));
      for (Map.Entry<Integer, Double> push : scenario.pushes().entrySet()) {
        int node = push.getKey();
        double lowest =
            setting.inputs().get(node) ? Double.NEGATIVE_INFINITY : posed.family().lowest();
        for (int t = Math.max(0, now - posed.solver().history()); t <= now; t++) {
          double pushed = model.outward(node, rows[t][node]) + push.getValue();
          rows[t][node] = model.inward(node, Math.max(lowest, pushed));
        }
      }
    }
  }
}
