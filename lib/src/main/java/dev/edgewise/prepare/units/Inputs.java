package dev.edgewise.prepare.units;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import dev.edgewise.prepare.surroundings.SurroundingOptions;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The inputs of a model with equations, which are a dataset's last nodes. They are no part of its
 * network: each makes the first rate of every node vary in proportion to it. Without equations an
 * input is a source like any other, and this has none.
 */
public final class Inputs {
  private static final String COVARIATE = "input ";

  final Problem posed;

  /** The number of the other nodes. */
  final int nodes;

  public Inputs(Problem posed, SurroundingOptions options) {
    this.posed = posed;
    nodes =
        posed.rows()
            - posed.family().covariates(options.inputsOf(posed.data().targets())).cardinality();
  }

  public int count() {
    return posed.rows() - nodes;
  }

  public String covariate(int node) {
    return COVARIATE + posed.data().targets().get(node).name();
  }

  /** Each at the start of every transition, in the user's units. */
  public Map<String, double[]> covariates() {
    return IntStream.range(nodes, posed.rows())
        .boxed()
        .collect(Collectors.toMap(this::covariate, this::starts));
  }

  private double[] starts(int input) {
    return posed.data().series().stream()
        .flatMapToDouble(s -> Arrays.stream(s.column(input)).limit(s.length() - 1L))
        .toArray();
  }

  public Network cropped(Network network) {
    return count() == 0 ? network : Network.of(nodes, nodes, network::get);
  }

  public Dataset without() {
    Dataset data = posed.data();
    if (count() == 0) {
      return data;
    }
    List<Node> kept = List.copyOf(data.targets().subList(0, nodes));
    Map<Dataset.Role, Network> networks = new HashMap<>();
    data.networks().forEach((role, network) -> networks.put(role, cropped(network)));
    return new Dataset(kept, kept, data.series(), networks)
        .mapped(
            s -> s.withStates(Dense.rows(s.length(), t -> Arrays.copyOf(s.states()[t], nodes))));
  }
}
