package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.infer.prior.SpikeAndSlab;
import dev.edgewise.model.likelihood.PooledVariances;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Shortlist;
import dev.edgewise.targets.terms.SourceSearch;
import dev.edgewise.targets.terms.TermsScreen;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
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
final class WeightBlock implements Kernel {
  /** Half-way through warm-up, this many more sources join each target's candidates. */
  private static final int LATECOMERS = 3;

  private static final int POOLING_STEPS = 40;

  private final Problem problem;
  private final Design design;
  private final Survey survey;
  private final long seed;
  private final int warmup;
  private final SortedMap<String, Double> statistics;
  private final Design.OwnDraws[] own;
  private final SpikeAndSlab prior;
  private final double[] variances;
  private final int[] targets;
  private RowChain[] rows = {};

  WeightBlock(Problem problem, Survey survey, Hyperprior hyperprior, Chain chain, int warmup) {
    this.warmup = warmup;
    this.problem = problem;
    this.survey = survey;
    design = new Design(problem);
    targets = chain.targets(problem.rows()).all();
    seed = chain.seed();
    own = Arrays.stream(targets).mapToObj(design::ownDraws).toArray(Design.OwnDraws[]::new);
    variances =
        Arrays.stream(PooledVariances.of(survey.freedom(), survey.squares(), false))
            .map(variance -> Math.max(1e-100, variance * design.transitions().inflation()))
            .toArray();
    prior = new SpikeAndSlab(hyperprior, problem.minWeight(), problem.maxWeight());
    DoubleStream.Builder edges = DoubleStream.builder();
    (problem.directed() ? survey.fit() : survey.fit().symmetrised())
        .forEach(
            (i, j, weight) -> {
              if (weight > problem.minWeight() && (problem.directed() ? i != j : j < i)) {
                edges.add(Math.min(weight, problem.maxWeight()));
              }
            });
    prior.settle(edges.build().toArray(), problem.pairs(), POOLING_STEPS);
    statistics =
        new TreeMap<>(
            Map.of("noise_sd", Math.sqrt(Dataset.mean(variances)), "density", prior.density()));
  }

  static Cost cost(Dimensions dimensions, DrawSchedule schedule, int blocks) {
    double degree = WeightSurvey.degree(dimensions);
    double candidates =
        (degree + WeightSurvey.RUNNERS_UP + LATECOMERS) * (dimensions.directed() ? 1 : 1.5);
    double rows = (double) dimensions.rows() / blocks;
    double gram = 1.5e-10 * candidates * candidates * dimensions.transitions();
    return new Cost(
        schedule.steps(),
        schedule.draws(),
        rows
            * (WeightSurvey.screenSeconds(dimensions)
                + (dimensions.directed() ? 2 : 8) * gram
                + 1.2e-7 * candidates * (double) schedule.steps()
                + 3e-6 * schedule.draws()),
        2 * dimensions.seriesBytes()
            + (long) (8 * rows * (candidates * candidates + 4.0 * dimensions.transitions())),
        0,
        degree / dimensions.columns() / blocks);
  }

  @Override
  public void sweep(long step) {
    if (step == 1) {
      Network candidates = survey.candidates(problem);
      rows = rows(n -> candidates.sources(targets[n]), n -> j -> survey.fit().get(targets[n], j));
    }
    rows = step == 1 + warmup / 2 ? widened(rows) : rows;
    long ofStep = RandomStream.derive(seed, "sweep", step);
    Arrays.stream(rows).forEach(row -> row.sweep(new RandomStream(ofStep, "row", row.target)));
  }

  @Override
  public double loss() {
    return Arrays.stream(rows).mapToDouble(RowChain::loss).sum();
  }

  @Override
  public SortedMap<String, Double> statistics() {
    return statistics;
  }

  /**
   * The way in for an edge that the survey missed: all pairs are screened against the chain's own
   * residuals.
   */
  private RowChain[] widened(RowChain[] rows) {
    int[][] best =
        new TermsScreen(design)
            .best(
                targets,
                n -> design.residuals(targets[n], rows[n].sources, rows[n].weights),
                LATECOMERS);
    return rows(n -> Shortlist.union(rows[n].sources, best[n]), n -> rows[n]::weight);
  }

  private RowChain[] rows(IntFunction<int[]> candidates, IntFunction<IntToDoubleFunction> start) {
    int[][] sources = IntStream.range(0, targets.length).mapToObj(candidates).toArray(int[][]::new);
    double[][][] far =
        ReverseEvidence.ask(
            targets,
            sources,
            new double[2],
            (node, asked) ->
                problem.directed()
                    ? new double[0][]
                    : SourceSearch.marginals(design, node, survey.fit().sources(node), asked));
    return IntStream.range(0, targets.length)
        .mapToObj(
            n -> {
              double variance = variances[targets[n]];
              double[][] messages =
                  Dense.rows(
                      sources[n].length,
                      k ->
                          Arrays.stream(far[n][k])
                              .map(value -> value * variance / variances[sources[n][k]])
                              .toArray());
              return new RowChain(design, targets[n], sources[n], messages, variance, prior)
                  .startingAt(start.apply(n));
            })
        .toArray(RowChain[]::new);
  }

  @Override
  public Network draw(RandomStream random, Parameter.Builder rest) {
    Network.Builder builder =
        new Network.Builder(problem.rows(), problem.columns(), 8 * rows.length);
    for (RowChain row : rows) {
      for (int k = 0; k < row.sources.length; k++) {
        builder.add(row.target, row.sources[k], row.weights[k]);
      }
      own[row.target - targets[0]].draw(
          row.sources, row.weights, Math.sqrt(variances[row.target]), random, rest);
    }
    return builder.build();
  }

  @Override
  public void exchange(Checkpoint state) throws IOException {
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
