package dev.edgewise.assess.graph;

import dev.edgewise.Quantiles;
import dev.edgewise.RandomStream;
import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.assess.posterior.EdgeTable;
import dev.edgewise.assess.posterior.Ranking;
import dev.edgewise.data.Readings;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The question "changes": one run less another, on the pairs of the nodes that they share.
 *
 * <p>Each posterior is its likelihood times a prior π of spike and slab. So the Bayes factor for
 * one common weight, against two that are independent, is ∫ p₁·p₂/π. The share of pairs that differ
 * is learnt from all of them.
 */
public final class Changes {
  public static final List<String> HEADER =
      List.of("source", "target", "difference", "lower", "upper", "prob_different", "found");
  private static final int DRAWS = 1000;

  /** No number of draws shows a chance to be nearer to 0 or 1 than this. */
  private static final double LEAST = 0.002;

  private static final Pair ABSENT = new Pair(0, "", "", "", 0, 0, 0, 0, 0, Double.NaN, Double.NaN);

  private Changes() {}

  /** Only with {@code trusted} is any change claimed. */
  public static GraphQuestion.Answer of(
      List<Pair> now, List<Pair> before, Set<String> nodes, boolean directed, boolean trusted) {
    Map<List<String>, Pair[]> pairs = new LinkedHashMap<>();
    for (int side = 0; side < 2; side++) {
      for (Pair pair : side == 0 ? now : before) {
        List<String> ends =
            directed
                ? List.of(pair.source(), pair.target())
                : Stream.of(pair.source(), pair.target()).sorted().toList();
        if (nodes.containsAll(ends) && !pair.source().equals(pair.target()) && pair.chance() > 0) {
          pairs.computeIfAbsent(ends, added -> new Pair[] {ABSENT, ABSENT})[side] = pair;
        }
      }
    }
    List<Pair[]> all = List.copyOf(pairs.values());
    double possible = nodes.size() * (nodes.size() - 1.0) / (directed ? 1 : 2);
    double[] chances = chances(all, possible);
    double threshold =
        EdgeTable.discoveryThreshold(Arrays.stream(chances), Thresholds.DISCOVERY_RATE);
    List<List<String>> ends = List.copyOf(pairs.keySet());

    List<List<Object>> rows = new ArrayList<>();
    List<String> found = new ArrayList<>();
    for (int n : Ranking.descending(IntStream.range(0, chances.length), pair -> chances[pair])) {
      RandomStream random = new RandomStream(0, "changes");
      Pair[] both = all.get(n);
      double[] drawn = Dense.draws(DRAWS, () -> draw(both[0], random) - draw(both[1], random));
      boolean claimed = trusted && chances[n] >= Math.max(0.5, threshold - 1e-9);
      rows.add(
          List.of(
              ends.get(n).get(0),
              ends.get(n).get(1),
              (float) Quantiles.median(drawn),
              (float) Quantiles.of(drawn, 0.05),
              (float) Quantiles.of(drawn, 0.95),
              (float) chances[n],
              claimed));
      if (claimed) {
        found.add(String.join(directed ? " to " : " and ", ends.get(n)));
      }
    }
    String sentence = "No edge differs by more than chance would make it.";
    if (!trusted) {
      sentence = "No change is claimed: that takes two trusted runs.";
    } else if (!found.isEmpty()) {
      String count = found.size() + (found.size() == 1 ? " edge differs: " : " edges differ: ");
      sentence = "At a false discovery rate of 5%, " + count + Readings.few(found) + ".";
    }
    return new GraphQuestion.Answer(rows, sentence);
  }

  private static double draw(Pair pair, RandomStream random) {
    return random.uniform() < pair.chance()
        ? pair.size() + Math.sqrt(pair.variance()) * random.gaussian()
        : 0;
  }

  private static double normal(double distance, double variance) {
    return Math.exp(-distance * distance / (2 * variance)) / Math.sqrt(2 * Math.PI * variance);
  }

  /** By pair, the chance that its two weights differ. */
  private static double[] chances(List<Pair[]> all, double possible) {
    List<Pair> both = all.stream().flatMap(Arrays::stream).toList();
    double edges = both.stream().mapToDouble(Pair::chance).sum();
    double density = Math.min(0.9, (edges + 1) / (2 * possible + 2));
    ToDoubleFunction<Pair> square =
        pair -> pair.chance() * (pair.size() * pair.size() + pair.variance());
    double slab = both.stream().mapToDouble(square).sum() / edges;
    double[] neither = new double[all.size()];
    double[] alike = new double[all.size()];
    for (int n = 0; n < alike.length; n++) {
      Pair one = all.get(n)[0];
      Pair other = all.get(n)[1];
      double there = Math.max(LEAST, one.chance()) * Math.max(LEAST, other.chance());
      // A weight that is never seen may still be as small as the other run's doubt.
      int widening = one.chance() > 0 && other.chance() > 0 ? 1 : 2;
      double doubt = widening * (one.variance() + other.variance());
      neither[n] = absence(one) * absence(other);
      double overlap = there * normal(one.size() - other.size(), doubt);
      alike[n] = neither[n] / (1 - density) + overlap / (density * normal(0, slab));
    }
    double share = 0.1;
    for (int round = 0; round < 50; round++) {
      double last = share;
      share =
          (Arrays.stream(alike).map(factor -> last / (last + (1 - last) * factor)).sum()
                  + last * (possible - alike.length) * (1 - density)
                  + 0.5)
              / (possible + 1);
    }
    double prior = share;
    return Dense.vector(
        alike.length, n -> (1 - neither[n]) * prior / (prior + (1 - prior) * alike[n]));
  }

  /** Where no draw lacks an edge, its standard score says how seldom one would. */
  private static double absence(Pair pair) {
    return pair.chance() < 1
        ? 1 - pair.chance()
        : Math.min(LEAST, Math.exp(-pair.size() * pair.size() / (2 * pair.variance())) / LEAST);
  }
}
