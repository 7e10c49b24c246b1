package dev.edgewise.targets.hawkes;

import dev.edgewise.model.Hawkes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A quick sparse fit of one node's rate, a term at a time. */
final class QuickTarget {
  /** The log likelihood that a term must gain. */
  private static final double PRICE = 4.5;

  /**
   * A term can take away this many times the background at its peak. Beyond that the rate is nil,
   * and the likelihood would be wrong.
   */
  private static final double DEEPEST = 1.5;

  /**
   * The scales of the slow terms, in those of a usual response: a source's, and the first and the
   * ratio of the target's own and the crowd's.
   */
  private static final double SOURCE_SCALE = 8;

  private static final double SCALE_RATIO = 4;

  /** The slowest term still fades this many times in a series. */
  private static final double FADES = 10;

  private static final int MOST_SCALES = 7;

  /** From so many nodes on, a response to all of them alike is taken for a common input. */
  private static final int FEWEST_OF_CROWD = 10;

  /** In which an edge and its source's slow term are fitted to each other. */
  private static final int TURNS = 6;

  private final HawkesRate target;
  private final double dead;
  private final Intensity intensity;
  private final List<Hawkes.Term> terms = new ArrayList<>();
  private final List<HawkesRate.Column> columns = new ArrayList<>();
  private final double[] values;
  private final double[] gains;

  /** The sources come in the order in which they are to be tried. */
  QuickTarget(EventTimes events, int node, int[] sources, double tick, double delay, double scale) {
    dead = events.dead(node, tick);
    target = new HawkesRate(events, node, dead);
    intensity = new Intensity(target);
    terms.add(term(Hawkes.Kind.CONSTANT, node, 0, 0));
    Arrays.stream(sources).forEach(j -> terms.add(term(Hawkes.Kind.EDGE, j, delay, scale)));
    if (events.nodeCount() >= FEWEST_OF_CROWD) {
      terms.add(term(Hawkes.Kind.CROWD, node, tick / 2, scale));
    }
    double slowest = events.span() / (events.starts.length - 1) / FADES;
    DoubleStream.of(SCALE_RATIO, SCALE_RATIO * SCALE_RATIO)
        .map(ratio -> scale / ratio)
        .filter(fast -> fast > tick / 2)
        .forEach(fast -> terms.add(term(Hawkes.Kind.SLOW, node, tick / 2, fast)));
    double slow = SCALE_RATIO * scale;
    for (int n = 0; n < MOST_SCALES && slow < slowest; n++, slow *= SCALE_RATIO) {
      terms.add(term(Hawkes.Kind.CROWD, node, tick / 2, slow));
      terms.add(term(Hawkes.Kind.SLOW, node, tick / 2, slow));
    }
    Arrays.stream(sources)
        .filter(j -> j != node && events.level(j) == null)
        .forEach(j -> terms.add(term(Hawkes.Kind.SLOW, j, tick / 2, SOURCE_SCALE * scale)));
    terms.forEach(term -> columns.add(target.column(term)));
    values = new double[terms.size()];
    gains = new double[values.length];
    move(0, 1);
  }

  private static Hawkes.Term term(Hawkes.Kind kind, int source, double delay, double scale) {
    return new Hawkes.Term(kind, source, delay, scale, 0, 0, 0);
  }

  private void move(int k, double value) {
    intensity.add(columns.get(k), value - values[k]);
    values[k] = value;
  }

  private double lowest(int k) {
    Hawkes.Term term = terms.get(k);
    return k == 0
        ? 0
        : term.kind() == Hawkes.Kind.EDGE && target.events.level(term.source()) != null
            ? -1
            : Math.max(-1, -DEEPEST * values[0] * target.rate() * term.scale() / target.unit(term));
  }

  void climb(int passes) {
    for (int pass = 0; pass < passes; pass++) {
      for (int k = 1; k < values.length; k++) {
        double highest = terms.get(k).kind() == Hawkes.Kind.EDGE ? Hawkes.LARGEST : 1;
        Intensity.Peak peak =
            intensity.peak(columns.get(k), values[k], values[k], lowest(k), highest);
        gains[k] = peak.gain();
        if (values[k] != 0 || peak.gain() > PRICE) {
          move(k, peak.gain() > PRICE ? peak.value() : 0);
          move(0, intensity.peak(columns.get(0), values[0], values[0], 0, Hawkes.LARGEST).value());
        }
      }
    }
  }

  /** The places of the edges from other nodes' events that gain at least so much. */
  int[] clear(double gain) {
    return IntStream.range(0, values.length)
        .filter(k -> terms.get(k).kind() == Hawkes.Kind.EDGE && values[k] != 0 && gains[k] > gain)
        .filter(k -> target.events.level(source(k)) == null)
        .toArray();
  }

  int source(int k) {
    return terms.get(k).source();
  }

  /**
   * What an edge would gain with another response, beside its source's slow term. That follows a
   * response that is to be the {@code usual} one.
   */
  double gainWith(int k, double delay, double scale, boolean usual) {
    int slow =
        IntStream.range(0, values.length)
            .filter(l -> terms.get(l).kind() == Hawkes.Kind.SLOW && source(l) == source(k))
            .max()
            .orElseThrow();
    HawkesRate.Column edge = target.centred(term(Hawkes.Kind.EDGE, source(k), delay, scale));
    HawkesRate.Column beside =
        usual
            ? target.column(
                term(Hawkes.Kind.SLOW, source(k), terms.get(slow).delay(), SOURCE_SCALE * scale))
            : columns.get(slow);
    double lowest = lowest(k) * scale / terms.get(k).scale();
    Intensity trial = intensity.copy();
    trial.add(columns.get(k), -values[k]);
    trial.add(columns.get(0), values[k] * target.events.rate(source(k)) / target.rate());
    trial.add(columns.get(slow), -values[slow]);
    Intensity.Peak alone = trial.peak(edge, 0, values[k], lowest, Hawkes.LARGEST);
    double gain = alone.gain();
    double[] now = {alone.value(), 0};
    trial.add(edge, now[0]);
    for (int turn = 1; turn <= TURNS; turn++) {
      int at = turn % 2;
      HawkesRate.Column column = at == 0 ? edge : beside;
      double low = at == 0 ? lowest : lowest(slow);
      double high = at == 0 ? Hawkes.LARGEST : 1;
      double next = trial.peak(column, now[at], now[at], low, high).value();
      gain += trial.gain(column, 0, next - now[at]);
      trial.add(column, next - now[at]);
      now[at] = next;
    }
    return Math.max(alone.gain(), gain - PRICE);
  }

  void reshape(int k, double delay, double scale) {
    double value = values[k];
    move(k, 0);
    terms.set(k, term(Hawkes.Kind.EDGE, terms.get(k).source(), delay, scale));
    columns.set(k, target.column(terms.get(k)));
    move(k, Math.max(lowest(k), value));
  }

  Hawkes.Target fitted() {
    List<Hawkes.Term> fitted = new ArrayList<>();
    for (int k = 0; k < values.length; k++) {
      Hawkes.Term term = terms.get(k);
      double lowest = Math.min(values[k], lowest(k));
      fitted.add(
          new Hawkes.Term(
              term.kind(), term.source(), term.delay(), term.scale(), values[k], gains[k], lowest));
    }
    return new Hawkes.Target(List.copyOf(fitted), dead);
  }
}
