package dev.edgewise.model;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Distribution;
import dev.edgewise.model.likelihood.Scatter;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Nodes that are susceptible (0), infected (1) or removed (2). A susceptible node is infected with
 * probability 1 − (1 − ε)·Πⱼ(1 − aᵢⱼ), over the infected j. Recoveries say nothing of the network,
 * so it does not matter whether they lead to 0 or to 2.
 */
record Epidemic() implements Events {
  /** A certain infection would have an infinite coefficient. */
  private static final double SUREST = 1 - 1e-6;

  private static final Map<String, Double> WORDS =
      Map.ofEntries(
          Map.entry("true", 1.0),
          Map.entry("false", 0.0),
          Map.entry("s", 0.0),
          Map.entry("i", 1.0),
          Map.entry("r", 2.0),
          Map.entry("susceptible", 0.0),
          Map.entry("infected", 1.0),
          Map.entry("recovered", 2.0));

  @Override
  public String name() {
    return "epidemic";
  }

  @Override
  public Scatter scatter() {
    return Scatter.HAZARD;
  }

  @Override
  public double source(double state) {
    return state == 1 ? 1 : 0;
  }

  @Override
  public double outcome(double state, double next) {
    return state != 0 ? Double.NaN : source(next);
  }

  @Override
  public @Nullable String refusal(double state, boolean minusOne) {
    return state == 0 || state == 1 || state == 2 ? null : "S, I or R, or 0, 1 or 2";
  }

  /** An event is an infection, which lasts. */
  @Override
  public double binned(double before, int events) {
    return events > 0 ? 1 : before;
  }

  @Override
  public Map<String, Double> words() {
    return WORDS;
  }

  @Override
  public double link(double weight) {
    return -Math.log1p(-Math.min(SUREST, weight));
  }

  @Override
  public NDArray link(NDArray weights) {
    return weights.minimum(SUREST).neg().add(1).log().neg();
  }

  @Override
  public double weight(double coefficient) {
    return -Math.expm1(-coefficient);
  }

  @Override
  public boolean sharedBaseline() {
    return true;
  }

  @Override
  public List<String> rateNames() {
    return List.of("epsilon", "recovery");
  }

  /**
   * A node's recovery rate is the share of its infected steps that end the infection, under
   * Jeffreys' prior.
   */
  @Override
  public OwnNumbers rates(Dataset data, int node) {
    var ends = afterInfected(data, node).map(next -> 1 - source(next)).summaryStatistics();
    double lasting = 0.5 + (double) ends.getCount() - ends.getSum();
    ToDoubleFunction<RandomStream> recovery =
        random -> 1 / (1 + random.gamma(lasting) / random.gamma(0.5 + ends.getSum()));
    return (baseline, random) ->
        new double[] {
          weight(baseline), random == null ? ends.getAverage() : recovery.applyAsDouble(random)
        };
  }

  /** A node's state after each step that it began infected. */
  private static DoubleStream afterInfected(Dataset data, int node) {
    return data.series().stream()
        .map(series -> series.column(node))
        .flatMapToDouble(
            own ->
                IntStream.range(1, own.length)
                    .filter(t -> own[t - 1] == 1)
                    .mapToDouble(t -> own[t]));
  }

  @Override
  public double largestWeight() {
    return 0.99;
  }

  @Override
  public Distribution usualWeights() {
    return Distribution.uniform(0.1, 0.3);
  }

  /**
   * {@code immunity} is the chance that a recovery removes the node, and {@code infected} the share
   * that start so.
   */
  @Override
  public Map<String, Double> simulation() {
    return Map.of("epsilon", 0.01, "recovery", 0.5, "immunity", 0.0, "infected", 0.1);
  }

  @Override
  public Map<String, Double> settingsOf(Dataset data) {
    DoubleStream later =
        IntStream.range(0, data.rows()).boxed().flatMapToDouble(i -> afterInfected(data, i));
    return Map.of("immunity", later.filter(next -> next != 1).average().orElse(0) / 2);
  }

  @Override
  public double drawBaseline(Map<String, Double> settings, RandomStream random) {
    return link(settings.getOrDefault("epsilon", 0.0));
  }

  @Override
  public double drawNext(
      double state, double predictor, Map<String, Double> settings, RandomStream random) {
    Predicate<String> happens = chance -> random.uniform() < settings.getOrDefault(chance, 0.0);
    if (Double.isNaN(state)) {
      return happens.test("infected") ? 1 : 0;
    }
    return state == 0
        ? scatter().draw(predictor, random)
        : state == 2 || !happens.test("recovery") ? state : happens.test("immunity") ? 2 : 0;
  }

  @Override
  public NDArray force(NDArray state, NDArray network, NDArray drive) {
    NDList rates = drive.split(2, 1);
    NDArray infected = state.eq(1).toType(state.getDataType(), false);
    NDArray escape =
        infected.matMul(link(network).transpose()).neg().exp().mul(rates.get(0).neg().add(1));
    return escape.neg().add(1).mul(state.eq(0)).sub(infected.mul(rates.get(1)));
  }
}
