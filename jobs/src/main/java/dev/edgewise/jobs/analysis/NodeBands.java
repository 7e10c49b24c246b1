package dev.edgewise.jobs.analysis;

import dev.edgewise.posterior.DistributionBand;
import dev.edgewise.posterior.NodeProfile;
import java.util.List;

/** A band for each node statistic of a group, and the sample that they are drawn around. */
record NodeBands(int group, NodeProfile best, List<DistributionBand> bands, double effectiveSize) {}
