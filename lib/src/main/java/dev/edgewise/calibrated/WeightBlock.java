package dev.edgewise.calibrated;

import dev.edgewise.RandomStream;
import dev.edgewise.graph.Network;
import dev.edgewise.likelihood.PooledVariances;
import dev.edgewise.method.Cost;
import dev.edgewise.method.Dimensions;
import dev.edgewise.method.DivergedException;
import dev.edgewise.method.DrawSchedule;
import dev.edgewise.method.LossRecord;
import dev.edgewise.method.Problem;
import dev.edgewise.method.Sample;
import dev.edgewise.method.SampleSink;
import dev.edgewise.method.Survey;
import dev.edgewise.method.TargetBlock;
import dev.edgewise.regression.Design;
import dev.edgewise.regression.Screen;
import dev.edgewise.regression.Shortlist;
import dev.edgewise.regression.SourceSearch;
import dev.edgewise.series.Dataset;
import java.io.IOException;
import java.util.Arrays;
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
final class WeightBlock {
  /** Half-way through warm-up, this many more sources join each target's candidates. */
  private static final int LATECOMERS = 3;

  private static final int POOLING_STEPS = 40;

  private final Problem problem;
  private final Design design;
  private final Survey survey;
  private final SpikeAndSlab prior;
  private final double[] variances;
  private final int[] targets;

  WeightBlock(Problem problem, Survey survey, Hyperprior hyperprior, TargetBlock block) {
    this.problem = problem;
    this.survey = survey;
    design = new Design(problem);
    targets = block.all();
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
  }

  /** Fewer draws for more nodes, whose samples would otherwise fill the disk. */
  static DrawSchedule schedule(DrawSchedule wanted, Dimensions dimensions) {
    int draws = Math.max(100, Math.min(300, 150_000 / dimensions.rows()));
    return new DrawSchedule(
        wanted.warmup() < 0 ? 30 : wanted.warmup(),
        wanted.draws() < 0 ? draws : wanted.draws(),
        wanted.thin() < 0 ? 2 : wanted.thin());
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

  void run(DrawSchedule schedule, long seed, SampleSink sink) throws IOException {
    Network candidates = survey.candidates(problem.directed());
    RandomStream[] randoms =
        Arrays.stream(targets)
            .mapToObj(i -> new RandomStream(seed, "row", i))
            .toArray(RandomStream[]::new);
    RowChain[] rows =
        rows(n -> candidates.sources(targets[n]), n -> j -> survey.fit().get(targets[n], j));
    for (long step = 1; step <= schedule.steps(); step++) {
      rows = step == 1 + schedule.warmup() / 2 ? widened(rows) : rows;
      double loss = 0;
      for (int n = 0; n < rows.length; n++) {
        rows[n].sweep(randoms[n]);
        loss += rows[n].loss();
      }
      DivergedException.requireFinite(step, loss);
      if (schedule.stores(step)) {
        sink.sample(new Sample(step, loss, loss, network(rows)));
      }
      if (schedule.records(step)) {
        sink.loss(LossRecord.ofData(step, loss, Double.NaN));
      }
      sink.progress(step, loss);
    }
    sink.statistic("noise_sd", Math.sqrt(Dataset.mean(variances)));
    sink.statistic("density", prior.density());
  }

  /**
   * The way in for an edge that the survey missed: all pairs are screened against the chain's own
   * residuals.
   */
  private RowChain[] widened(RowChain[] rows) {
    int[][] best =
        new Screen(design)
            .best(
                targets,
                n -> design.residuals(targets[n], rows[n].sources, rows[n].weights),
                LATECOMERS);
    return rows(n -> Shortlist.union(rows[n].sources, best[n]), n -> rows[n]::weight);
  }

  private RowChain[] rows(IntFunction<int[]> candidates, IntFunction<IntToDoubleFunction> start) {
    int[][] sources = IntStream.range(0, targets.length).mapToObj(candidates).toArray(int[][]::new);
    double[][][] far =
        FarEnds.ask(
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
                  IntStream.range(0, sources[n].length)
                      .mapToObj(
                          k ->
                              Arrays.stream(far[n][k])
                                  .map(value -> value * variance / variances[sources[n][k]])
                                  .toArray())
                      .toArray(double[][]::new);
              return new RowChain(design, targets[n], sources[n], messages, variance, prior)
                  .startingAt(start.apply(n));
            })
        .toArray(RowChain[]::new);
  }

  private Network network(RowChain[] rows) {
    Network.Builder builder =
        new Network.Builder(problem.rows(), problem.columns(), 8 * rows.length);
    for (RowChain row : rows) {
      for (int k = 0; k < row.sources.length; k++) {
        builder.add(row.target, row.sources[k], row.weights[k]);
      }
    }
    return builder.build();
  }
}
