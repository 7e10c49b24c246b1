package dev.edgewise.assess.graph;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
    double chance = Partition.of(Partition.rewired(links, random), random).modularity();
    int size = own.modules().length;
    return new double[][] {
      Dense.vector(size + 1, i -> i < size ? own.modules()[i] : own.modularity() - chance)
    };
  }

  /** By a module of one partition, and one of another: the nodes that they share. */
  private Map<Integer, Map<Integer, Integer>> shared(double[] one, double[] other) {
    Map<Integer, Map<Integer, Integer>> counts = new HashMap<>();
    for (int i = 0; i < names.size(); i++) {
      counts
          .computeIfAbsent((int) one[i], added -> new HashMap<>())
          .merge((int) other[i], 1, Integer::sum);
    }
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
    List<double[]> some = new ArrayList<>();
    for (int n = 0; n < CANDIDATES; n++) {
      double place = n + 0.5;
      IntStream beyond =
          IntStream.range(0, reached.length).filter(at -> reached[at] * CANDIDATES > place);
      some.add(draws.values().get(beyond.findFirst().orElse(0)));
    }
    return Collections.min(some, Comparator.comparingDouble(one -> disagreement(one, some)));
  }

  private double disagreement(double[] one, List<double[]> others) {
    double own = pairsTogether(one, one);
    return others.stream().mapToDouble(other -> own - 2 * pairsTogether(one, other)).sum();
  }

  private static <T extends Comparable<T>> Map.Entry<Integer, T> largest(Map<Integer, T> byModule) {
    return Collections.max(byModule.entrySet(), Map.Entry.comparingByValue());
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
      double weight = draws.weights()[n];
      Map<Integer, Integer> matches = new HashMap<>();
      shared(own, centre)
          .forEach((module, counts) -> matches.put(module, largest(counts).getKey()));
      for (int i = 0; i < names.size(); i++) {
        chances.get(i).merge(matches.getOrDefault((int) own[i], 0), weight, Double::sum);
      }
      beyond += own[names.size()] > MARGIN ? weight : 0;
    }
    Map<Integer, Integer> numbers = new HashMap<>();
    List<List<Object>> rows = new ArrayList<>();
    for (int i = 0; i < names.size(); i++) {
      Map.Entry<Integer, Double> best = largest(chances.get(i));
      int number = numbers.computeIfAbsent(best.getKey(), added -> numbers.size() + 1);
      rows.add(List.of(names.get(i), number, best.getValue().floatValue()));
    }
    String sentence =
        beyond >= SURE
            ? "The nodes fall into %s modules, more clearly than those of a random network would."
                .formatted(numbers.size())
            : "There are no modules beyond chance: a random network with the same degrees would"
                + " split as well.";
    return new Answer(rows, sentence, beyond >= SURE);
  }
}
