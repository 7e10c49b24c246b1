package dev.edgewise.jobs.analysis;

import dev.edgewise.jobs.result.NodeBands;
import dev.edgewise.jobs.result.SampleGroup;
import dev.edgewise.method.Sample;
import dev.edgewise.method.SampleKind;
import dev.edgewise.posterior.DistributionBand;
import dev.edgewise.posterior.NodeProfile;
import dev.edgewise.posterior.PosteriorSettings;
import dev.edgewise.posterior.SampleSurvey;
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
import scala.Tuple2;

/** From samples to the bands of the degree and triangle distributions, in two passes. */
final class ProfileStage {

  /** The node statistics of some samples of a group. */
  record Profiles(int group, List<NodeProfile> samples) implements Serializable {}

  private ProfileStage() {}

  static SampleScan.Accumulator<Profiles> scatter(AnalysisPlan plan, SampleGroup group) {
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
      public List<Tuple2<Integer, Profiles>> emit() {
        return List.of(
            new Tuple2<>(plan.point(group.point()).task(), new Profiles(group.id(), profiles)));
      }
    };
  }

  /** Both iterators give the same profiles. The first finds the best sample and the weights. */
  static Iterator<NodeBands> reduce(
      AnalysisPlan plan, Iterator<Profiles> first, Iterator<Profiles> second) {
    Map<Integer, SampleSurvey> surveys = new HashMap<>();
    first.forEachRemaining(
        some ->
            some.samples.forEach(
                profile ->
                    surveys.merge(some.group, new SampleSurvey(profile), SampleSurvey::merge)));
    Map<Integer, NodeBands> bands = new HashMap<>();
    Map<Integer, DoubleBinaryOperator> weights = new HashMap<>();
    surveys.forEach(
        (group, survey) -> {
          PosteriorSettings settings = plan.groups().get(group).settings();
          weights.put(group, survey.losses().weight(settings.weighting()));
          bands.put(
              group,
              new NodeBands(
                  group,
                  survey.best(),
                  Arrays.stream(survey.best().statistics())
                      .map(values -> new DistributionBand(values, settings))
                      .toList(),
                  survey.effectiveSize(settings.weighting())));
        });
    second.forEachRemaining(
        some -> {
          List<DistributionBand> each = Objects.requireNonNull(bands.get(some.group)).bands();
          DoubleBinaryOperator weight = Objects.requireNonNull(weights.get(some.group));
          for (NodeProfile profile : some.samples) {
            IntStream.range(0, each.size())
                .forEach(
                    n ->
                        each.get(n)
                            .add(
                                profile.statistics()[n],
                                weight.applyAsDouble(profile.loss(), profile.dataLoss())));
          }
        });
    return bands.values().iterator();
  }
}
