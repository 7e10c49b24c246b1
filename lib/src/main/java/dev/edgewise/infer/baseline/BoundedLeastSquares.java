package dev.edgewise.infer.baseline;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DivergedException;
import dev.edgewise.infer.LossRecord;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.model.Family;
import dev.edgewise.targets.terms.BoundedFit;
import dev.edgewise.targets.terms.Misfit;
import dev.edgewise.targets.terms.Unknowns;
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
    double seconds = Math.min(SECONDS, 2000 * Misfit.seconds(dimensions));
    long bytes = 8 * dimensions.seriesBytes() + 260 * dimensions.unknowns();
    return new Cost(1, 1, seconds, bytes, 0, 2);
  }

  @Override
  public void run(Problem problem, Chain chain, SampleSink sink) throws IOException {
    Unknowns unknowns = new Unknowns(problem);
    try (Misfit misfit = Misfit.of(problem, unknowns, chain.device())) {
      BoundedFit fit =
          new BoundedFit(problem, unknowns, misfit, null)
              .minimise(BoundedFit.iterationsIn(SECONDS, problem.dimensions()));
      DivergedException.requireFinite(1, fit.value());
      Network network = unknowns.reported(fit.point());
      sink.sample(
          new Sample(1, fit.value(), fit.value(), network, network.times((i, j) -> Double.NaN)));
      sink.loss(LossRecord.ofData(1, fit.value(), problem.error(() -> network)));
      sink.progress(1, fit.value());
      sink.rates(problem, chain.targets(problem.rows()), () -> misfit.offsets(fit.point()));
    }
  }
}
