package dev.edgewise.forecast;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.Nuisance;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A plain forecast to measure a run's against:
 *
 * <pre>xᵢ(t) = cᵢ + Σₖ Σⱼ bᵢⱼₖ·xⱼ(t − k) + noise</pre>
 *
 * <p>It is fitted by least squares, with as many lags k as Akaike's criterion wants.
 */
public final class Autoregression {
  private static final int MOST_LAGS = 8;
  private static final int ROWS_PER_TERM = 4;

  /** Which nodes j a node is forecast from. */
  public enum Kind {
    LAST_VALUE("the last value"),
    OWN_PAST("an autoregression on each node's own past"),
    ALL_NODES("a vector autoregression");

    public final String words;

    Kind(String words) {
      this.words = words;
    }
  }

  private final Kind kind;
  private final int nodes;

  /** By node: its constant, and then its coefficients by lag and source. */
  private final double[][] coefficients;

  /** The stretches that it is fitted to, each as a series' states and the row that is predicted. */
  private record Window(double[][] states, int row) {}

  private final List<Window> windows = new ArrayList<>();

  Autoregression(Kind kind, List<Series> fitted, int nodes) {
    this.kind = kind;
    this.nodes = nodes;
    for (Series series : fitted) {
      for (int t = 0, complete = 0; t < series.length(); t++) {
        complete = Arrays.stream(series.states()[t]).allMatch(Double::isFinite) ? complete + 1 : 0;
        if (complete > MOST_LAGS) {
          windows.add(new Window(series.states(), t));
        }
      }
    }
    coefficients = new double[nodes][];
    Arrays.fill(coefficients, new double[] {0, 1});
    if (kind == Kind.ALL_NODES) {
      fit(IntStream.range(0, nodes).toArray());
    }
    IntStream.range(0, kind == Kind.OWN_PAST ? nodes : 0).forEach(this::fit);
  }

  /** Whether there were rows enough to fit it to. */
  boolean fitted() {
    return windows.size() >= ROWS_PER_TERM * (kind == Kind.ALL_NODES ? nodes + 1 : MOST_LAGS);
  }

  private double[] column(int node, int lag) {
    return windows.stream()
        .mapToDouble(window -> node < 0 ? 1 : window.states[window.row - lag][node])
        .toArray();
  }

  private Nuisance regression(int[] group, int lags) {
    IntFunction<double[]> lagged = n -> column(group[n % group.length], 1 + n / group.length);
    double[][] columns =
        Dense.rows(1 + lags * group.length, n -> n == 0 ? column(-1, 0) : lagged.apply(n - 1));
    return new Nuisance(columns, windows.size());
  }

  /** Fits some nodes to each other's past, with one number of lags. */
  private void fit(int... group) {
    int most = Math.max(1, Math.min(MOST_LAGS, windows.size() / ROWS_PER_TERM / group.length));
    Nuisance longest = regression(group, most);
    double[][] squares = Dense.rows(group.length, n -> longest.squaresLeft(column(group[n], 0)));
    double[] criteria = new double[most];
    for (int lags = 1; lags <= most; lags++) {
      int terms = lags * group.length;
      for (double[] own : squares) {
        criteria[lags - 1] +=
            windows.size() * Math.log(own[terms] + Double.MIN_NORMAL) + 2.0 * terms;
      }
    }
    Nuisance chosen = regression(group, 1 + Dense.argMax(most, n -> -criteria[n]));
    Arrays.stream(group).forEach(i -> coefficients[i] = chosen.coefficients(column(i, 0))[0]);
  }

  private double expected(int node, double[][] states, int row) {
    int width = kind == Kind.ALL_NODES ? nodes : 1;
    double sum = coefficients[node][0];
    for (int n = 0; n < coefficients[node].length - 1; n++) {
      sum += coefficients[node][n + 1] * states[row - 1 - n / width][width == 1 ? node : n % width];
    }
    return sum;
  }

  /**
   * By step and node, from the end of a series, in which a missing reading is the one before.
   *
   * @param random draws whole rows of its own errors; null for the mean
   */
  double[][] future(Series past, double[] means, int steps, @Nullable RandomStream random) {
    double[][] states = new double[MOST_LAGS + steps][nodes];
    for (int t = 0; t < states.length; t++) {
      Window noise =
          random == null || t < MOST_LAGS ? null : windows.get(random.below(windows.size()));
      for (int i = 0; i < nodes; i++) {
        double shock =
            noise == null ? 0 : noise.states[noise.row][i] - expected(i, noise.states, noise.row);
        double value =
            t < MOST_LAGS
                ? past.states()[Math.max(0, past.length() - MOST_LAGS + t)][i]
                : expected(i, states, t) + shock;
        states[t][i] = !Double.isNaN(value) ? value : t == 0 ? means[i] : states[t - 1][i];
      }
    }
    return Arrays.copyOfRange(states, MOST_LAGS, states.length);
  }
}
