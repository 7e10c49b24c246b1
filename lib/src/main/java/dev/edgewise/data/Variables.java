package dev.edgewise.data;

import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Nodes that have several variables each. Their dataset has each node's first variable as its
 * state, and all variables, node by node, as its drives. Inference works on the dataset of the
 * variables.
 */
public final class Variables {
  private final List<Node> nodes;

  /** The first variable of each node, and the end of the last. */
  private final int[] starts;

  private final int[] owners;

  private Variables(List<Node> nodes) {
    this.nodes = nodes;
    owners =
        IntStream.range(0, nodes.size())
            .flatMap(i -> nodes.get(i).variables().stream().mapToInt(name -> i))
            .toArray();
    starts =
        IntStream.rangeClosed(0, owners.length)
            .filter(v -> v == 0 || v == owners.length || owners[v] != owners[v - 1])
            .toArray();
  }

  /** Null unless the nodes have variables. */
  public static @Nullable Variables of(Dataset data) {
    return data.targets().get(0).variables().isEmpty() ? null : new Variables(data.targets());
  }

  /** From a dataset of columns, and the nodes that name them. */
  public static Dataset grouped(Dataset columns, List<Node> nodes) {
    List<String> names = columns.targets().stream().map(Node::name).toList();
    int[] all =
        nodes.stream()
            .flatMap(node -> node.variables().stream())
            .mapToInt(names::indexOf)
            .toArray();
    int[] first = nodes.stream().mapToInt(node -> names.indexOf(node.variables().get(0))).toArray();
    Dataset grouped =
        columns.mapped(one -> one.withStates(taken(one, first)).withDrives(taken(one, all)));
    return Dataset.of(nodes, grouped.series());
  }

  private static double[][] taken(Series series, int[] columns) {
    return Dense.matrix(series.length(), columns.length, (t, n) -> series.states()[t][columns[n]]);
  }

  /** Each variable as a node of its own, which lists its siblings and itself. */
  public Dataset expanded(Dataset data) {
    List<Node> columns = new ArrayList<>();
    for (Node node : nodes) {
      node.variables().forEach(name -> columns.add(Node.named(name).with(node.variables())));
    }
    return Dataset.of(columns, data.series())
        .mapped(one -> one.withStates(Objects.requireNonNull(one.drives())).withDrives(null));
  }

  /** A network of nodes as one between all their variables. */
  public Network expanded(Network.Entries network) {
    return Network.of(owners.length, owners.length, (i, j) -> network.get(owners[i], owners[j]));
  }

  public int nodes() {
    return nodes.size();
  }

  public int owner(int variable) {
    return owners[variable];
  }

  public int first(int node) {
    return starts[node];
  }

  public int count(int node) {
    return starts[node + 1] - starts[node];
  }
}
