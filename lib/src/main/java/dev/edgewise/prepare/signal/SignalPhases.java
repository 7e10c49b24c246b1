package dev.edgewise.prepare.signal;

import dev.edgewise.InputException;
import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns oscillating signals of any gain and offset into phases: a band-pass, the angle of the
 * analytic signal, and then a uniform {@link Protophase}. The filter leaves about one independent
 * phase for each cycle, so only that many are kept.
 */
public final class SignalPhases {
  /** The cycles at each end of a series that the filter cannot be trusted with. */
  private static final int DROPPED = 4;

  private static final int FEWEST_CYCLES = 2 * DROPPED + 2;

  /** A phase is missing where less than this share of the cycle around it was recorded. */
  private static final double COVERED = 0.6;

  private SignalPhases() {}

  /**
   * Replaces the states of all series that are long enough.
   *
   * @param band null for a band around each node's strongest frequency
   * @throws InputException if none is; its message does not name the file
   */
  public static Dataset of(Dataset data, @Nullable Band band) {
    List<Series> even = data.series().stream().map(SignalPhases::evenlySpaced).toList();
    double[] frequencies =
        Dense.vector(data.rows(), i -> strongest(even, i, band, data.targets().get(i).name()));
    int slow = Dense.argMax(frequencies.length, i -> -frequencies[i]);
    double slowest = 1 / frequencies[slow];
    List<Series> usable =
        even.stream()
            .filter(series -> series.length() * series.step(0) >= FEWEST_CYCLES * slowest)
            .toList();
    if (usable.isEmpty()) {
      throw new InputException(
          "no series spans the "
              + FEWEST_CYCLES
              + " cycles that --signals needs of node "
              + data.targets().get(slow).name()
              + ". If its strongest rhythm is not the one you mean, give --band; if it has none,"
              + " leave it out");
    }
    List<List<double[]>> angles = new ArrayList<>();
    for (int node = 0; node < data.rows(); node++) {
      int i = node;
      Band own = band == null ? Band.around(frequencies[i]) : band;
      angles.add(
          usable.stream()
              .map(series -> new Oscillation(series.column(i), series.step(0)))
              .map(signal -> signal.angles(own, frequencies[i]))
              .toList());
      Protophase.makeUniform(angles.get(i), 1 / (frequencies[i] * usable.get(0).step(0)));
    }
    double spacing = band == null ? slowest : 1 / (band.high() - band.low());
    double cycle = Math.max(slowest, spacing);
    IntFunction<List<double[]>> ofSeries = s -> angles.stream().map(node -> node.get(s)).toList();
    return data.withSeries(
        IntStream.range(0, usable.size())
            .mapToObj(s -> thinned(usable.get(s), ofSeries.apply(s), cycle, spacing))
            .filter(series -> series.length() > 1)
            .toList());
  }

  private static Series thinned(
      Series series, List<double[]> angles, double cycle, double spacing) {
    int margin = (int) Math.ceil(DROPPED * cycle / series.step(0));
    int stride = (int) Math.max(1, Math.round(spacing / series.step(0)));
    int reach = (int) Math.ceil(cycle / series.step(0) / 2);
    int[] kept =
        IntStream.iterate(margin, t -> t < series.length() - margin, t -> t + stride).toArray();
    Dense.Entries phase =
        (n, i) -> {
          long recorded =
              IntStream.rangeClosed(kept[n] - reach, kept[n] + reach)
                  .filter(t -> !Double.isNaN(series.states()[t][i]))
                  .count();
          return recorded >= COVERED * (2 * reach + 1) ? angles.get(i)[kept[n]] : Double.NaN;
        };
    return series.rows(kept).withStates(Dense.matrix(kept.length, angles.size(), phase));
  }

