package dev.edgewise.targets.hawkes;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Hawkes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Learns the time scales of a recording of events: one response for all edges, and one of its own
 * for an edge that clearly wants it.
 */
public final class ResponseSearch {
  /**
   * Up to this many sources times events, every source is a candidate. Beyond it each target keeps
   * its best few.
   */
  private static final double ALL_SOURCES = 1e7;

  private static final int SCREENED = 24;

  /**
   * The usual response is fitted to so many targets, and to their edges that gain this much log
   * likelihood.
   */
  private static final int TARGETS = 24;

  private static final double CLEAR = 12;

  /** The standard score by which such an edge must stand out from most pairs. */
  private static final double STANDING = 3;

  /**
   * What an edge's own response must gain over the usual one: in all, and as a share of its gain.
   */
  private static final double OWN_PRICE = 7;

  private static final double OWN_SHARE = 0.01;
  private static final int PASSES = 4;

  private final Problem problem;
  private final EventTimes events;
  private final double tick;
  private final Correlogram correlogram;

  private ResponseSearch(Problem problem) {
    this.problem = problem;
    events = new EventTimes(problem.data());
    tick = events.tick();
    correlogram = Correlogram.wide(events, tick);
  }

  public static Hawkes of(Problem problem) {
    return new ResponseSearch(problem).run();
  }

  private Hawkes run() {
    int[] responding =
        IntStream.range(0, problem.rows())
            .filter(i -> events.of(i).length > 0)
            .filter(i -> Arrays.stream(problem.candidates(i)).anyMatch(j -> j != i))
            .toArray();
    double[] usual = Arrays.copyOf(correlogram.usualResponse(), 2);
    int count = Math.min(TARGETS, responding.length);
    for (int round = 0; round < 2; round++) {
      double[] now = usual;

      Network.Entries standing = correlogram.standing(now[0], now[1], false);
      Network.Entries oneSided = correlogram.standing(now[0], now[1], true);
      List<DoubleBinaryOperator> edges = new ArrayList<>();
      for (int n = 0; n < count; n++) {
        int i = responding[n * responding.length / count];
        QuickTarget fit = climbed(i, now);
        for (int k : fit.clear(CLEAR)) {
          int j = fit.source(k);
          boolean standsOut = j != i && Math.max(standing.get(i, j), oneSided.get(i, j)) > STANDING;
          if (standsOut && edges.size() < TARGETS / 2) {
            edges.add((delay, scale) -> fit.gainWith(k, delay, scale, true));
          }
        }
      }
      DoubleBinaryOperator gain =
          (delay, scale) ->
              edges.stream().mapToDouble(edge -> edge.applyAsDouble(delay, scale)).sum();
      // From too short a start the slow terms may take over, so a longer one is tried too.
      double[] longer = {onTheClock(0), 1.5 * (now[0] + now[1])};
      usual =
          (round == 0 && !edges.isEmpty() ? Stream.of(now, longer) : Stream.<double[]>of(now))
              .map(start -> best(start, gain))
              .max(Comparator.comparingDouble(end -> gain.applyAsDouble(end[0], end[1])))
              .orElseThrow();
    }
    List<Hawkes.Target> targets = new ArrayList<>();
    for (int i = 0; i < problem.rows(); i++) {
      targets.add(
          Arrays.binarySearch(responding, i) < 0
              ? new Hawkes.Target(List.of(), 0)
              : fitted(i, usual));
    }
    return new Hawkes(targets, usual[0], usual[1]);
  }

  private QuickTarget climbed(int node, double[] response) {
    Network.Entries scores = correlogram.scores(response[0], response[1]);
    ToDoubleFunction<Integer> promise =
        j ->
            j == node || events.level(j) != null ? Double.MAX_VALUE : Math.abs(scores.get(node, j));
    int[] sources =
        Arrays.stream(problem.candidates(node))
            .boxed()
            .sorted(Comparator.comparingDouble(promise).reversed())
            .limit((long) Math.max(SCREENED, ALL_SOURCES / events.times.length))
            .mapToInt(j -> j)
            .toArray();
    QuickTarget fit = new QuickTarget(events, node, sources, tick, response[0], response[1]);
    fit.climb(PASSES);
    return fit;
  }

  private Hawkes.Target fitted(int node, double[] usual) {
    QuickTarget fit = climbed(node, usual);
    for (int k : fit.clear(CLEAR)) {
      if (fit.source(k) == node) {
        continue;
      }
      double plain = fit.gainWith(k, usual[0], usual[1], false);
      double[] own = best(usual, (delay, scale) -> fit.gainWith(k, delay, scale, false));
      if (fit.gainWith(k, own[0], own[1], false) > plain + OWN_PRICE + OWN_SHARE * plain) {
        fit.reshape(k, own[0], own[1]);
      }
    }
    fit.climb(PASSES);
    return fit.fitted();
  }

  /**
   * The delay and the scale that gain most, by steps that halve. A later delay may keep the
   * response's mean lag.
   */
  private double[] best(double[] from, DoubleBinaryOperator gain) {
    double[] best = from;
    double most = gain.applyAsDouble(best[0], best[1]);
    for (double stride = 0.5; stride > 0.02; stride /= 2) {
      for (int sign = 1, moves = 0; sign >= -1 && moves < 2 * PASSES; sign -= 2) {
        for (int way = 0; way < 3; way++) {
          double delay = onTheClock(best[0] + (way == 0 ? 0 : sign * stride * best[1]));
          double scale =
              way == 0
                  ? best[1] * Math.exp(sign * stride)
                  : way == 1 ? best[1] : best[1] + best[0] - delay;
          double other =
              (delay == best[0] && scale == best[1])
                      || scale < Math.max(tick / 2, from[1] / 8)
                      || scale > 4 * from[1]
                  ? most
                  : gain.applyAsDouble(delay, scale);
          if (other > most + 0.05 && moves++ < 2 * PASSES) {
            best = new double[] {delay, scale};
            most = other;
            way--;
          }
        }
      }
    }
    return best;
  }

  /**
   * Under a clock that rounds, a delay lies halfway between two ticks, where a response's ticks add
   * up to its area.
   */
  private double onTheClock(double delay) {
    return tick == 0 ? Math.max(0, delay) : tick * (Math.max(0, Math.floor(delay / tick)) + 0.5);
  }
}
