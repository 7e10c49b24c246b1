package dev.edgewise.targets.hawkes;

import dev.edgewise.model.Hawkes;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The terms of one node's rate, as columns over its events. Each has a unit in which a coefficient
 * of one is large.
 */
public final class HawkesRate {
  /** Below this share of the mean rate, a term at an event is taken for nil. */
  private static final double FAINT = 1e-6;

  /** The most events of the crowd that are kept for each of the target's own. */
  private static final int CROWD_SHARE = 10;

  /**
   * A term at the target's events, in units of its mean rate.
   *
   * @param area its integral over the times at which the target could have had an event
   */
  public record Column(float[] values, double area) {
    /** Less some share of another. */
    public Column less(double share, Column other) {
      float[] left = values.clone();
      IntStream.range(0, left.length).forEach(n -> left[n] -= (float) (share * other.values[n]));
      return new Column(left, area - share * other.area);
    }
  }

  final EventTimes events;
  final int node;
  private final double dead;
  private final double[] own;
  private final double[] all;

  public HawkesRate(EventTimes events, int node, double dead) {
    this.events = events;
    this.node = node;
    this.dead = dead;
    own = events.of(node);
    all = Arrays.copyOf(own, own.length + 1);
    all[own.length] = events.span();
  }

  public int size() {
    return own.length;
  }

  public double rate() {
    return events.rate(node);
  }

  /** What a coefficient of one is worth: of the background a rate, and of an edge a weight. */
  public double unit(Hawkes.Term term) {
    double[] level = term.kind() == Hawkes.Kind.EDGE ? events.level(term.source()) : null;
    if (level != null) {
      DoubleSummaryStatistics range = Arrays.stream(level).summaryStatistics();
      return range.getMax() > range.getMin() ? rate() / (range.getMax() - range.getMin()) : 0;
    }
    return switch (term.kind()) {
      case CONSTANT -> rate();
      case EDGE -> 1;
      case SLOW -> Math.min(1, (double) own.length / events.of(term.source()).length);
      case CROWD -> own.length / Math.ceil((double) crowdSize() / crowdStride());
    };
  }

  private int crowdSize() {
    return Math.max(1, events.times.length - own.length);
  }

  private int crowdStride() {
    return 1 + crowdSize() / (CROWD_SHARE * Math.max(1, own.length));
  }

  private double[] crowd() {
    double[] kept = new double[crowdSize() / crowdStride() + 1];
    int count = 0;
    int stride = crowdStride();
    for (int n = 0, seen = 0; n < events.times.length; n++) {
      if (events.nodes[n] != node && seen++ % stride == 0) {
        kept[count++] = events.times[n];
      }
    }
    return Arrays.copyOf(kept, count);
  }

  /** What gives a term at any times. */
  public Function<double[], Course> course(Hawkes.Term term) {
    double unit = unit(term);
    double[] level = term.kind() == Hawkes.Kind.EDGE ? events.level(term.source()) : null;
    double[] source = term.kind() == Hawkes.Kind.CROWD ? crowd() : events.of(term.source());
    if (term.kind() == Hawkes.Kind.CONSTANT) {
      return at -> Course.constant(at).times(unit);
    } else if (level != null) {
      double least = Arrays.stream(level).min().orElse(0);
      return at -> Course.ofLevel(events, level, least, at).times(unit);
    }
    boolean centred = term.kind() != Hawkes.Kind.EDGE;
    return at ->
        Course.ofEvents(events, source, term.delay(), term.scale(), centred, at).times(unit);
  }

  public Column column(Hawkes.Term term) {
    return column(course(term));
  }

  /** An edge whose source was moved some share of the way round the axis. */
  public Column shifted(Hawkes.Term term, double share) {
    double[] moved = events.rotated(term.source(), share);
    return column(at -> Course.ofEvents(events, moved, term.delay(), term.scale(), false, at));
  }

  /** An edge less its mean, so that it can grow while the background makes room. */
  Column centred(Hawkes.Term term) {
    double[] source = events.of(term.source());
    return column(at -> Course.ofEvents(events, source, term.delay(), term.scale(), true, at));
  }

  private Column column(Function<double[], Course> term) {
    Course course = term.apply(all);
    double area = course.areas()[own.length];
    if (dead > 0) {
      double[] woken = term.apply(woken()).areas();
      area -= Dense.sum(own.length, n -> woken[n] - course.areas()[n]);
    }
    float[] values = new float[own.length];
    double rate = rate();
    for (int n = 0; n < values.length; n++) {
      double share = course.values()[n] / rate;
      values[n] = Math.abs(share) < FAINT ? 0 : (float) share;
    }
    return new Column(values, area);
  }

  /** When the silence after each event ends. */
  private double[] woken() {
    return Dense.vector(own.length, n -> Math.min(own[n] + dead, all[n + 1]));
  }

  /**
   * The events that some terms expect between each two of some times, given what happened before
   * each moment.
   */
  public double[] expected(List<Hawkes.Term> terms, double[] coefficients, double[] edges) {
    double[] expected = new double[edges.length - 1];
    double[] woken = dead > 0 ? woken() : new double[0];
    for (int k : Indices.where(coefficients.length, l -> coefficients[l] != 0)) {
      Function<double[], Course> term = course(terms.get(k));
      double[] areas = term.apply(edges).areas();
      Arrays.setAll(expected, b -> expected[b] + coefficients[k] * (areas[b + 1] - areas[b]));
      double[] from = dead > 0 ? term.apply(own).areas() : woken;
      double[] to = dead > 0 ? term.apply(woken).areas() : woken;
      for (int n = 0; n < woken.length; n++) {
        expected[bin(edges, own[n] + dead / 2)] -= coefficients[k] * (to[n] - from[n]);
      }
    }
    return expected;
  }

  /** The interval between some times that holds another. */
  public static int bin(double[] edges, double time) {
    int found = Arrays.binarySearch(edges, time);
    return Math.max(0, Math.min(edges.length - 2, found < 0 ? -found - 2 : found));
  }
}
