package dev.edgewise.jobs.analysis.aggregate;

import dev.edgewise.assess.posterior.DistributionBand;
import dev.edgewise.assess.posterior.NodeProfile;
import dev.edgewise.assess.posterior.PosteriorSettings;
import dev.edgewise.assess.posterior.SampleSurvey;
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
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/** From samples to the bands of the degree and triangle distributions, in two passes. */
final class ProfileStage {

  /** The node statistics of some samples of a group. */
  record Profiles(int group, List<NodeProfile> samples) implements Serializable {}

  /** A sample's share of its posterior. */
  record WeightRow(int point, String method, int chain, long step, double sampleWeight) {}

  private ProfileStage() {}

  static final RunTable<WeightRow> WEIGHTS = RunTable.of("sample_weights", WeightRow.class);

  static SampleScan.Accumulator<Profiles> scatter(int task, SampleGroup group) {
    List<NodeProfile> profiles = new ArrayList<>();
    boolean symmetric = !group.index().directed();
    return new SampleScan.Accumulator<>() {
      @Override
      public long add(int chain, Sample sample) {
        Sample whole =
            symmetric && group.kind() == SampleKind.POINT_ESTIMATE
                ? new Sample(
                    sample.step(), sample.loss(), sample.dataLoss(), sample.network().symmetrised())
                : sample;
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
    Map<Integer, SampleSurvey> surveys = new HashMap<>();
    while (first.hasNext()) {
      Profiles some = first.next();
      some.samples.forEach(
          one -> surveys.merge(some.group, new SampleSurvey(one), SampleSurvey::merge));
    }
    Map<Integer, NodeBands> bands = new HashMap<>();
    Map<Integer, DoubleBinaryOperator> weights = new HashMap<>();
    surveys.forEach(
        (group, survey) -> {
          PosteriorSettings settings = groups.get(group).settings();
          weights.put(group, survey.losses().weight(settings.weighting()));
          List<DistributionBand> each =
              Arrays.stream(survey.best().statistics())
                  .map(values -> new DistributionBand(values, settings))
                  .toList();
          double size = survey.effectiveSize(settings.weighting());
          bands.put(group, new NodeBands(group, survey.best(), each, size));
        });
    while (second.hasNext()) {
      Profiles some = second.next();
      SampleGroup group = groups.get(some.group);
      List<DistributionBand> each = Objects.requireNonNull(bands.get(some.group)).bands();
      DoubleBinaryOperator weigh = Objects.requireNonNull(weights.get(some.group));
      for (NodeProfile profile : some.samples) {
        double weight = weigh.applyAsDouble(profile.loss(), profile.dataLoss());
        IntStream.range(0, each.size())
            .forEach(n -> each.get(n).add(profile.statistics()[n], weight));
        table.write(
            new WeightRow(group.point(), group.method(), profile.chain(), profile.step(), weight));
      }
    }
    return List.copyOf(bands.values());
  }
}
