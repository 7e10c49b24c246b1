package dev.edgewise.calibrated;

import dev.edgewise.RandomStream;
import dev.edgewise.dynamics.FeatureGroups;
import dev.edgewise.features.FeatureTable;
import dev.edgewise.features.GroupSelection;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Checkpoints;
import dev.edgewise.method.Cost;
import dev.edgewise.method.Dimensions;
import dev.edgewise.method.DivergedException;
import dev.edgewise.method.DrawSchedule;
import dev.edgewise.method.LossRecord;
import dev.edgewise.method.Problem;
import dev.edgewise.method.Sample;
import dev.edgewise.method.SampleSink;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A Gibbs sampler over which sources act on each target, for a model with {@link FeatureGroups}.
 */
final class GroupChain implements SampleSink.State {
  private final Problem problem;
  private final DrawSchedule schedule;
  private final long seed;
  private final List<GroupSelection> targets;
  private final GroupPrior prior;
  private final EdgeEffects effects;
  private long step;
  private double densities;

  GroupChain(Problem problem, DrawSchedule schedule, long seed) {
    this.problem = problem;
    this.schedule = schedule;
    this.seed = seed;
    FeatureTable table = new FeatureTable(problem);
    targets =
        IntStream.range(0, problem.rows()).mapToObj(i -> new GroupSelection(table, i)).toList();
    int[] possible = new int[problem.rows()];
    targets.forEach(
        target -> Arrays.stream(target.sources()).forEach(source -> possible[source]++));
    prior = new GroupPrior(possible, problem.directed());
    effects = new EdgeEffects(table, targets, 0, problem.rows());
  }

  /** A forecast for one chain, whose cost is in its sweeps and in the rows of the Gram matrices. */
  static Cost cost(Dimensions dimensions, DrawSchedule schedule) {
    long width = ((FeatureGroups) dimensions.solver().dynamics()).lags() + 5L;
    long rows = width * Math.min(dimensions.columns(), 60);
    return new Cost(
        schedule.steps(),
        schedule.draws(),
        schedule.steps() * sweepSeconds(dimensions)
            + 2e-10 * dimensions.entries() * width * (rows + 30) * dimensions.transitions(),
        (width + 16) * dimensions.seriesBytes()
            + 8 * dimensions.entries() * (width * (rows + width) + 40),
        0,
        Math.min(1, 0.03 + 5.0 / dimensions.rows()));
  }

  static double sweepSeconds(Dimensions dimensions) {
    return 4e-6 * (double) dimensions.entries();
  }

  void run(@Nullable DataInputStream checkpoint, SampleSink sink) throws IOException {
    if (checkpoint != null) {
      readFrom(checkpoint);
    }
    while (step < schedule.steps()) {
      RandomStream random = new RandomStream(seed, "groups", ++step);
      sweep(random);
      double loss = targets.stream().mapToDouble(GroupSelection::squares).sum();
      DivergedException.requireFinite(step, loss);
      if (schedule.stores(step)) {
        Network network = effects.draw(random);
        // The two directions of a pair may differ in sign, and must not cancel.
        sink.sample(
            new Sample(
                step,
                loss,
                loss,
                problem.directed()
                    ? network
                    : network.combined(
                        network.transposed(),
                        (forth, back) ->
                            Math.copySign((Math.abs(forth) + Math.abs(back)) / 2, forth + back))));
        densities += prior.density();
      }
      if (schedule.records(step)) {
        sink.loss(LossRecord.ofData(step, loss, Double.NaN));
      }
      sink.progress(step, loss);
      sink.checkpoint(this);
    }
    sink.statistic("density", densities / schedule.draws());
    effects.emit(sink, step - schedule.warmup(), schedule.draws());
  }

  private void sweep(RandomStream random) {
    for (int i = 0; i < targets.size(); i++) {
      int[] sources = targets.get(i).sources();
      for (int place : random.permutation(sources.length)) {
        int j = sources[place];
        if (problem.directed()) {
          visit(new int[] {i}, new int[] {place}, random);
        } else if (j < i) {
          visit(
              new int[] {i, j},
              new int[] {place, Arrays.binarySearch(targets.get(j).sources(), i)},
              random);
        }
      }
    }
    int[] ofKind = new int[GroupSelection.KINDS];
    targets.forEach(
        target ->
            IntStream.range(0, target.sources().length)
                .map(target::kind)
                .filter(kind -> kind != GroupSelection.ABSENT)
                .forEach(kind -> ofKind[kind]++));
    prior.update(ofKind, random);
  }

  /** Draws one edge, which acts on one target or, undirected, on both its ends. */
  private void visit(int[] ends, int[] places, RandomStream random) {
    double[][] weights = new double[ends.length][];
    double odds = 0;
    double evidence = 0;
    boolean room = true;
    for (int n = 0; n < ends.length; n++) {
      GroupSelection target = targets.get(ends[n]);
      prior.count(
          target.sources()[places[n]], target.kind(places[n]) == GroupSelection.ABSENT ? 0 : -1);
      weights[n] = target.logFactors(places[n]);
      evidence += GroupSelection.evidence(weights[n]);
      weights[n] = prior.withShares(weights[n]);
      odds += GroupSelection.logSum(weights[n]);
      room &= !target.full();
    }
    odds += prior.logOdds(targets.get(ends[0]).sources()[places[0]]);
    boolean present = room && random.uniform() * (1 + Math.exp(-odds)) < 1;
    for (int n = 0; n < ends.length; n++) {
      if (step > schedule.warmup()) {
        effects.visited(ends[n], places[n], odds, evidence);
      }
      if (present) {
        enter(targets.get(ends[n]), places[n], drawKind(weights[n], random));
      }
    }
  }

  private void enter(GroupSelection target, int place, int kind) {
    target.set(place, kind);
    prior.count(target.sources()[place], 1);
  }

  static int drawKind(double[] logWeights, RandomStream random) {
    double total = GroupSelection.logSum(logWeights);
    double left = random.uniform();
    int kind = 0;
    while (kind < logWeights.length - 1 && (left -= Math.exp(logWeights[kind] - total)) > 0) {
      kind++;
    }
    return kind;
  }

  @Override
  public void writeTo(DataOutputStream out) throws IOException {
    out.writeLong(step);
    out.writeDouble(densities);
    prior.save(out);
    for (GroupSelection target : targets) {
      for (int place = 0; place < target.sources().length; place++) {
        out.writeByte(target.kind(place));
      }
    }
    for (double[] sums : effects.state()) {
      Checkpoints.write(out, sums);
    }
  }

  private void readFrom(DataInputStream in) throws IOException {
    step = in.readLong();
    densities = in.readDouble();
    prior.load(in);
    for (GroupSelection target : targets) {
      for (int place = 0; place < target.sources().length; place++) {
        int kind = in.readByte();
        if (kind != GroupSelection.ABSENT) {
          enter(target, place, kind);
        }
      }
    }
    for (double[] sums : effects.state()) {
      Checkpoints.read(in, sums);
    }
  }
}
