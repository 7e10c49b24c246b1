package dev.edgewise.prepare.units;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.LogCoordinates;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Scaling;
import dev.edgewise.numerics.Dense;
import dev.edgewise.simulate.Solver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The standard units in which a problem is solved, as far as its model's {@link Scaling} allows:
 *
 * <pre>
 * proportional:  z = (x − m)/s,  aᵢⱼ = ãᵢⱼ·sᵢ/sⱼ
 * logarithmic:   z = log(x/s),   aᵢⱼ = ãᵢⱼ/sⱼ
 * </pre>
 *
 * <p>All nodes share one s where the network is undirected or its bound is given, since neither
 * would survive unequal scales. Sources are centred only if the rates that make up for it are
 * unknown.
 */
public final class Units {
  /** For the scale, values beyond these quantiles count as if they were at them. */
  private static final double TAIL = 0.01;

  private final Problem given;
  private final Scaling scaling;
  private final double[] centres;
  private final double[] scales;

  public Units(Problem given, boolean bounded) {
    this.given = given;
    scaling = Scaling.of(given.dynamics());
    centres = new double[given.rows()];
    scales = new double[given.rows()];
    Arrays.fill(scales, 1);
    for (int i = 0; scaling.proportional() && i < scales.length; i++) {
      double[] values = Quantiles.tamed(given.data().column(i), TAIL);
      centres[i] = given.estimatesOffsets() ? Dataset.mean(values) : 0;
      scales[i] = scaling.logarithmic() ? Dataset.mean(values) : Dataset.deviation(values);
    }
    if (bounded || !given.directed()) {
      Arrays.fill(scales, Arrays.stream(scales).average().orElse(1));
    }
    if (scaling == Scaling.LOGARITHMIC_PROPORTIONAL && given.estimatesOffsets()) {
      System.arraycopy(scales, 0, centres, 0, centres.length);
    }
  }

  /** The solver of the standard problem, for states in the user's units. */
  public Solver outward(Solver standard) {
    return scaling.logarithmic() ? standard.with(given.dynamics()) : standard;
  }

  /** Whether standard states are logarithms. */
  public boolean logarithmic() {
    return scaling.logarithmic();
  }

  /** The problem in these units. */
  public Problem standard() {
    if (scaling == Scaling.FIXED) {
      return given;
    }
    Dataset data = given.data();
    List<Series> series = new ArrayList<>();
    Series.StateFunction standardDrive = (i, drive) -> drive / rateUnit(i % given.rows());
    for (Series one : data.series()) {
      double[][] drives = one.drives() == null ? null : Series.mapped(one.drives(), standardDrive);
      series.add(one.mapped(this::inward).withDrives(drives));
    }
    Map<Dataset.Role, Network> networks = new HashMap<>(data.networks());
    networks.replaceAll((role, network) -> role.column() == null ? inward(network) : network);

    Dynamics model =
        scaling.logarithmic()
            ? new LogCoordinates(given.family().terms(), centres[0] == 0 ? 0 : 1)
            : given.dynamics();
    return new Problem(
        given.solver().with(model),
        new Dataset(data.targets(), data.sources(), series, networks),
        given.directed(),
        given.maxWeight() * scales[0] / rateUnit(0));
  }

  /** The user's units in one standard unit of a node's state, or of its logarithm. */
  public double rateUnit(int node) {
    return scaling.logarithmic() ? 1 : scales[node];
  }

  public double inward(int node, double state) {
    return scaling.logarithmic()
        ? Math.log(state / scales[node])
        : (state - centres[node]) / scales[node];
  }

  public double outward(int node, double state) {
    return scaling.logarithmic()
        ? scales[node] * Math.exp(state)
        : centres[node] + scales[node] * state;
  }

  public Network inward(Network network) {
    return scaling.proportional() ? network.times((i, j) -> scales[j] / rateUnit(i)) : network;
  }

  public Network outward(Network network) {
    return scaling.proportional() ? network.times(this::weightUnit) : network;
  }

  /** The user's units in one standard unit of a weight. */
  public double weightUnit(int target, int source) {
    return scaling.proportional() ? rateUnit(target) / scales[source] : 1;
  }

  /** Whether rates in the user's units depend on the network. */
  public boolean movesRates() {
    return scaling.proportional();
  }

  /** A node's standard rate in the user's units, given the network in the user's units. */
  public double outwardRate(int node, double rate, Network network) {
    return movesRates() ? rateUnit(node) * rate - network.rowTimes(node, centres) : rate;
  }

  /** The same for a whole drive. */
  public double[] outward(double[] drive, Network network) {
    return Dense.vector(drive.length, i -> outwardRate(i, drive[i], network));
  }
}
