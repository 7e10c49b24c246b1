package dev.edgewise.prepare.path;

import dev.edgewise.data.Network;
import dev.edgewise.infer.ForwardingSink;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.infer.TargetBlock;
import dev.edgewise.prepare.units.Units;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Passes a chain's output on in the user's units. Losses stay in standard ones. */
final class OutwardSink extends ForwardingSink {
  private final Units units;
  private final List<String> rates;
  private final UnaryOperator<Sample> completed;

  /** {@code completed} adds to a sample in the user's units what the chain knows nothing of. */
  OutwardSink(Units units, List<String> rates, UnaryOperator<Sample> completed, SampleSink sink) {
    super(sink);
    this.completed = completed;
    this.rates = rates;
    this.units = units;
  }

  @Override
  public void sample(Sample sample) throws IOException {
    Network network = units.outward(sample.network());
    Network errors = sample.errors() == null ? null : units.outward(sample.errors());
    List<Parameter> parameters =
        sample.parameters().stream().map(each -> outward(each, network)).toList();
    sink.sample(
        completed.apply(
            new Sample(
                sample.step(), sample.loss(), sample.dataLoss(), network, errors, parameters)));
  }

  /** A node's other parameters are in proportion to its unit. */
  private Parameter outward(Parameter parameter, Network network) {
    int[] nodes = parameter.targets();
    double[] values = parameter.values().clone();
    int[] sources = parameter.sources();
    String name = parameter.name();
    if (sources != null) {
      if (Parameter.OF_WEIGHTS.contains(name)) {
        Arrays.setAll(values, n -> values[n] * units.weightUnit(nodes[n], sources[n]));
      }
    } else if (rates.stream()
        .anyMatch(rate -> name.equals(rate) || name.equals(Parameter.FINAL + rate))) {
      Arrays.setAll(values, n -> units.outwardRate(nodes[n], values[n], network));
    } else {
      Arrays.setAll(values, n -> units.rateUnit(nodes[n]) * values[n]);
    }
    return new Parameter(name, nodes, sources, values, parameter.owner());
  }

  @Override
  public void edgeParameter(String name, int target, int source, double... values)
      throws IOException {
    sink.edgeParameter(name, target, source, values);
  }

  @Override
  public void rates(Problem problem, TargetBlock block, Supplier<double[]> drive)
      throws IOException {
    if (Preparer.of(problem).keepsRates(units)) {
      sink.rates(problem, block, drive);
    }
  }
}
