package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.prior.SpikeAndSlab;
import dev.edgewise.model.likelihood.PooledVariances;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Shortlist;
import dev.edgewise.targets.terms.SourceSearch;
import dev.edgewise.targets.terms.TermsScreen;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Samples the weights into a block of targets of a large network. What all blocks share (the noise,
 * the density and the slab) is pooled from the survey and then held, since so many edges leave it
 * in no doubt. That makes the targets independent. An undirected edge also gets what the survey's
 * fit of its other end says of it.
 */
final class WeightBlock extends Kernel {
  /** Half-way through warm-up, this many more sources join each target's candidates. */
  private static final int LATECOMERS = 3;

  private static final int POOLING_STEPS = 40;

  private final Design design;
  private final Survey survey;
  private final Map<String, Double> statistics;
  private final List<Design.OwnDraws> own;
  private final SpikeAndSlab prior;
  private final double[] variances;
  private final int[] targets;
  private RowChain[] rows = {};

  WeightBlock(ChainSetup setup, Survey survey) {
    super(setup, 1);
    this.survey = survey;
    design = new Design(problem);
    targets = setup.targets();
    own = Arrays.stream(targets).mapToObj(design::ownDraws).toList();
    variances =
        Arrays.stream(PooledVariances.of(survey.freedom(), survey.squares(), false))
            .map(variance -> Math.max(1e-100, variance * design.transitions().inflation()))
            .toArray();
    prior = new SpikeAndSlab(setup.hyperprior(), problem.minWeight(), problem.maxWeight());
    DoubleStream.Builder edges = DoubleStream.builder();
    Network fit = problem.shaped(survey.fit());
    fit.forEach(
        (i, j, weight) -> {
          if (weight > problem.minWeight() && (problem.directed() ? i != j : j < i)) {
            edges.add(Math.min(weight, problem.maxWeight()));
          }
        });
    prior.settle(edges.build().toArray(), problem.pairs(), POOLING_STEPS);
    statistics = Map.of("noise_sd", Math.sqrt(Dataset.mean(variances)), "density", prior.density());
  }

  static Cost cost(Dimensions dimensions, DrawSchedule schedule, int blocks) {
    double degree = WeightSurvey.degree(dimensions);
    double candidates =
        (degree + WeightSurvey.RUNNERS_UP + LATECOMERS) * (dimensions.directed() ? 1 : 1.5);
    double rows = (double) dimensions.rows() / blocks;
    double gram = 1.5e-10 * candidates * candidates * dimensions.transitions();
    return schedule.cost(
        rows
            * (WeightSurvey.screenSeconds(dimensions)
                + (dimensions.directed() ? 2 : 8) * gram
                + 1.2e-7 * candidates * (double) schedule.steps()
                + 3e-6 * schedule.draws()),
        2 * dimensions.seriesBytes()
            + (long) (8 * rows * (candidates * candidates + 4.0 * dimensions.transitions())),
        degree / dimensions.columns() / blocks);
  }

  @Override
  void sweep(long step) {
    if (step == 1) {
      Network candidates = survey.candidates(problem);
      rows = rows(n -> candidates.sources(targets[n]), n -> j -> survey.fit().get(targets[n], j));
    }
    rows = step == 1 + warmup / 2 ? widened(rows) : rows;
    long ofStep = RandomStream.derive(setup.chain().seed(), "sweep", step);
    Arrays.stream(rows).forEach(row -> row.sweep(new RandomStream(ofStep, "row", row.target)));
  }

  @Override
  double loss() {
    return Arrays.stream(rows).mapToDouble(RowChain::loss).sum();
  }

  @Override
  Map<String, Double> statistics() {
    return statistics;
  }

  /**
   * The way in for an edge that the survey missed: all pairs are screened against the chain's own
   * residuals.
   */
  private RowChain[] widened(RowChain[] rows) {
    IntFunction<double[]> residuals =
        n -> design.residuals(targets[n], rows[n].sources, rows[n].weights);
    int[][] best = new TermsScreen(design).best(targets, residuals, LATECOMERS);
    return rows(n -> Shortlist.union(rows[n].sources, best[n]), n -> rows[n]::weight);
  }

  private RowChain[] rows(IntFunction<int[]> candidates, IntFunction<IntToDoubleFunction> start) {
    int[][] sources = IntStream.range(0, targets.length).mapToObj(candidates).toArray(int[][]::new);
    ReverseEvidence.Source marginals =
        (node, asked) -> SourceSearch.marginals(design, node, survey.fit().sources(node), asked);
    double[][][] far = ReverseEvidence.ask(problem, targets, sources, marginals);
    RowChain[] made = new RowChain[targets.length];
    Arrays.setAll(made, n -> row(targets[n], sources[n], far[n]).startingAt(start.apply(n)));
    return made;
  }

  private RowChain row(int target, int[] sources, double[][] far) {
    double variance = variances[target];
    double[][] messages =
        Dense.matrix(sources.length, 2, (k, n) -> far[k][n] * variance / variances[sources[k]]);
    return new RowChain(design, target, sources, messages, variance, prior);
  }

  @Override
  Network draw(RandomStream random, Parameter.Builder rest) {
    Network.Builder builder =
        new Network.Builder(problem.rows(), problem.columns(), 8 * rows.length);
    for (RowChain row : rows) {
      for (int k = 0; k < row.sources.length; k++) {
        builder.add(row.target, row.sources[k], row.weights[k]);
      }
      double noise = Math.sqrt(variances[row.target]);
      own.get(row.target - targets[0]).draw(row.sources, row.weights, noise, random, rest);
    }
    return builder.build();
  }

  @Override
  void exchange(Checkpoint state) throws IOException {
    int[][] sources = new int[targets.length][];
    for (int n = 0; n < sources.length; n++) {
      sources[n] = state.exchangeList(state.restoring() ? new int[0] : rows[n].sources);
    }
    rows = state.restoring() ? rows(n -> sources[n], n -> j -> 0) : rows;
    for (RowChain row : rows) {
      row.exchange(state);
    }
  }
}
