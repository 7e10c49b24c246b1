package dev.edgewise.jobs.analysis.export;

import dev.edgewise.assess.posterior.DistributionBand;
import dev.edgewise.assess.posterior.NodeProfile;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Sample;
import dev.edgewise.jobs.analysis.fit.Fit;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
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
    List<DistributionBand> bands = fit.bands().bands();
    return IntStream.range(0, bands.size())
        .mapToObj(
            n -> {
              DistributionBand band = bands.get(n);
              return new ReportedBand(
                  NodeProfile.NAMES.get(n),
                  IntStream.range(0, band.grid().bins()).mapToDouble(band.grid()::centre).toArray(),
                  band.density(fit.bands().best().statistics()[n]),
                  band.deviation(),
                  real == null ? null : band.density(real.statistics()[n]));
            })
        .toList();
  }
}
