package dev.edgewise.prepare.units;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.ForwardingSink;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.infer.TargetBlock;
import dev.edgewise.targets.terms.Design;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * Adds the edges from the {@link Inputs} to each sample: their least-squares effects given its
 * network. A Markov chain gets a draw about those. In a sparse one an effect is zero unless it
 * pays, under a normal prior that is worth one row.
 */
public final class InputSink extends ForwardingSink {
  private static final double PRIOR_ODDS = 1.0 / 3;

  private final Inputs inputs;
  private final Design design;
  private final Units units;
  private final SampleKind kind;
  private final long seed;
  private final TargetBlock block;

  public InputSink(
      Inputs inputs, Problem problem, Units units, SampleKind kind, Chain chain, SampleSink sink) {
    super(sink);
    block = chain.targets(problem.rows());
    this.inputs = inputs;
    this.units = units;
    this.kind = kind;
    design = new Design(problem);
    seed =
        chain.block() == 0
            ? chain.seed()
            : RandomStream.derive(chain.seed(), "block", chain.block());
  }

  @Override
  public void sample(Sample sample) throws IOException {
    RandomStream random = new RandomStream(seed, "inputs", sample.step());
    Network standard = units.inward(sample.network());
    SortedMap<Long, Double> weights = new TreeMap<>();
    SortedMap<Long, Double> errors = new TreeMap<>();
    sample.network().forEach((i, j, weight) -> weights.put(Network.key(i, j), weight));
    if (sample.errors() != null) {
      sample.errors().forEach((i, j, error) -> errors.put(Network.key(i, j), error));
    }
    int size = inputs.posed.rows();
    for (int i : block.all()) {
      Map<String, double[]> effects = design.effects(i, standard);
      for (int j = inputs.nodes; j < size; j++) {
        double[] effect = Objects.requireNonNull(effects.get(inputs.covariate(j)));
        double odds =
            PRIOR_ODDS
                * Math.exp(Math.pow(effect[0] / effect[1], 2) / 2)
                / Math.sqrt(design.freedom(i));
        if (inputs.posed.allows(i, j)
            && effect[1] > 0
            && (kind != SampleKind.SPARSE_DRAWS || random.uniform() * (1 + 1 / odds) < 1)) {
          double weight = effect[0] + (kind.posterior() ? effect[1] * random.gaussian() : 0);
          for (long key :
              inputs.posed.directed()
                  ? List.of(Network.key(i, j))
                  : List.of(Network.key(i, j), Network.key(j, i))) {
            weights.put(key, units.rateUnit(i) * weight);
            // The two entries of an undirected estimate are taken for independent.
            errors.put(
                key, units.rateUnit(i) * effect[1] * (inputs.posed.directed() ? 1 : Math.sqrt(2)));
          }
        }
      }
    }
    sink.sample(
        new Sample(
            sample.step(),
            sample.loss(),
            sample.dataLoss(),
            Network.of(size, size, weights),
            sample.errors() == null ? null : Network.of(size, size, errors),
            sample.parameters()));
  }

  @Override
  public void edgeParameter(String name, int target, int source, double... values)
      throws IOException {
    sink.edgeParameter(name, target, source, values);
  }

  @Override
  public void rates(Problem problem, TargetBlock block, Supplier<double[]> drive)
      throws IOException {
    sink.rates(problem, block, drive);
  }
}
