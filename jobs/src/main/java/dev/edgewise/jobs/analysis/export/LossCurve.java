package dev.edgewise.jobs.analysis.export;

import dev.edgewise.jobs.store.LossRow;
import dev.edgewise.numerics.Dense;
import java.io.Serializable;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** One chain's loss, as the report shows it. */
public record LossCurve(int chain, long[] steps, double[] losses) implements Serializable {
  private static final int CHAINS = 8;
  private static final int POINTS = 200;

  public static boolean shown(int chain) {
    return chain < CHAINS;
  }

  /** The losses of a group's chains. A chain's blocks each record their share of a step's loss. */
  public static final class Sums {
    private final SortedMap<Integer, SortedMap<Long, Double>> chains = new TreeMap<>();

    public void add(int chain, LossRow row) {
      chains
          .computeIfAbsent(chain, added -> new TreeMap<>())
          .merge(row.step(), row.loss(), Double::sum);
    }

    public List<LossCurve> curves() {
      return chains.entrySet().stream().map(chain -> of(chain.getKey(), chain.getValue())).toList();
    }
  }

  private static LossCurve of(int chain, SortedMap<Long, Double> sums) {
    List<Long> steps = List.copyOf(sums.keySet());
    int stride = (steps.size() + POINTS - 1) / POINTS;
    long[] kept =
        IntStream.iterate(0, n -> n < steps.size(), n -> n + stride)
            .mapToLong(steps::get)
            .toArray();
    return new LossCurve(
        chain, kept, Dense.vector(kept.length, n -> sums.getOrDefault(kept[n], 0.0)));
  }
}
