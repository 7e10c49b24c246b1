package dev.edgewise.jobs.read.time;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Series;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Puts an empty row wherever a regular clock shows that one was lost. A model in discrete time must
 * take two steps there, and not one long one.
 */
public final class LostRows {
  /** How far from a whole number of ticks a step may be. */
  private static final double TOLERANCE = 0.02;

  /** The share of the steps that must be whole numbers of ticks, and the share that must be one. */
  private static final double REGULAR = 0.95;

  private static final double SINGLE = 0.25;

  private LostRows() {}

  public static List<Series> restored(List<Series> all) {
    double[] steps =
        all.stream()
            .flatMapToDouble(s -> IntStream.range(0, s.length() - 1).mapToDouble(s::step))
            .toArray();
    double tick = Quantiles.of(steps, SINGLE);
    boolean regular =
        Arrays.stream(steps).filter(step -> ticks(step, tick) > 0).count()
            >= REGULAR * steps.length;
    // A series with no step of one tick has a clock of its own.
    Predicate<Series> ticking =
        s -> IntStream.range(0, s.length() - 1).anyMatch(t -> ticks(s.step(t), tick) == 1);
    return all.stream().map(s -> regular && ticking.test(s) ? restored(s, tick) : s).toList();
  }

  /** Zero unless a step is a whole number of them. */
  private static int ticks(double step, double tick) {
    return Math.abs(step / tick - Math.rint(step / tick)) < TOLERANCE
        ? (int) Math.rint(step / tick)
        : 0;
  }

  private static Series restored(Series series, double tick) {
    IntUnaryOperator copies =
        t -> t == series.length() - 1 ? 1 : Math.max(1, ticks(series.step(t), tick));
    int[] rows =
        IntStream.range(0, series.length())
            .flatMap(t -> IntStream.generate(() -> t).limit(copies.applyAsInt(t)))
            .toArray();
    Series whole = series.rows(rows);
    for (int n = 1; n < rows.length; n++) {
      if (rows[n] == rows[n - 1]) {
        whole.times()[n] = whole.times()[n - 1] + series.step(rows[n]) / copies.applyAsInt(rows[n]);
        whole.states()[n] = Arrays.stream(whole.states()[n]).map(x -> Double.NaN).toArray();
      }
    }
    return whole;
  }
}
