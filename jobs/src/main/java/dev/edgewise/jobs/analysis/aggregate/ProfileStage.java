package dev.edgewise.jobs.analysis.aggregate;

import dev.edgewise.assess.posterior.NodeProfile;
import dev.edgewise.assess.posterior.SampleLosses;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.fit.NodeBands;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.parquet.RowSink;
import dev.edgewise.jobs.store.RunTable;
import dev.edgewise.jobs.tasks.TaskRunner.Routed;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BinaryOperator;

/** From samples to the bands of the degree and triangle distributions, in two passes. */
final class ProfileStage {

  /** The node statistics of some samples of a group. */
  record Profiles(int group, List<NodeProfile> samples) implements Serializable {}

  /** A sample's share of its posterior. */
  record WeightRow(int point, String method, int chain, long step, double sampleWeight) {}

  private static final Comparator<NodeProfile> BEST_FIRST =
      Comparator.comparingDouble(NodeProfile::loss)
          .thenComparingInt(NodeProfile::chain)
          .thenComparingLong(NodeProfile::step);

  private ProfileStage() {}

  static final RunTable<WeightRow> WEIGHTS = RunTable.of("sample_weights", WeightRow.class);

  static SampleScan.Accumulator<Profiles> scatter(int task, SampleGroup group) {
    List<NodeProfile> profiles = new ArrayList<>();
    boolean symmetric = !group.index().directed();
    boolean lopsided = symmetric && group.kind() == SampleKind.POINT_ESTIMATE;
    return new SampleScan.Accumulator<>() {
      @Override
      public long add(int chain, Sample sample) {
        Network network = lopsided ? sample.network().symmetrised() : sample.network();
        Sample whole = new Sample(sample.step(), sample.loss(), sample.dataLoss(), network);
        profiles.add(NodeProfile.of(chain, whole, symmetric, group.bipartite()));
        return profiles.size() * (200 + 8L * group.index().rows());
      }

      @Override
      public List<Routed<Profiles>> emit() {
        return List.of(new Routed<>(task, new Profiles(group.id(), profiles)));
      }
    };
  }

  static Iterator<NodeBands> reduce(
      AnalysisPlan plan, int task, Iterator<Profiles> first, Iterator<Profiles> second)
      throws IOException {
    List<NodeBands> bands = new ArrayList<>();
    plan.out()
        .publish(WEIGHTS, task, table -> bands.addAll(bands(plan.groups(), first, second, table)));
    return bands.iterator();
  }

  /** Both iterators give the same profiles. The first finds the best sample and the weights. */
  static List<NodeBands> bands(
      List<SampleGroup> groups,
      Iterator<Profiles> first,
      Iterator<Profiles> second,
      RowSink<WeightRow> table)
      throws IOException {
    Map<Integer, SampleLosses> losses = new HashMap<>();
    Map<Integer, NodeProfile> best = new HashMap<>();
    while (first.hasNext()) {
      Profiles some = first.next();
      SampleLosses own = losses.computeIfAbsent(some.group, added -> new SampleLosses());
      for (NodeProfile profile : some.samples) {
        own.add(profile.chain(), profile.step(), profile.loss(), profile.dataLoss());
        best.merge(some.group, profile, BinaryOperator.minBy(BEST_FIRST));
      }
    }
    Map<Integer, NodeBands> bands = new HashMap<>();
    losses.forEach(
        (id, own) ->
            bands.put(
                id, NodeBands.around(Objects.requireNonNull(best.get(id)), groups.get(id), own)));
    while (second.hasNext()) {
      Profiles some = second.next();
      SampleGroup group = groups.get(some.group);
      for (NodeProfile profile : some.samples) {
        double weight = Objects.requireNonNull(bands.get(some.group)).add(profile);
        table.write(
            new WeightRow(group.point(), group.method(), profile.chain(), profile.step(), weight));
      }
    }
    return List.copyOf(bands.values());
  }
}
