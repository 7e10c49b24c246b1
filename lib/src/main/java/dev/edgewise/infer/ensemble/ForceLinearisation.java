package dev.edgewise.infer.ensemble;

import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.NuisanceDraws;
import dev.edgewise.targets.terms.TensorMisfit;
import dev.edgewise.targets.terms.Unknowns;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The {@link LinearisedLoss} of a model that has only a force, by finite differences. It needs each
 * node to feel only its own weights and rates within a step. Then one evaluation, with all of a
 * source's weights moved at once, gives a column for every target.
 */
record ForceLinearisation(Problem problem, Unknowns unknowns, TensorMisfit misfit) {
  /** As a share of the largest weight. */
  private static final double STEP = 1e-6;

  private double[][] errors(double[] point, IntPredicate moved) {
    return misfit.errors(
        IntStream.range(0, point.length)
            .mapToDouble(k -> point[k] + (moved.test(k) ? STEP * problem.maxWeight() : 0))
            .toArray());
  }

  /**
   * Whether moving the weights among the even nodes leaves the odd ones alone, and the other way
   * round.
   */
  boolean separates(double[] point) {
    double[][] here = misfit.errors(point);
    return problem.solver().singleEulerStep()
        && IntStream.of(0, 1)
            .allMatch(
                half -> {
                  double[][] there =
                      errors(
                          point,
                          k ->
                              k < unknowns.size()
                                  && unknowns.target(k) % 2 == half
                                  && (problem.directed() || unknowns.source(k) % 2 == half));
                  return IntStream.range(0, here.length)
                      .filter(i -> i % 2 != half)
                      .allMatch(i -> Arrays.equals(here[i], there[i]));
                });
  }

  /** At some weights, followed by the rates. */
  LinearisedLoss at(double[] point) {
    double[][] here = misfit.errors(point);
    int rates = (point.length - unknowns.size()) / problem.rows();
    // By source, and then by rate: the slopes of every node's prediction.
    double[][][] slopes =
        IntStream.range(0, problem.columns() + rates)
            .mapToObj(c -> errors(point, k -> c == column(k, c)))
            .map(
                there ->
                    IntStream.range(0, here.length)
                        .mapToObj(
                            i ->
                                IntStream.range(0, here[i].length)
                                    .mapToDouble(
                                        t ->
                                            (here[i][t] - there[i][t])
                                                / (STEP * problem.maxWeight()))
                                    .toArray())
                        .toArray(double[][]::new))
            .toArray(double[][][]::new);
    return new LinearisedLoss(
        problem,
        unknowns,
        IntStream.range(0, problem.rows())
            .mapToObj(i -> target(i, point, here[i], slopes, rates))
            .toList(),
        1);
  }

  /**
   * The column that an entry of a point belongs to. An undirected weight belongs to both its ends,
   * and so to {@code wanted} if that is one.
   */
  private int column(int entry, int wanted) {
    if (entry >= unknowns.size()) {
      return problem.columns() + (entry - unknowns.size()) / problem.rows();
    }
    return unknowns.mirrored(entry) && unknowns.target(entry) == wanted
        ? wanted
        : unknowns.source(entry);
  }

  private LinearisedLoss.Target target(
      int node, double[] point, double[] errors, double[][][] slopes, int rates) {
    SeriesKernels kernels = SeriesKernels.create();
    IntFunction<double[]> column =
        source ->
            source == node && !problem.directed()
                ? ownLoop(node, point, errors)
                : slopes[source][node].clone();
    double[] response = errors.clone();
    Arrays.stream(unknowns.into(node))
        .forEach(k -> kernels.add(response, point[k], column.apply(unknowns.otherEnd(k, node))));
    double[][] own =
        IntStream.range(0, rates)
            .mapToObj(r -> slopes[problem.columns() + r][node].clone())
            .toArray(double[][]::new);
    IntStream.range(0, rates)
        .forEach(
            r -> kernels.add(response, point[unknowns.size() + r * problem.rows() + node], own[r]));
    Nuisance nuisance = new Nuisance(own, new int[] {0, errors.length});
    Map<Integer, double[]> columns =
        Arrays.stream(unknowns.into(node))
            .map(k -> unknowns.otherEnd(k, node))
            .boxed()
            .collect(
                Collectors.toMap(
                    source -> source, column::apply, (one, same) -> one, LinkedHashMap::new));
    NuisanceDraws draws =
        new NuisanceDraws(
            nuisance, response, source -> Objects.requireNonNull(columns.get(source)));
    List<String> names = problem.family().rateNames().subList(0, rates);
    return LinearisedLoss.Target.of(
        columns.values().stream()
            .map(each -> nuisance.removeFrom(each.clone()))
            .toArray(double[][]::new),
        nuisance.removeFrom(response.clone()),
        errors.length - nuisance.rank(),
        (sources, weights, noise, random, out) -> {
          double[] drawn = draws.draw(sources, weights, noise, random)[0];
          IntStream.range(0, rates).forEach(r -> out.node(names.get(r), node, drawn[r]));
          out.node(Parameter.NOISE, node, noise);
        });
  }

  /**
   * In an undirected network, moving all of a node's edges moves all its inputs too, so its loop is
   * moved alone.
   */
  private double[] ownLoop(int node, double[] point, double[] errors) {
    double[] there =
        errors(
            point,
            k -> k < unknowns.size() && unknowns.target(k) == node && unknowns.source(k) == node)[
            node];
    return IntStream.range(0, errors.length)
        .mapToDouble(t -> (errors[t] - there[t]) / (STEP * problem.maxWeight()))
        .toArray();
  }
}
