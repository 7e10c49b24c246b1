package dev.edgewise.forecast;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Series;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Forecasts from some times in the last fifth of a run's own rows, beside plain ones. An answer has
 * each node at each step from each of those times. The run's draws have seen these rows and the
 * plain forecasts have not, so a run that loses here would lose by more on new ones.
 */
public final class Backtest implements Question {
  private static final int STARTS = 16;
  private static final int FUTURES = 48;
  private static final int MOST_STEPS = 50;
  private static final int MOST_NODES = 100;

  /**
   * A run loses once its error is this many times another's, and this many standard errors beyond
   * it.
   */
  private static final double MARGIN = 1.1;

  private static final double SURE = 1;

  /**
   * A plain forecast that did better.
   *
   * @param step where it did so most
   * @param ratio the run's root mean square error there, over its own
   */
  public record Defeat(Autoregression.Kind winner, int step, double ratio) {}

  /** The forecast starts before this row of a series. */
  private record Start(Series series, int row) {
    Series past() {
      return series.slice(Math.max(0, row - StepSimulation.LEAD), row);
    }

    double[][] future(int steps) {
      return Arrays.copyOfRange(series.states(), row, row + steps);
    }
  }

  private final Forecaster setting;
  private final int steps;
  private final int nodes;
  private final List<Start> starts = new ArrayList<>();
  private final List<Series> earlier = new ArrayList<>();

  /** The setting starts from the end of one of the run's own series. */
  public Backtest(Forecaster setting, int wanted) {
    this.setting = setting;
    steps = Math.min(MOST_STEPS, wanted);
    nodes = setting.nodes().size();
    List<Start> possible = new ArrayList<>();
    int left = setting.fitted.stream().mapToInt(Series::length).sum() * 4 / 5;
    for (Series series : setting.fitted) {
      earlier.add(series.slice(0, Math.max(0, Math.min(series.length(), left))));
      for (int row = Math.max(left, StepSimulation.MEMORY); row + steps <= series.length(); row++) {
        double span = series.times()[row + steps - 1] - series.times()[row - 1];
        boolean even = Math.abs(span / (steps * setting.step) - 1) < 0.1;
        if (even
            && (!setting.levelsBySeries
                || series.label().equals(setting.origin().last().label()))) {
          possible.add(new Start(series, row));
        }
      }
      left -= series.length();
    }
    IntStream.range(0, possible.size() < STARTS ? 0 : STARTS)
        .forEach(n -> starts.add(possible.get(n * possible.size() / STARTS)));
  }

  /** Whether there are rows enough, of a kind that an autoregression can forecast. */
  public boolean possible() {
    return !starts.isEmpty()
        && nodes <= MOST_NODES
        && setting.posed.family().checks().contains(Family.Check.POOR_PREDICTION)
        && !setting.periodic;
  }

  @Override
  public int size() {
    return STARTS * steps * nodes;
  }

  @Override
  public int futures() {
    return FUTURES;
  }

  @Override
  public double[] answer(Simulation simulation, long seed) {
    return flat(
        n ->
            simulation.futureAfter(
                starts.get(n).past(), steps, RandomStream.derive(seed, "start", n)));
  }

  private static double[] flat(IntFunction<double[][]> futures) {
    return IntStream.range(0, STARTS)
        .mapToObj(futures)
        .flatMap(Arrays::stream)
        .flatMapToDouble(Arrays::stream)
        .toArray();
  }

  /** By step and start, the sum over the nodes of the squared errors, in their own deviations. */
  private double[][] squares(double[] means) {
    double[] truth = flat(n -> starts.get(n).future(steps));
    double[][] squares = new double[steps][STARTS];
    for (int n = 0; n < truth.length; n++) {
      if (Double.isFinite(truth[n]) && !setting.inputs().get(n % nodes)) {
        squares[n / nodes % steps][n / nodes / steps] +=
            Math.pow((means[n] - truth[n]) / setting.scale(n % nodes), 2);
      }
    }
    return squares;
  }

  /**
   * Of the plain forecasts that beat the answers at some step, the one that did best over all
   * steps; null if none did.
   */
  public @Nullable Defeat defeat(List<Interval> answers) {
    double[][] own = squares(answers.stream().mapToDouble(Interval::mean).toArray());
    Defeat worst = null;
    double most = 0;
    for (Autoregression.Kind kind : Autoregression.Kind.values()) {
      Autoregression rival = new Autoregression(kind, earlier, nodes);
      double[][] theirs =
          squares(flat(n -> rival.future(starts.get(n).past(), setting.means, steps, null)));
      double[] ratios =
          Dense.vector(
              steps, step -> Math.sqrt(Dataset.mean(own[step]) / Dataset.mean(theirs[step])));
      int step = Dense.argMax(steps, s -> ratios[s]);
      Dense.Entries share = (n, s) -> (own[s][n] - theirs[s][n]) / (own[s][n] + theirs[s][n]);
      double[] gains = Dense.vector(STARTS, n -> Dense.sum(steps, s -> share.get(n, s)));
      double overall = Arrays.stream(ratios).map(Math::log).sum();
      if (rival.fitted()
          && ratios[step] > MARGIN
          && overall > most
          && Dataset.mean(gains) * Math.sqrt(STARTS) > SURE * Dataset.deviation(gains)) {
        worst = new Defeat(kind, step + 1, ratios[step]);
        most = overall;
      }
    }
    return worst;
  }

  /**
   * The futures of a plain forecast that is fitted to all rows, as answers to a {@link
   * Question.Forecast}.
   */
  public List<double[]> plainFutures(
      Autoregression.Kind kind, Series past, Question.Forecast question) {
    Autoregression plain = new Autoregression(kind, setting.fitted, nodes);
    List<double[]> futures = new ArrayList<>();
    for (int n = 0; n < question.futures(); n++) {
      double[][] future =
          plain.future(past, setting.means, question.steps(), new RandomStream(0, "plain", n));
      futures.add(Arrays.stream(future).flatMapToDouble(Arrays::stream).toArray());
    }
    return futures;
  }
}
