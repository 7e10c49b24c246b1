package dev.edgewise.assess.check;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Layers;
import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.targets.study.LayerEdge;
import dev.edgewise.targets.study.LayerMoments;
import dev.edgewise.targets.study.LayerRows;
import dev.edgewise.targets.study.LayerSampler;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.TargetRows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The targets of a study in layers, each at one draw of every layer's own weights and noise.
 * Evidence is a log Bayes factor.
 */
final class LayerTargets extends TargetModels {
  private final TargetModels plain;
  private final List<LayerRows> rows;
  private final List<LayerMoments> moments;
  private final Layers layers;

  /** Weighs a target's series as the last fit's residuals are. */
  private BiFunction<Integer, double[], double[]> evening = (target, series) -> series;

  LayerTargets(TargetModels plain, IntFunction<LayerRows> rowsOf) {
    super(plain.problem, plain.timeline, plain.kind);
    this.plain = plain;
    rows = Indices.list(problem.rows(), rowsOf);
    moments = LayerMoments.of(rows);
    layers = Layers.of(problem.data().series());
  }

  @Override
  public int[] nodes() {
    return plain.nodes();
  }

  @Override
  public double usualBar() {
    return 1 + Math.log(problem.columns());
  }

  @Override
  public @Nullable Design design() {
    return plain.design();
  }

  @Override
  public boolean unseen(int node) {
    return plain.unseen(node);
  }

  private LayerSampler sampler() {
    return new LayerSampler(moments, layers, problem.directed(), problem.pairs());
  }

  private int[] sources(LayerSampler sampler, int target) {
    int[] all = moments.get(target).sources();
    return Indices.where(all, j -> sampler.edges(target)[Arrays.binarySearch(all, j)].present());
  }

  /** Its residuals have the deviation {@code noise} in every layer. */
  private LayerFit fit(LayerSampler sampler, int target, double noise) {
    int[] sources = sources(sampler, target);
    Stream<LayerEdge> present = Arrays.stream(sampler.edges(target)).filter(LayerEdge::present);
    double[][] weights = present.map(LayerEdge::weights).toArray(double[][]::new);
    return new LayerFit(
        evened(sampler, target, rows.get(target).residuals(sources, weights), noise),
        rows.get(target).predictors(sources, weights));
  }

  /** In place. */
  private double[] evened(LayerSampler sampler, int target, double[] series, double noise) {
    int[] starts = timeline.layerStarts();
    for (int l = 0; l < starts.length - 1; l++) {
      double factor = noise * Math.sqrt(inflation() / sampler.noise(target)[l]);
      IntStream.range(starts[l], starts[l + 1]).forEach(t -> series[t] *= factor);
    }
    return series;
  }

  @Override
  Fits at(Network network, int[] nodes) {
    LayerSampler sampler = sampler();
    sampler.holdTo(network);
    sampler.settle();
    double[] variances =
        Arrays.stream(Dense.rows(nodes, sampler::noise)).flatMapToDouble(Arrays::stream).toArray();
    double usual = Math.sqrt(Quantiles.median(variances) / inflation());
    evening = (i, series) -> evened(sampler, i, series, usual);
    List<LayerFit> fits = Indices.list(rows.size(), i -> fit(sampler, i, usual));
    List<Target> targets = new ArrayList<>();
    for (int i : nodes) {
      LayerRows own = rows.get(i);
      TargetRows even =
          new TargetRows(
              i,
              own::observed,
              (int) Arrays.stream(moments.get(i).freedom()).sum(),
              () -> evened(sampler, i, own.response().clone(), usual),
              j -> evened(sampler, i, own.column(j), usual));
      targets.add(
          Target.ofSquares(even, fits.get(i).residuals(), () -> even.columns(sources(sampler, i))));
    }
    IntFunction<LayerFit> beyond = i -> beyondTheEdges(sampler, i, fits.get(i));
    return new Fits(
        targets, noise -> plain.rivalsInLayers(network, Indices.list(fits.size(), beyond), noise));
  }

  /**
   * Weights that were freed of the levels' bias leave some of their own regressors in the
   * residuals, which is no sign of a rival.
   */
  private LayerFit beyondTheEdges(LayerSampler sampler, int target, LayerFit fit) {
    double[][] edges =
        Dense.rows(
            sources(sampler, target), j -> evening.apply(target, rows.get(target).column(j)));
    return new LayerFit(Columns.residuals(edges, fit.residuals()), fit.predictors());
  }

  @Override
  double @Nullable [][] pastColumns(int target) {
    double[][] columns = plain.pastColumns(target);
    return columns == null
        ? null
        : Dense.rows(columns.length, k -> evening.apply(target, columns[k].clone()));
  }

  @Override
  IntFunction<Surrogate> surrogates(int[] targets) {
    LayerSampler sampler = sampler();
    sampler.settle();
    return target -> {
      LayerRows own = rows.get(target);
      double[] left = fit(sampler, target, 1 / Math.sqrt(inflation())).residuals();
      int[] candidates = problem.candidates(target);
      return (place, shift) -> {
        double[] column = Timeline.rotated(own.column(candidates[place]), shift);
        Arrays.setAll(column, t -> own.observed(t) ? column[t] : 0);
        evened(sampler, target, column, 1 / Math.sqrt(inflation()));
        return sampler.evidence(own.products(column, column), own.products(column, left));
      };
    };
  }
}
