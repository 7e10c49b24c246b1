package dev.edgewise.targets.steps;

import dev.edgewise.data.Dataset;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.TargetBlock;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.PairProduct;
import dev.edgewise.targets.terms.Screening;
import dev.edgewise.targets.terms.SparseFit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * A quick sparse fit of events, and with it their survey. In rounds, one matrix product scores
 * every source against the slopes of a target's likelihood, and the best are tried.
 */
public record EventSearch() implements Survey.Maker {
  public static final int SCREENED = 12;

  private static final int MOST_ROUNDS = 6;
  private static final int POLISHES = 4;

  /**
   * The fit of one target: its likelihood there, the coefficients by source, and the best sources
   * of the last round.
   */
  public record Fit(
      EventLikelihood row, SortedMap<Integer, Double> coefficients, Set<Integer> tried) {}

  public static List<Fit> run(EventTable table, int[] targets) {
    List<Fit> fits =
        Arrays.stream(targets)
            .mapToObj(i -> new Fit(new EventLikelihood(table, i), new TreeMap<>(), new HashSet<>()))
            .toList();
    double[] spreads =
        Dense.vector(table.problem.columns(), j -> Dataset.deviation(table.column(j).values()));
    Screening.rounds(
        IntStream.range(0, targets.length),
        MOST_ROUNDS,
        open -> screen(table, Arrays.stream(open).mapToObj(fits::get).toList(), spreads),
        (n, sources) -> extend(table, fits.get(n), sources));
    return fits;
  }

  private static int[][] screen(EventTable table, List<Fit> fits, double[] spreads) {
    PairProduct product = PairProduct.create(fits.size(), table.timeline.length());
    IntStream.range(0, fits.size()).forEach(n -> product.target(n, 0, fits.get(n).row.slopes));
    double[] spread = new double[product.width()];
    return Screening.best(
        fits.size(),
        spreads.length,
        SCREENED,
        List.of(product),
        (lane, source) -> {
          product.source(lane, 0, table.column(source).values());
          spread[lane] = spreads[source];
        },
        (slopes, at, lane, bar) ->
            (table.model.signed() ? Math.abs(slopes[0][at]) : slopes[0][at]) / spread[lane],
        (n, source) ->
            table.problem.allows(fits.get(n).row.target, source)
                && !fits.get(n).coefficients.containsKey(source));
  }

  /**
   * Tries some sources, refits all and drops the weak. Returns whether that changed which are
   * present.
   */
  private static boolean extend(EventTable table, Fit fit, int[] sources) {
    Set<Integer> before = Set.copyOf(fit.coefficients.keySet());
    fit.tried.clear();
    for (int source : sources) {
      fit.tried.add(source);
      fit.coefficients.put(
          source, fit.row.climb(table.column(source), 0, table.lowest(), table.highest()));
      fit.row.climbBaseline();
      dropIfWeak(table, fit, source);
    }
    for (int pass = 0; pass < POLISHES; pass++) {
      fit.coefficients.replaceAll(
          (source, now) ->
              fit.row.climb(table.column(source), now, table.lowest(), table.highest()));
      fit.row.climbBaseline();
    }
    List.copyOf(fit.coefficients.keySet()).forEach(source -> dropIfWeak(table, fit, source));
    return !before.equals(fit.coefficients.keySet());
  }

  private static void dropIfWeak(EventTable table, Fit fit, int source) {
    EventLikelihood.Trial without =
        fit.row.trial(table.column(source), -fit.coefficients.getOrDefault(source, 0.0));
    if (-2 * without.gain() < SparseFit.threshold(table.problem.columns())) {
      fit.row.accept(without);
      fit.coefficients.remove(source);
      fit.tried.add(source);
      fit.row.climbBaseline();
    }
  }

  @Override
  public Survey survey(Problem problem, TargetBlock block) {
    EventTable table = new EventTable(problem);
    List<Survey.Row> rows = new ArrayList<>();
    for (Fit fit : run(table, block.all())) {
      fit.tried.addAll(fit.coefficients.keySet());
      rows.add(
          new Survey.Row(
              fit.row.target,
              fit.tried.stream().mapToInt(source -> source).sorted().toArray(),
              source -> table.model.weight(fit.coefficients.getOrDefault(source, 0.0)),
              fit.row.deviance(),
              table.timeline.length() - fit.coefficients.size()));
    }
    return Survey.of(problem, rows);
  }

  @Override
  public double seconds(Dimensions dimensions) {
    return dimensions.transitions() * (1e-10 * dimensions.columns() + 5e-6);
  }
}
