package dev.edgewise.assess.check;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Layers;
import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.study.LayerMoments;
import dev.edgewise.targets.study.LayerRows;
import dev.edgewise.targets.study.LayerSampler;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Nuisance;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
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
    super(plain.problem);
    this.plain = plain;
    rows = Indices.list(problem.rows(), rowsOf);
    moments = LayerMoments.of(rows);
    layers = Layers.of(problem.data().series());
  }

  @Override
  Timeline timeline() {
    return plain.timeline();
  }

  @Override
  public int[] nodes() {
    return plain.nodes();
  }

  @Override
  public Network checked(Network estimate, Network mean) {
    return plain.checked(estimate, mean);
  }

  @Override
  public double stepError(double noise) {
    return plain.stepError(noise);
  }

  @Override
  double scale(Target target, double noise) {
    return plain.scale(target, noise);
  }

  @Override
  double inflation() {
    return plain.inflation();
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

  private int[] present(LayerSampler sampler, int target) {
    return Indices.where(
        sampler.edges(target).length, place -> sampler.edges(target)[place].present());
  }

  private int[] sources(LayerSampler sampler, int target) {
    return Arrays.stream(present(sampler, target))
        .map(place -> moments.get(target).sources()[place])
        .toArray();
  }

  /** Its residuals have the deviation {@code noise} in every layer. */
  private LayerFit fit(LayerSampler sampler, int target, double noise) {
    int[] sources = sources(sampler, target);
    double[][] weights =
        Arrays.stream(present(sampler, target))
            .mapToObj(place -> sampler.edges(target)[place].weights())
            .toArray(double[][]::new);
    return new LayerFit(
        evened(sampler, target, rows.get(target).residuals(sources, weights), noise),
        rows.get(target).predictors(sources, weights));
  }

  /** In place. */
  private double[] evened(LayerSampler sampler, int target, double[] series, double noise) {
    int[] starts = timeline().layerStarts();
    for (int l = 0; l < starts.length - 1; l++) {
      double factor = noise * Math.sqrt(inflation() / sampler.noise(target)[l]);
      IntStream.range(starts[l], starts[l + 1]).forEach(t -> series[t] *= factor);
    }
    return series;
  }

  @Override
  Fitted at(Network network, int[] nodes) {
    LayerSampler sampler = sampler();
    sampler.holdTo(network);
    sampler.settle();
    double usual =
        Math.sqrt(
            Quantiles.median(
                    Arrays.stream(nodes)
                        .boxed()
                        .flatMapToDouble(i -> Arrays.stream(sampler.noise(i)))
                        .toArray())
                / inflation());
    evening = (i, series) -> evened(sampler, i, series, usual);
    List<LayerFit> fits = Indices.list(rows.size(), i -> fit(sampler, i, usual));
    SeriesKernels kernels = SeriesKernels.create();
    List<Target> targets = new ArrayList<>();
    for (int i : nodes) {
      double[] left = fits.get(i).residuals();
      double[] response = evened(sampler, i, rows.get(i).response().clone(), usual);
      IntFunction<double[]> regressor = j -> evened(sampler, i, rows.get(i).column(j), usual);
      targets.add(
          new Target(
              left,
              rows.get(i)::observed,
              (int) IntStream.range(0, left.length).filter(rows.get(i)::observed).count(),
              (int) Arrays.stream(moments.get(i).freedom()).sum(),
              kernels.dot(left, left),
              kernels.dot(response, response),
              () -> Arrays.stream(sources(sampler, i)).mapToObj(regressor).toArray(double[][]::new),
              regressor,
              () -> response));
    }
    return new Fitted(
        nodes,
        targets,
        noise ->
            plain.rivalsInLayers(
                network,
                Indices.list(fits.size(), i -> beyondTheEdges(sampler, i, fits.get(i))),
                noise));
  }

  /**
   * Weights that were freed of the levels' bias leave some of their own regressors in the
   * residuals, which is no sign of a rival.
   */
  private LayerFit beyondTheEdges(LayerSampler sampler, int target, LayerFit fit) {
    Nuisance edges =
        new Nuisance(
            Arrays.stream(sources(sampler, target))
                .mapToObj(j -> evening.apply(target, rows.get(target).column(j)))
                .toArray(double[][]::new),
            timeline().length());
    return new LayerFit(edges.removeFrom(fit.residuals().clone()), fit.predictors());
  }

  @Override
  double @Nullable [][] pastColumns(int target) {
    double[][] columns = plain.pastColumns(target);
    return columns == null
        ? null
        : Arrays.stream(columns)
            .map(column -> evening.apply(target, column.clone()))
            .toArray(double[][]::new);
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
