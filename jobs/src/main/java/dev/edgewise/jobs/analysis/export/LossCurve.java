package dev.edgewise.jobs.analysis.export;

import dev.edgewise.jobs.store.LossRow;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** One chain's loss, as the report shows it. */
public record LossCurve(int chain, long[] steps, double[] losses) implements Serializable {
  private static final int CHAINS = 8;
  private static final int POINTS = 200;

  public static boolean shown(int chain) {
    return chain < CHAINS;
  }

  static List<LossCurve> of(List<LossRow> rows) {
    return rows.stream()
        .collect(Collectors.groupingBy(LossRow::chain, TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .limit(CHAINS)
        .map(LossCurve::ofChain)
        .toList();
  }

  /** The blocks of a chain each record their share of a step's loss. */
  private static LossCurve ofChain(List<LossRow> rows) {
    SortedMap<Long, Double> sums = new TreeMap<>();
    rows.forEach(row -> sums.merge(row.step(), row.loss(), Double::sum));
    List<Long> steps = List.copyOf(sums.keySet());
    int stride = (steps.size() + POINTS - 1) / POINTS;
    long[] kept =
        IntStream.range(0, steps.size())
            .filter(n -> n % stride == 0)
            .mapToLong(steps::get)
            .toArray();
    return new LossCurve(
        rows.get(0).chain(),
        kept,
        Arrays.stream(kept).mapToDouble(step -> sums.getOrDefault(step, 0.0)).toArray());
  }
}
