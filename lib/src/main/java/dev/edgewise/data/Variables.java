package dev.edgewise.data;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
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
    BiFunction<Series, int[], double[][]> taken =
        (series, places) ->
            Arrays.stream(series.states())
                .map(row -> Arrays.stream(places).mapToDouble(c -> row[c]).toArray())
                .toArray(double[][]::new);
    return Dataset.of(
        nodes,
        columns.series().stream()
            .map(
                series ->
                    series
                        .withStates(taken.apply(series, first))
                        .withDrives(taken.apply(series, all)))
            .toList());
  }

  /** Each variable as a node of its own, which lists its siblings and itself. */
  public Dataset expanded(Dataset data) {
    return Dataset.of(
        nodes.stream()
            .flatMap(
                node ->
                    node.variables().stream().map(name -> Node.named(name).with(node.variables())))
            .toList(),
        data.series().stream()
            .map(
                series ->
                    series.withStates(Objects.requireNonNull(series.drives())).withDrives(null))
            .toList());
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
