package dev.edgewise.prepare.surroundings;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.TimeCourse;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.prepare.signal.Oscillation;
import dev.edgewise.targets.terms.Nuisance;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;

/**
 * Cycles of fixed length and phase, as lines in the spectrum that the nodes share. Frequencies are
 * per usual step.
 */
final class Cycles {
  private static final int FEWEST_TURNS = 4;

  /** The spectrum is worked out at so many frequencies for each that the data resolve. */
  private static final int FINER = 4;

  /** The resolved frequencies on each side of a line that give its background. */
  private static final int NEIGHBOURS = 12;

  private static final int LONGEST = 1 << 17;

  /** The time at which each transition ends, in usual steps from the earliest. */
  private final double[] times;

  final double step;
  private final double start;
  private final List<Series> all;
  private final double[][] states;
  private final double span;

  Cycles(Problem problem, Timeline timeline) {
    all = problem.data().series();
    step = Quantiles.median(Series.steps(all));
    start = all.stream().mapToDouble(s -> s.times()[0]).min().orElse(0);
    times =
        all.stream()
            .flatMapToDouble(s -> Arrays.stream(s.times()).skip(1))
            .map(time -> (time - start) / step)
            .toArray();
    span = Arrays.stream(times).max().orElse(0);
    states =
        Dense.rows(
            problem.responding(),
            i -> {
              double[] column = problem.data().column(i);
              double mean = Dataset.mean(column);
              return Dense.vector(times.length, t -> column[timeline.row(t) + 1] - mean);
            });
  }

  /** A sine and a cosine; at two rows to a turn the sine is nil. */
  Map<String, TimeCourse> waves(double frequency) {
    String name = String.format(Locale.ROOT, " of period %.6g", 1 / frequency);
    Map<String, TimeCourse> waves = new TreeMap<>();
    waves.put("cosine" + name, new TimeCourse.Wave(start, step, frequency, false));
    if (frequency < 0.5) {
      waves.put("sine" + name, new TimeCourse.Wave(start, step, frequency, true));
    }
    return waves;
  }

  /** The harmonic of a known frequency that a line cannot be told from; else the line itself. */
  double snapped(double line, List<Double> known) {
    return known.stream()
        .map(base -> base * Math.rint(line / base))
        .filter(harmonic -> Math.abs(harmonic - line) < 0.5 / span)
        .findFirst()
        .orElse(line);
  }

  /**
   * The line that stands highest over its background, once some covariates are taken out; NaN if
   * chance could give it.
   */
  double strongest(Collection<double[]> covariates) {
    if (span < 2 * NEIGHBOURS + FEWEST_TURNS || span > Math.min(LONGEST, 20.0 * times.length)) {
      return Double.NaN;
    }
    Nuisance known =
        new Nuisance(
            covariates.stream().map(double[]::clone).toArray(double[][]::new), times.length);
    int size = 2 * Integer.highestOneBit((int) (FINER * span));
    double spacing = size / span;
    double[][] left =
        Arrays.stream(states).map(own -> known.removeFrom(own.clone())).toArray(double[][]::new);
    double[] heights = new double[size / 2 + 1];
    double[][] backgrounds = new double[left.length][];
    for (int i = 0; i < left.length; i++) {
      double[] power = power(left[i], size);
      double[] background = background(power, spacing);
      backgrounds[i] = background;
      Arrays.setAll(heights, k -> heights[k] + power[k] / background[(int) (k / spacing)]);
    }
    IntStream turning = IntStream.range((int) (FEWEST_TURNS * spacing), heights.length);
    int top = Math.max(0, Dense.argMax(turning, k -> heights[k]));
    // Each node's height is about exponential with a mean of one, and nodes are not independent.
    if (!(heights[top]
        > 2 * left.length + 3 * Math.log(span) + 2 * Math.sqrt(left.length * Math.log(span)))) {
      return Double.NaN;
    }
    double[] usual = Dense.column(backgrounds, (int) (top / spacing));
    UnivariateFunction height =
        frequency -> {
          double[] squares = explained(waves(frequency).values(), all, left);
          return Dense.sum(left.length, i -> squares[i] / usual[i]);
        };
    double best =
        new BrentOptimizer(1e-9, 1e-3 / size)
            .optimize(
                new MaxEval(200),
                new UnivariateObjectiveFunction(height),
                GoalType.MAXIMIZE,
                new SearchInterval((top - 1.0) / size, Math.min(0.5, (top + 1.0) / size)))
            .getPoint();
    double whole = 1 / Math.rint(1 / best);
    return Math.abs(whole - best) < 0.03 / span ? whole : best;
  }

  /** For each of some values by transition, the sum of squares that some courses explain. */
  static double[] explained(Collection<TimeCourse> courses, List<Series> all, double[][] values) {
    double[][] columns = courses.stream().map(each -> each.column(all)).toArray(double[][]::new);
    int length = all.stream().mapToInt(series -> series.length() - 1).sum();
    double[][] basis = new Nuisance(columns, length).added();
    SeriesKernels kernels = SeriesKernels.create();
    return Dense.vector(
        values.length,
        i -> Dense.sum(basis.length, k -> Math.pow(kernels.dot(basis[k], values[i]), 2)));
  }

  private double[] power(double[] values, int size) {
    double[] samples = new double[size];
    for (int t = 0; t < values.length; t++) {
      samples[(int) Math.round(times[t])] += values[t];
    }
    return Oscillation.power(samples);
  }

  /** At each resolved frequency, the mean that the median of its neighbours implies. */
  private static double[] background(double[] power, double spacing) {
    int count = (int) ((power.length - 1) / spacing) + 1;
    double[] resolved = Dense.vector(count, n -> power[(int) (n * spacing)]);
    double[] background = new double[count];
    for (int n = 0; n < count; n++) {
      int reach = Math.max(3, Math.min(NEIGHBOURS, n - 1));
      if (n % 4 > 0 && n > NEIGHBOURS) {
        background[n] = background[n - 1];
      } else {
        double[] near =
            Arrays.copyOfRange(resolved, Math.max(1, n - reach), Math.min(count, n + reach + 1));
        background[n] = 1e-300 + Quantiles.median(near) / Math.log(2);
      }
    }
    return background;
  }
}
