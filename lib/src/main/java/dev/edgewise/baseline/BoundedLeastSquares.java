package dev.edgewise.baseline;

import dev.edgewise.dynamics.Family;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Chain;
import dev.edgewise.method.Cost;
import dev.edgewise.method.Dimensions;
import dev.edgewise.method.DivergedException;
import dev.edgewise.method.LossRecord;
import dev.edgewise.method.Method;
import dev.edgewise.method.Problem;
import dev.edgewise.method.Sample;
import dev.edgewise.method.SampleKind;
import dev.edgewise.method.SampleSink;
import dev.edgewise.regression.BoundedFit;
import dev.edgewise.regression.Misfit;
import dev.edgewise.regression.Unknowns;
import java.io.IOException;

/** Least squares with the weights inside their range, and symmetric if undirected. */
public record BoundedLeastSquares() implements Method {
  private static final double SECONDS = 60;

  @Override
  public String name() {
    return "bounded_ls";
  }

  @Override
  public SampleKind kind() {
    return SampleKind.POINT_ESTIMATE;
  }

  @Override
  public Cost cost(Dimensions dimensions) {
    dimensions.require(Family.Use.SQUARES, name());
    return new Cost(
        1,
        1,
        Math.min(SECONDS, 2000 * Misfit.seconds(dimensions)),
        8 * dimensions.seriesBytes() + 260 * dimensions.unknowns(),
        0,
        2);
  }

  @Override
  public void run(Problem problem, Chain chain, SampleSink sink) throws IOException {
    Unknowns unknowns = new Unknowns(problem);
    try (Misfit misfit = Misfit.of(problem, unknowns, chain.device())) {
      BoundedFit fit =
          new BoundedFit(problem, unknowns, misfit, null)
              .minimise(BoundedFit.iterationsIn(SECONDS, problem.dimensions()));
      DivergedException.requireFinite(1, fit.value());
      Network raw = unknowns.network(fit.point());
      Network network = problem.dynamics().scaleFree() ? raw.withUnitColumns() : raw;
      sink.sample(
          new Sample(1, fit.value(), fit.value(), network, network.times((i, j) -> Double.NaN)));
      sink.loss(LossRecord.ofData(1, fit.value(), problem.error(() -> network)));
      sink.progress(1, fit.value());
      sink.rates(problem, chain.targets(problem.rows()), () -> misfit.offsets(fit.point()));
    }
  }
}
