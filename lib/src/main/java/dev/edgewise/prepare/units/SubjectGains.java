package dev.edgewise.prepare.units;

import dev.edgewise.Groups;
import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Nuisance;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;

/**
 * Puts all subjects on one scale, for a model whose weights have no units. A reading x becomes
 *
 * <pre>mᵢ + (x − mₛᵢ)/gₛᵢ,   log gₛᵢ = aₛ + eₛᵢ</pre>
 *
 * <p>where m are means and the gains g go with the noise that a linear fit of each subject leaves.
 * They are not taken from the states' deviations, which depend on the weights that are to be
 * compared. Each e is shrunk by as much as chance explains of its scatter.
 */
public final class SubjectGains {
  /** With fewer rows for each node, a subject's fit has each node's own past alone. */
  private static final int ROWS_PER_NODE = 3;

  private static final int LEAST_FREEDOM = 4;

  private final Map<String, Integer> places = new HashMap<>();
  private final double[] means;
  private final double[][] levels;
  private final double[][] gains;

  /** Only the {@code responding} nodes are changed, and none without subjects. */
  public SubjectGains(Dataset data, int[] responding) {
    List<List<Series>> subjects =
        List.copyOf(Groups.of(data.series(), one -> one.membership().subject()).values());
    boolean several = subjects.size() > 1 && responding.length > 0;
    means = several ? data.means() : new double[0];
    levels = new double[several ? subjects.size() : 0][];
    gains = new double[levels.length][data.rows()];
    double[][] freedoms = new double[levels.length][data.rows()];
    double[] rows =
        Dense.vector(subjects.size(), s -> data.withSeries(subjects.get(s)).transitions(0));
    boolean whole = Quantiles.median(rows) >= ROWS_PER_NODE * (data.rows() + 1);
    for (int s = 0; s < levels.length; s++) {
      Dataset own = data.withSeries(subjects.get(s));
      places.put(subjects.get(s).get(0).membership().subject(), s);
      levels[s] = means.clone();
      for (int i : responding) {
        levels[s][i] = own.finite(i).average().orElse(means[i]);
      }
      for (int i : responding) {
        double[] left = noise(own, levels[s], i, whole);
        freedoms[s][i] = left[0] > 0 && left[1] >= LEAST_FREEDOM ? left[1] : 0;
        // The logarithm of a chi-squared mean falls short by about 1/freedom.
        gains[s][i] =
            freedoms[s][i] > 0 ? (Math.log(left[0] / left[1]) + 1 / left[1]) / 2 : Double.NaN;
      }
    }
    shrink(responding, freedoms);
  }

  /** The sum of squares that a node's next state has left, and its freedom. */
  private static double[] noise(Dataset own, double[] levels, int node, boolean whole) {
    List<double[][]> steps = new ArrayList<>();
    for (Series series : own.series()) {
      double[][] states = series.states();
      for (int t = 1; t < states.length; t++) {
        if (!Double.isNaN(states[t - 1][node] + states[t][node])) {
          steps.add(new double[][] {states[t - 1], states[t]});
        }
      }
    }
    double[][] columns = new double[1 + (whole ? own.rows() : 1)][steps.size()];
    Arrays.fill(columns[0], 1);
    for (int c = 1; c < columns.length; c++) {
      int j = whole ? c - 1 : node;
      Arrays.setAll(
          columns[c], t -> Double.isNaN(steps.get(t)[0][j]) ? 0 : steps.get(t)[0][j] - levels[j]);
    }
    Nuisance fit = new Nuisance(columns, steps.size());
    double[] next = steps.stream().mapToDouble(step -> step[1][node] - levels[node]).toArray();
    double total = SeriesKernels.create().dot(next, next);
    double left = SeriesKernels.create().dot(fit.removeFrom(next), next);
    return new double[] {left > 1e-16 * total ? left : 0, steps.size() - fit.rank()};
  }

  /** From the logarithms of the noise to the gains. */
  private void shrink(int[] responding, double[][] freedoms) {
    for (int i : responding) {
      double usual = Dataset.mean(Dense.column(gains, i));
      Arrays.stream(gains).forEach(own -> own[i] -= usual);
    }
    double[][] logs =
        Dense.matrix(gains.length, responding.length, (s, n) -> gains[s][responding[n]]);
    double[] overall = Arrays.stream(logs).mapToDouble(Dataset::mean).toArray();
    double shortfall = 1 - 1.0 / Math.max(2, responding.length);
    DoubleStream.Builder excess = DoubleStream.builder();
    for (int s = 0; s < gains.length; s++) {
      for (int i : responding) {
        excess.add(Math.pow(gains[s][i] - overall[s], 2) / shortfall - 0.5 / freedoms[s][i]);
      }
    }
    double scatter = Math.max(0, Dataset.mean(excess.build().toArray()));
    for (int s = 0; s < gains.length; s++) {
      double[] own = gains[s];
      for (int i : responding) {
        double shrunk = (own[i] - overall[s]) * scatter / (scatter + 0.5 / freedoms[s][i]);
        own[i] = overall[s] + (freedoms[s][i] == 0 ? 0 : shrunk);
      }
      Arrays.setAll(own, i -> Math.exp(own[i]));
    }
  }

  public Series inward(Series series) {
    return places.isEmpty() ? series : series.mapped((i, x) -> inward(series.membership(), i, x));
  }

  public double inward(Membership member, int node, double state) {
    Integer s = places.get(member.subject());
    return s == null ? state : means[node] + (state - levels[s][node]) / gains[s][node];
  }

  public double outward(Membership member, int node, double state) {
    Integer s = places.get(member.subject());
    return s == null ? state : levels[s][node] + gains[s][node] * (state - means[node]);
  }
}
