package dev.edgewise.dynamics;

import ai.djl.ndarray.NDArray;
import dev.edgewise.InputException;
import dev.edgewise.data.Network;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A model's {@link Terms}, collected by their source factors:
 *
 * <pre>forceᵢ = Σₖ driveₖᵢ·rₖ(xᵢ) + Σₚ uₚ(xᵢ)·Σⱼ aᵢⱼ·wₚ(xⱼ)</pre>
 *
 * <p>Each p costs one matrix-vector product, and no function is evaluated for a pair of nodes.
 */
public final class Expansion {
  private static final Map<Terms, Expansion> KNOWN =
      Collections.synchronizedMap(new WeakHashMap<>());

  /** States at which two formulas are compared. */
  private static final double[] PROBES = {0.137, 0.519, 0.883, 2.41};

  final List<Factor> targets;
  final List<Factor> sources;
  final List<Factor> own;

  private Expansion(List<Terms.Feature> features, List<Terms.Rate> rates, Factor common) {
    Map<Factor, Factor> bySource = new LinkedHashMap<>();
    features.stream()
        .flatMap(feature -> feature.products().stream())
        .forEach(product -> bySource.merge(product.source(), product.target(), Factor::plus));
    sources = List.copyOf(bySource.keySet());
    targets = bySource.values().stream().map(common::times).toList();
    own = rates.stream().map(rate -> common.times(rate.factor())).toList();
    if (sources.isEmpty()) {
      throw new InputException("A model's coupling needs at least one feature");
    }
  }

  public static Expansion of(Terms model) {
    return KNOWN.computeIfAbsent(
        model,
        key ->
            new Expansion(
                key.coupling(), key.rates(), key.logarithmic() ? Factor.STATE : Factor.ONE));
  }

  /** One feature as a coupling by itself. */
  public static Expansion of(Terms.Feature feature) {
    return new Expansion(List.of(feature), List.of(), Factor.ONE);
  }

  /** The factors u, w and r, each as an array that {@code at} fills, for one thread. */
  public record Values(
      double[][] targets, double[][] sources, double[][] own, Consumer<double[]> at) {

    /** A node's force, with these as its own factors and {@code acting} as its sources'. */
    double force(Network network, int node, double[] drive, Values acting) {
      double sum = 0;
      for (int p = 0; p < targets.length; p++) {
        sum += targets[p][node] * network.rowTimes(node, acting.sources[p]);
      }
      for (int k = 0; k < own.length; k++) {
        sum += drive[k * network.rows() + node] * own[k][node];
      }
      return sum;
    }
  }

  /** The factors or their derivatives of some order, for states with {@code size} entries. */
  public Values values(int size, int derivative) {
    return values(new FactorTable(size), derivative);
  }

  Values values(FactorTable table, int derivative) {
    Function<List<Factor>, double[][]> rows =
        factors -> table.rows(factors.stream().map(factor -> factor.slope(derivative)).toList());
    return new Values(rows.apply(targets), rows.apply(sources), rows.apply(own), table::evaluate);
  }

  /** Whether the coupling changes sign when the two nodes swap, which halves the work on a pair. */
  public boolean antisymmetric() {
    Values values = values(PROBES.length, 0);
    values.at.accept(PROBES);
    for (int i = 0; i < PROBES.length; i++) {
      for (int j = 0; j <= i; j++) {
        double sum = 0;
        double size = 0;
        for (int p = 0; p < sources.size(); p++) {
          sum +=
              values.targets[p][i] * values.sources[p][j]
                  + values.targets[p][j] * values.sources[p][i];
          size += Math.abs(values.targets[p][i] * values.sources[p][j]);
        }
        if (!(Math.abs(sum) <= 1e-14 * size)) {
          return false;
        }
      }
    }
    return true;
  }

  /** The force on one network, for one thread. */
  public Force on(Network network) {
    int nodes = network.rows();
    Values values = values(nodes, 0);
    return (state, drive, out) -> {
      values.at.accept(state);
      for (int i = 0; i < nodes; i++) {
        out[i] = values.force(network, i, drive, values);
      }
    };
  }

  NDArray force(NDArray state, NDArray network, NDArray drive) {
    Map<Factor, NDArray> known = new HashMap<>();
    NDArray transpose = network.transpose();
    List<NDArray> terms = new ArrayList<>();
    for (int p = 0; p < sources.size(); p++) {
      terms.add(
          targets.get(p).scale(sources.get(p).on(state, known).matMul(transpose), state, known));
    }
    List<NDArray> rates = own.size() > 1 ? drive.split(own.size(), 1) : List.of(drive);
    for (int k = 0; k < own.size(); k++) {
      terms.add(own.get(k).scale(rates.get(k), state, known));
    }
    return terms.stream().reduce(NDArray::add).orElseThrow();
  }
}
