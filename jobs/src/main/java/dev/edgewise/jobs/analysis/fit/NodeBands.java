package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.assess.posterior.DistributionBand;
import dev.edgewise.assess.posterior.NodeProfile;
import dev.edgewise.assess.posterior.SampleLosses;
import dev.edgewise.assess.posterior.Weighting;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;

/**
 * A band for each node statistic of a group, and the sample that they are drawn around.
 *
 * @param weight from a sample's losses to its share of the posterior
 */
public record NodeBands(
    int group,
    NodeProfile best,
    List<DistributionBand> bands,
    DoubleBinaryOperator weight,
    double effectiveSize) {
  /** With no sample in them yet. */
  public static NodeBands around(NodeProfile best, SampleGroup group, SampleLosses losses) {
    List<DistributionBand> bands =
        Arrays.stream(best.statistics())
            .map(values -> new DistributionBand(values, group.settings()))
            .toList();
    Weighting weighting = group.settings().weighting();
    return new NodeBands(
        group.id(), best, bands, losses.weight(weighting), losses.effectiveSize(weighting));
  }

  /** Returns the sample's weight. */
  public double add(NodeProfile profile) {
    double share = weight.applyAsDouble(profile.loss(), profile.dataLoss());
    for (int n = 0; n < bands.size(); n++) {
      bands.get(n).add(profile.statistics()[n], share);
    }
    return share;
  }
}
