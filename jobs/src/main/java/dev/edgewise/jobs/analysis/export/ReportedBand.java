package dev.edgewise.jobs.analysis.export;

import dev.edgewise.assess.posterior.DistributionBand;
import dev.edgewise.assess.posterior.NodeProfile;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Sample;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.numerics.Dense;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A distribution of the best sample, with one deviation either way, and the true one. */
public record ReportedBand(
    String name, double[] x, double[] best, double[] deviation, double @Nullable [] truth)
    implements Serializable {
  public static List<ReportedBand> of(Fit fit) {
    Network truth = fit.truth();
    NodeProfile real =
        truth == null
            ? null
            : NodeProfile.of(
                0, new Sample(0, 0, 0, truth), !fit.problem().directed(), fit.group().bipartite());
    List<ReportedBand> reported = new ArrayList<>();
    for (DistributionBand band : fit.bands().bands()) {
      int n = reported.size();
      double[] x = Dense.vector(band.grid().bins(), band.grid()::centre);
      double[] best = band.density(fit.bands().best().statistics()[n]);
      double[] known = real == null ? null : band.density(real.statistics()[n]);
      reported.add(new ReportedBand(NodeProfile.NAMES.get(n), x, best, band.deviation(), known));
    }
    return reported;
  }
}
