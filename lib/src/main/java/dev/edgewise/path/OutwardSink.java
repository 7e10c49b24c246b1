package dev.edgewise.path;

import dev.edgewise.dynamics.Events;
import dev.edgewise.method.ForwardingSink;
import dev.edgewise.method.Problem;
import dev.edgewise.method.Sample;
import dev.edgewise.method.SampleSink;
import dev.edgewise.method.TargetBlock;
import java.io.IOException;
import java.util.function.Supplier;

/** Passes a chain's output on in the user's units. Losses stay in standard ones. */
final class OutwardSink extends ForwardingSink {
  private final Units units;

  OutwardSink(Units units, SampleSink sink) {
    super(sink);
    this.units = units;
  }

  @Override
  public void sample(Sample sample) throws IOException {
    sink.sample(
        new Sample(
            sample.step(),
            sample.loss(),
            sample.dataLoss(),
            units.outward(sample.network()),
            sample.errors() == null ? null : units.outward(sample.errors())));
  }

  @Override
  public void edgeParameter(String name, int target, int source, double... values)
      throws IOException {
    sink.edgeParameter(name, target, source, values);
  }

  /**
   * Where rates in the user's units depend on the network, and for events, the analysis fits them
   * to the estimate.
   */
  @Override
  public void rates(Problem problem, TargetBlock block, Supplier<double[]> drive)
      throws IOException {
    if (!units.movesRates() && !(problem.dynamics() instanceof Events)) {
      sink.rates(problem, block, drive);
    }
  }
}
