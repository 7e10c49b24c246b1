package dev.edgewise.jobs.analysis;

import dev.edgewise.graph.Network;
import dev.edgewise.method.Sample;
import dev.edgewise.posterior.DistributionBand;
import dev.edgewise.posterior.NodeProfile;
import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A distribution of the best sample, with one deviation either way, and the true one. */
public record ReportedBand(
    String name, double[] x, double[] best, double[] deviation, double @Nullable [] truth)
    implements Serializable {
  static List<ReportedBand> of(Fit fit) {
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
