package dev.edgewise.assess.confidence;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import java.util.Collection;
import java.util.List;

/** A recording and what the sampler made of it, as the evidence needs them. */
public interface Findings {
  /**
   * What the sampler says of one edge.
   *
   * @param odds the log odds of its presence, which go on rising among edges that are certain
   * @param evidence its log Bayes factor, or its squared standard score
   * @param size its mean weight in standard units
   * @param lag the delay that explains most; 1 where the model has none
   */
  record Edge(
      double probability, double odds, double evidence, double size, int lag, boolean standsOut) {
    /** One that no sample holds. */
    public static final Edge ABSENT = new Edge(0, -7, 0, 0, 1, false);

    boolean withinAStep() {
      return lag == 0 && probability > 0.5;
    }
  }

  int nodes();

  boolean directed();

  boolean allows(int target, int source);

  /**
   * A node's states through all series, with no gaps; empty if they are phases, which regressions
   * on states say nothing of.
   */
  double[] column(int node);

  Timeline timeline();

  /**
   * By transition: the cycles, the shared course and the hidden drivers that are to be taken out.
   */
  Collection<double[]> covariates();

  /** The sources of a target that the sampler has considered. */
  int[] sources(int target);

  /** As if nothing were known of the pair. */
  Edge edge(int target, int source);

  /** What is known of the pair adds to the log odds of an edge. */
  double tilt(int target, int source);

  /** Of events at exact times, in place of the columns: numbers on each ordered pair. Else none. */
  List<Network.Entries> pairNumbers();

  /** The evidence that hardly any source reaches once it is shifted in time. */
  double chanceEvidence();

  /**
   * Numbers on the whole fit: its model, what it chose, and its checks. They are always as many.
   */
  double[] circumstances();
}
