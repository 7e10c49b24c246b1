package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.assess.posterior.DistributionBand;
import dev.edgewise.assess.posterior.NodeProfile;
import java.util.List;

/** A band for each node statistic of a group, and the sample that they are drawn around. */
public record NodeBands(
    int group, NodeProfile best, List<DistributionBand> bands, double effectiveSize) {}
