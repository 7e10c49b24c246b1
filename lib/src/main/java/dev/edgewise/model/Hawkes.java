package dev.edgewise.model;

import ai.djl.ndarray.NDArray;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.numerics.Indices;
import java.io.Serializable;
import java.util.List;

/**
 * Events at exact times. A node's rate is
 *
 * <pre>λᵢ(t) = backgroundᵢ + slow changes + Σⱼ aᵢⱼ·Σ responseᵢⱼ(t − each event of j)</pre>
 *
 * <p>or zero if that is negative. A response is nil for a delay, then fades exponentially, and has
 * an area of one. So a weight is the number of events that one event causes.
 *
 * @param targets what was learnt of each node; none before a recording is prepared
 * @param scale the time in which a usual response fades by a factor of e
 */
public record Hawkes(List<Target> targets, double delay, double scale) implements Dynamics {
  /** The largest size of a weight. */
  public static final double LARGEST = 5;

  public static final int MOST_NODES = 1000;

  /** The share of recordings in which an inhibition may be seen where there is none. */
  private static final double CHANCE = 0.05;

  /** What a term of a rate follows. */
  public enum Kind {
    /** Nothing: it is the background. */
    CONSTANT,
    /** A source's events, or an input's level. */
    EDGE,
    /**
     * How far a source's recent rate is from its mean. It stands for whatever changes both rates,
     * and is no edge.
     */
    SLOW,
    /** The same for all other nodes together. */
    CROWD
  }

  /**
   * One term of a rate.
   *
   * @param start its coefficient in a quick fit
   * @param gain the log likelihood that it adds there, or would add
   * @param lowest the coefficient at which it silences its target
   */
  public record Term(
      Kind kind, int source, double delay, double scale, double start, double gain, double lowest)
      implements Serializable {
    private boolean silences(int target, double bar) {
      return kind == Kind.EDGE
          && source != target
          && lowest < 0
          && start < lowest / 2
          && gain > bar;
    }
  }

  /**
   * A node's terms, with the background first, and the time for which it is silent after each of
   * its events.
   */
  public record Target(List<Term> terms, double dead) implements Serializable {}

  public Hawkes() {
    this(List.of(), 0, 0);
  }

  /**
   * The nodes that some inhibition nearly silences. A rate stops at zero, which the likelihood does
   * not allow for. It must gain more than chance would among so many pairs.
   */
  public int[] silenced() {
    double bar = Math.log(Math.pow(targets.size(), 2) / CHANCE);
    return Indices.where(
        targets.size(), i -> targets.get(i).terms.stream().anyMatch(term -> term.silences(i, bar)));
  }

  @Override
  public String name() {
    return "hawkes";
  }

  @Override
  public boolean signed() {
    return true;
  }

  @Override
  public boolean selfLoops() {
    return true;
  }

  /** The expected rates, if the states are the rates of the sources. */
  @Override
  public NDArray force(NDArray state, NDArray network, NDArray drive) {
    return state.matMul(network.transpose()).add(drive);
  }
}
