package dev.edgewise.assess.graph;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The question "modules". A draw gives each node's module, and last how far its modularity exceeds
 * that of a rewired copy.
 */
public record Modules(List<String> names) implements GraphQuestion {
  public static final List<String> HEADER = List.of("node", "module", "prob_member");
  private static final int CANDIDATES = 20;

  /** Modules are beyond chance if so many of the draws beat their copy by this margin. */
  private static final double SURE = 0.95;

  private static final double MARGIN = 0.02;

  @Override
  public long size() {
    return names.size() + 1L;
  }

  @Override
  public double[][] of(Network draw, RandomStream random) {
    Network links = Measures.sizes(draw).symmetrised();
    Partition own = Partition.of(links, random);
    return new double[][] {
      DoubleStream.concat(
              Arrays.stream(own.modules()).asDoubleStream(),
              DoubleStream.of(
                  own.modularity()
                      - Partition.of(Partition.rewired(links, random), random).modularity()))
          .toArray()
    };
  }

  /** By a module of one partition, and one of another: the nodes that they share. */
  private Map<Integer, Map<Integer, Integer>> shared(double[] one, double[] other) {
    Map<Integer, Map<Integer, Integer>> counts = new HashMap<>();
    IntStream.range(0, names.size())
        .forEach(
            i ->
                counts
                    .computeIfAbsent((int) one[i], added -> new HashMap<>())
                    .merge((int) other[i], 1, Integer::sum));
    return counts;
  }

  private double pairsTogether(double[] one, double[] other) {
    return shared(one, other).values().stream()
        .flatMap(row -> row.values().stream())
        .mapToDouble(count -> (double) count * count)
        .sum();
  }

  /**
   * Of some draws at even steps of the weight, the one that disagrees with the others on the fewest
   * pairs.
   */
  private double[] central(Draws draws) {
    double[] reached = draws.weights().clone();
    Arrays.parallelPrefix(reached, Double::sum);
    List<double[]> some =
        IntStream.range(0, CANDIDATES)
            .mapToObj(
                n ->
                    draws
                        .values()
                        .get(
                            IntStream.range(0, reached.length)
                                .filter(at -> reached[at] * CANDIDATES > n + 0.5)
                                .findFirst()
                                .orElse(0)))
            .toList();
    return Collections.min(
        some,
        Comparator.comparingDouble(
            one ->
                some.stream()
                    .mapToDouble(other -> pairsTogether(one, one) - 2 * pairsTogether(one, other))
                    .sum()));
  }

  /** Each module of each draw counts for the central one that it overlaps most. */
  @Override
  public Answer answer(int block, Draws draws) {
    double[] centre = central(draws);
    List<Map<Integer, Double>> chances =
        Stream.<Map<Integer, Double>>generate(HashMap::new).limit(names.size()).toList();
    double beyond = 0;
    for (int n = 0; n < draws.weights().length; n++) {
      double[] own = draws.values().get(n);
      Map<Integer, Integer> matches = new HashMap<>();
      shared(own, centre)
          .forEach(
              (module, counts) ->
                  matches.put(
                      module,
                      Collections.max(counts.entrySet(), Map.Entry.comparingByValue()).getKey()));
      for (int i = 0; i < names.size(); i++) {
        chances
            .get(i)
            .merge(matches.getOrDefault((int) own[i], 0), draws.weights()[n], Double::sum);
      }
      beyond += own[names.size()] > MARGIN ? draws.weights()[n] : 0;
    }
    Map<Integer, Integer> numbers = new HashMap<>();
    List<List<Object>> rows =
        IntStream.range(0, names.size())
            .mapToObj(
                i -> {
                  Map.Entry<Integer, Double> best =
                      Collections.max(chances.get(i).entrySet(), Map.Entry.comparingByValue());
                  return List.<Object>of(
                      names.get(i),
                      numbers.computeIfAbsent(best.getKey(), added -> numbers.size() + 1),
                      best.getValue().floatValue());
                })
            .toList();
    return new Answer(
        rows,
        beyond >= SURE
            ? "The nodes fall into "
                + numbers.size()
                + " modules, more clearly than those of a random network would."
            : "There are no modules beyond chance: a random network with the same degrees would"
                + " split as well.",
        beyond >= SURE);
  }
}
