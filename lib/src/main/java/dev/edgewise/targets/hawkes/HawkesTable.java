package dev.edgewise.targets.hawkes;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Hawkes;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The columns of a prepared problem of events, which its chains and its checks share. */
public final class HawkesTable {

  public final Hawkes model;
  public final EventTimes events;
  private final Problem problem;
  private final Map<Integer, List<HawkesRate.Column>> columns = new ConcurrentHashMap<>();

  private HawkesTable(Problem problem) {
    this.problem = problem;
    model = problem.family().responses();
    events = new EventTimes(problem.data());
  }

  public static HawkesTable of(Problem problem) {
    return problem.table(HawkesTable.class, HawkesTable::new);
  }

  /** The nodes whose rates are modelled, which inputs' are not. */
  public int[] responding() {
    return Indices.where(problem.rows(), i -> !terms(i).isEmpty());
  }

  public List<Hawkes.Term> terms(int node) {
    return model.targets().get(node).terms();
  }

  public HawkesRate target(int node) {
    return new HawkesRate(events, node, model.targets().get(node).dead());
  }

  /** In the order of the terms. */
  public List<HawkesRate.Column> columns(int node) {
    return columns.computeIfAbsent(node, i -> terms(i).stream().map(target(i)::column).toList());
  }

  /**
   * A node's coefficients under a network, or with none in the quick fit. The terms that are no
   * edges are fitted again.
   */
  public double[] coefficients(int node, @Nullable Network network) {
    List<Hawkes.Term> terms = terms(node);
    HawkesRate target = target(node);
    double[] values = terms.stream().mapToDouble(Hawkes.Term::start).toArray();
    for (int k = 0; network != null && k < values.length; k++) {
      Hawkes.Term term = terms.get(k);
      if (term.kind() == Hawkes.Kind.EDGE) {
        values[k] = network.get(node, term.source()) / (target.unit(term) + Double.MIN_NORMAL);
      }
    }
    Intensity intensity = intensity(node, values);
    for (int n = 0; network != null && n < 3 * values.length; n++) {
      int k = n % values.length;
      if (terms.get(k).kind() != Hawkes.Kind.EDGE && (k == 0 || values[k] != 0)) {
        HawkesRate.Column column = columns(node).get(k);
        double lowest = terms.get(k).lowest();
        double best = intensity.peak(column, values[k], values[k], lowest, Hawkes.LARGEST).value();
        intensity.add(column, best - values[k]);
        values[k] = best;
      }
    }
    return values;
  }

  public Intensity intensity(int node, double[] coefficients) {
    Intensity intensity = new Intensity(target(node));
    intensity.reset(columns(node), coefficients);
    return intensity;
  }

  /** Each node's background under a network. */
  public double[] backgrounds(Network network) {
    return Dense.vector(
        problem.rows(),
        i -> terms(i).isEmpty() ? Double.NaN : events.rate(i) * coefficients(i, network)[0]);
  }
}
