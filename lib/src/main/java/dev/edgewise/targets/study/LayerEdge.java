package dev.edgewise.targets.study;

import dev.edgewise.data.Layers;
import dev.edgewise.infer.Checkpoint;
import java.io.IOException;
import java.util.List;

/** The state of one edge. The two ends of an undirected edge share it. */
public final class LayerEdge {
  final boolean certain;
  boolean present;
  double tilt;

  /** The logarithms of the deviations between subjects, and between a subject's conditions. */
  final double[] spreads = new double[2];

  /** By condition: whether it has a difference from the baseline, and that difference. */
  final boolean[] differs;

  final double[] differences;
  double baseline;
  final double[] weights;

  /** Its log odds and its log Bayes factor at the last visit. */
  double odds;

  double evidence;

  LayerEdge(boolean certain, Layers layers) {
    this.certain = certain;
    present = certain;
    differs = new boolean[layers.conditions().size()];
    differences = new double[differs.length];
    weights = new double[layers.count()];
  }

  public boolean present() {
    return present;
  }

  /** The population's weight under a condition. */
  public double mean(int condition) {
    return baseline + differences[condition];
  }

  /** By layer. The array is shared. */
  public double[] weights() {
    return weights;
  }

  /** The deviation of the weight between subjects under one condition. */
  public double spread(Layers layers) {
    return Math.sqrt(variance(0, layers) + variance(1, layers));
  }

  public double odds() {
    return odds;
  }

  public double evidence() {
    return evidence;
  }

  /** Of one of the {@link #spreads}; zero if the study has no such thing. */
  double variance(int level, Layers layers) {
    return level < LayerPrior.levels(layers) ? Math.exp(2 * spreads[level]) : 0;
  }

  void exchange(Checkpoint state) throws IOException {
    present = state.exchange(present);
    for (int c = 0; c < differs.length; c++) {
      differs[c] = state.exchange(differs[c]);
    }
    state.exchange(List.of(spreads, weights));
  }
}
