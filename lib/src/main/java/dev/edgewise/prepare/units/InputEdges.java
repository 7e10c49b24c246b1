package dev.edgewise.prepare.units;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.targets.terms.Design;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The edges from the {@link Inputs} in each sample: their least-squares effects given its network.
 * A Markov chain gets a draw about those. In a sparse one an effect is zero unless it pays, under a
 * normal prior that is worth one row.
 */
public record InputEdges(Inputs inputs, Design design, Units units, SampleKind kind, Chain chain) {
  private static final double PRIOR_ODDS = 1.0 / 3;

  /** A sample in the user's units, with these edges. */
  public Sample addedTo(Sample sample) {
    long seed =
        chain.block() == 0
            ? chain.seed()
            : RandomStream.derive(chain.seed(), "block", chain.block());
    RandomStream random = new RandomStream(seed, "inputs", sample.step());
    Network standard = units.inward(sample.network());
    SortedMap<Long, Double> weights = new TreeMap<>();
    SortedMap<Long, Double> errors = new TreeMap<>();
    sample.network().forEach((i, j, weight) -> weights.put(Network.key(i, j), weight));
    if (sample.errors() != null) {
      sample.errors().forEach((i, j, error) -> errors.put(Network.key(i, j), error));
    }
    int size = inputs.posed.rows();
    boolean directed = inputs.posed.directed();
    for (int i : chain.targets(design.problem().rows()).all()) {
      Map<String, double[]> effects = design.effects(i, standard);
      for (int j = inputs.nodes; j < size; j++) {
        double[] effect = Objects.requireNonNull(effects.get(inputs.covariate(j)));
        double ratio = Math.exp(Math.pow(effect[0] / effect[1], 2) / 2);
        double odds = PRIOR_ODDS * ratio / Math.sqrt(design.freedom(i));
        if (inputs.posed.allows(i, j)
            && effect[1] > 0
            && (kind != SampleKind.SPARSE_DRAWS || random.uniform() * (1 + 1 / odds) < 1)) {
          double weight = effect[0] + (kind.posterior() ? effect[1] * random.gaussian() : 0);
          long forth = Network.key(i, j);
          for (long key : directed ? List.of(forth) : List.of(forth, Network.key(j, i))) {
            weights.put(key, units.rateUnit(i) * weight);
            // The two entries of an undirected estimate are taken for independent.
            errors.put(key, units.rateUnit(i) * effect[1] * (directed ? 1 : Math.sqrt(2)));
          }
        }
      }
    }
    return new Sample(
        sample.step(),
        sample.loss(),
        sample.dataLoss(),
        Network.of(size, size, weights),
        sample.errors() == null ? null : Network.of(size, size, errors),
        sample.parameters());
  }
}