  /** On a grid of the series' median step. Values are interpolated, but not across a lost row. */
  private static Series evenlySpaced(Series series) {
    double[] times = series.times();
    double span = times[times.length - 1] - times[0];
    double[] gaps = Readings.changes(times);
    double usual = Quantiles.median(gaps);
    long steps = Arrays.stream(gaps).mapToLong(gap -> Math.round(gap / usual)).sum();
    double[] grid = Dense.vector((int) steps + 1, n -> times[0] + span * n / (double) steps);
    int[] before =
        Arrays.stream(grid)
            .mapToInt(time -> Arrays.binarySearch(times, time))
            .map(at -> Math.min(times.length - 2, at < 0 ? -at - 2 : at))
            .toArray();
    double[][] states = new double[grid.length][];
    for (int n = 0; n < grid.length; n++) {
      double[] from = series.states()[before[n]];
      double[] to = series.states()[before[n] + 1];
      double step = series.step(before[n]);
      double share = (grid[n] - times[before[n]]) / step;
      states[n] =
          Math.min(share, 1 - share) * step < 0.02 * usual
              ? (share < 0.5 ? from : to)
              : Dense.vector(
                  from.length,
                  i -> step > 1.75 * usual ? Double.NaN : from[i] + share * (to[i] - from[i]));
    }
    Series nearest = series.rows(before);
    return new Series(
        series.label(),
        grid,
        states,
        nearest.drives(),
        nearest.places(),
        series.membership(),
        series.epoch());
  }

  /** The peak of a node's spectrum, summed over the series that share the longest one's step. */
  private static double strongest(List<Series> all, int node, @Nullable Band band, String name) {
    Series main = all.stream().max(Comparator.comparingInt(Series::length)).orElseThrow();
    double step = main.step(0);
    int longest = main.length();
    int size = 2 * Oscillation.sizeFor(longest);
    double[] power = new double[size / 2];
    for (Series series : all) {
      if (Math.abs(series.step(0) / step - 1) < 0.01) {
        double[] own = new Oscillation(series.column(node), step).spectrum(size);
        SeriesKernels.create().add(power, 1, own);
      }
    }
    // Slower than this is drift, and not a rhythm that the series could show.
    double low = band == null ? DROPPED / (longest * step) : band.low();
    double high = band == null ? Double.POSITIVE_INFINITY : band.high();
    IntPredicate inBand = k -> k / (size * step) >= low && k / (size * step) <= high;
    int peak = Dense.argMax(IntStream.range(1, power.length).filter(inBand), k -> power[k]);
    if (peak < 0) {
      throw new InputException(
          String.format(
              Locale.ROOT,
              "node %s has no rhythm to take a phase from. These data can show from %.3g to %.3g"
                  + " cycles per unit of time, and --band must lie there",
              name,
              DROPPED / (longest * step),
              0.5 / step));
    }
    return peak / (size * step);
  }

  /** Whether most columns swing to and fro, as signals do and phases do not. */
  public static boolean resembleSignals(Dataset data) {
    Series series =
        data.series().stream().max(Comparator.comparingInt(Series::length)).orElseThrow();
    IntPredicate swinging = i -> swings(Arrays.stream(series.column(i)).limit(4000).toArray());
    return 2 * IntStream.range(0, data.rows()).filter(swinging).count() > data.rows();
  }

  /** It falls about as often as it rises, and is the opposite of itself half a cycle later. */
  private static boolean swings(double[] values) {
    long rises = IntStream.range(1, values.length).filter(t -> values[t] > values[t - 1]).count();
    long falls = IntStream.range(1, values.length).filter(t -> values[t] < values[t - 1]).count();
    double mean = Dataset.mean(values);
    double variance = Math.pow(Dataset.deviation(values), 2);
    IntToDoubleFunction covariance =
        lag -> {
          int pairs = Math.min(values.length, 16 * lag + 100) - lag;
          return Dataset.mean(
              Dense.vector(pairs, t -> (values[t + lag] - mean) * (values[t] - mean)));
        };
    return 4 * Math.min(rises, falls) > rises + falls
        && IntStream.range(2, values.length / 8)
            .anyMatch(lag -> covariance.applyAsDouble(lag) < -0.6 * variance);
  }
}
