package dev.edgewise.calibrated;

import dev.edgewise.RandomStream;
import dev.edgewise.dynamics.FeatureGroups;
import dev.edgewise.features.FeatureTable;
import dev.edgewise.features.GroupSelection;
import dev.edgewise.features.GroupSurvey;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Cost;
import dev.edgewise.method.Dimensions;
import dev.edgewise.method.DivergedException;
import dev.edgewise.method.DrawSchedule;
import dev.edgewise.method.EdgeParameters;
import dev.edgewise.method.LossRecord;
import dev.edgewise.method.Problem;
import dev.edgewise.method.Sample;
import dev.edgewise.method.SampleSink;
import dev.edgewise.method.Survey;
import dev.edgewise.method.TargetBlock;
import dev.edgewise.regression.Shortlist;
import dev.edgewise.series.Dataset;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Samples which sources act on a block of targets of a large network, for a model with {@link
 * FeatureGroups}. The prior is pooled from the survey, which also stands in for the edges of other
 * blocks, and for the other end of an undirected edge.
 */
final class GroupBlock {
  private static final int POOLING_STEPS = 30;

  private final Survey survey;
  private final FeatureTable table;
  private final int[] targets;
  private final List<GroupSelection> selections;
  private final GroupPrior prior;

  /** By target and candidate: the log odds and the evidence that the other end adds. */
  private final double[][][] far;

  private final EdgeEffects effects;

  GroupBlock(Problem problem, Survey survey, TargetBlock block) {
    this.survey = survey;
    table = new FeatureTable(problem);
    targets = block.all();
    int[] possible = new int[problem.rows()];
    Network allowed = problem.data().network(Dataset.Role.ALLOWED);
    Network out = allowed == null ? null : allowed.transposed();
    Arrays.setAll(possible, j -> out == null ? possible.length - 1 : out.sources(j).length);
    prior = new GroupPrior(possible, problem.directed());
    int[] ofKind = new int[GroupSelection.KINDS];
    survey
        .fit()
        .forEach(
            (i, j, kind) -> {
              prior.count(j, 1);
              ofKind[(int) kind - 1]++;
            });
    RandomStream random = new RandomStream(0, "pooling");
    IntStream.range(0, POOLING_STEPS).forEach(step -> prior.update(ofKind, random));
    Network candidates = survey.candidates(problem.directed());
    selections = Arrays.stream(targets).mapToObj(i -> surveyed(i, candidates.sources(i))).toList();
    far =
        FarEnds.ask(
            targets,
            selections.stream().map(GroupSelection::sources).toArray(int[][]::new),
            new double[2],
            (node, asked) -> problem.directed() ? new double[0][] : witness(node, asked));
    effects = new EdgeEffects(table, selections, block.from(), problem.rows());
  }

  static Cost cost(Dimensions dimensions, DrawSchedule schedule, int blocks) {
    double candidates = (GroupSurvey.SCREENED + 4.0) * (dimensions.directed() ? 1 : 2);
    double rows = (double) dimensions.rows() / blocks;
    long width = ((FeatureGroups) dimensions.solver().dynamics()).lags() + 5L;
    return new Cost(
        schedule.steps(),
        schedule.draws(),
        rows * candidates * (4e-6 * (double) schedule.steps() + 1e-6 * dimensions.transitions())
            + 2e-7 * (double) dimensions.seriesBytes(),
        (width + 4) * dimensions.seriesBytes()
            + (long)
                (8
                    * rows
                    * (Math.pow((double) width * candidates, 2) + 20.0 * dimensions.transitions())),
        0,
        5.0 / dimensions.columns() / blocks);
  }

  /** A target with the kinds that the survey gave its sources. */
  private GroupSelection surveyed(int target, int[] sources) {
    GroupSelection selection = new GroupSelection(table, target, sources);
    IntStream.range(0, sources.length)
        .forEach(place -> selection.set(place, (int) survey.fit().get(target, sources[place]) - 1));
    return selection;
  }

  private double[][] witness(int node, int[] asked) {
    GroupSelection selection = surveyed(node, Shortlist.union(survey.fit().sources(node), asked));
    return Arrays.stream(asked)
        .map(j -> Arrays.binarySearch(selection.sources(), j))
        .mapToObj(
            place -> {
              int kind = selection.kind(place);
              double[] factors = selection.logFactors(place);
              selection.set(place, kind);
              return new double[] {
                GroupSelection.logSum(prior.withShares(factors)), GroupSelection.evidence(factors)
              };
            })
        .toArray(double[][]::new);
  }

  void run(DrawSchedule schedule, long seed, SampleSink sink) throws IOException {
    for (long step = 1; step <= schedule.steps(); step++) {
      RandomStream random =
          new RandomStream(RandomStream.derive(seed, "block", targets[0]), "groups", step);
      for (int n = 0; n < targets.length; n++) {
        for (int place : random.permutation(far[n].length)) {
          visit(n, place, step > schedule.warmup(), random);
        }
      }
      double loss = selections.stream().mapToDouble(GroupSelection::squares).sum();
      DivergedException.requireFinite(step, loss);
      if (schedule.stores(step)) {
        sink.sample(new Sample(step, loss, loss, effects.draw(random)));
      }
      if (schedule.records(step)) {
        sink.loss(LossRecord.ofData(step, loss, Double.NaN));
      }
      sink.progress(step, loss);
    }
    sink.statistic("density", prior.density());
    effects.emit(sink, schedule.steps() - schedule.warmup(), schedule.draws());
    for (int n = 0; n < targets.length; n++) {
      sink.edgeParameter(
          EdgeParameters.CANDIDATES,
          targets[n],
          EdgeParameters.ALL,
          Arrays.stream(selections.get(n).sources()).asDoubleStream().toArray());
    }
  }

  private void visit(int n, int place, boolean counted, RandomStream random) {
    GroupSelection selection = selections.get(n);
    int source = selection.sources()[place];
    prior.count(source, selection.kind(place) == GroupSelection.ABSENT ? 0 : -1);
    double[] factors = selection.logFactors(place);
    double[] weights = prior.withShares(factors);
    double odds = GroupSelection.logSum(weights) + far[n][place][0] + prior.logOdds(source);
    if (counted) {
      effects.visited(n, place, odds, GroupSelection.evidence(factors) + far[n][place][1]);
    }
    if (!selection.full() && random.uniform() * (1 + Math.exp(-odds)) < 1) {
      selection.set(place, GroupChain.drawKind(weights, random));
      prior.count(source, 1);
    }
  }
}
