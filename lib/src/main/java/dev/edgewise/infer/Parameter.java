package dev.edgewise.infer;

import dev.edgewise.data.Membership;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The values that one draw gives some nodes or edges under one name.
 *
 * @param sources null for a parameter of nodes
 * @param owner the subject or the condition that it is of
 */
public record Parameter(
    String name, int[] targets, int @Nullable [] sources, double[] values, Membership owner) {
  /** The share of a hidden driver that is left after a step. */
  public static final String DRIVER_MEMORY = "driver memory";

  /** The weights of one layer. */
  public static final String WEIGHT = "weight";

  /** The deviation of an edge's weight between subjects. */
  public static final String SPREAD = "spread";

  /** An edge's weight under a condition, less that under the baseline. */
  public static final String DIFFERENCE = "difference";

  /** Those that have the units of a weight. */
  public static final Set<String> OF_WEIGHTS = Set.of(WEIGHT, SPREAD, DIFFERENCE);

  /** The deviation of a node's error in one usual step. */
  public static final String NOISE = "noise";

  /** Goes before the name of a rate that varies, for its value at the end of the recording. */
  public static final String FINAL = "final ";

  /** The values that some parameters have under a name, by node; zero where there is none. */
  public static double[] byNode(List<Parameter> all, String name, int nodes) {
    double[] values = new double[nodes];
    for (Parameter each : all) {
      for (int n = 0; each.name.equals(name) && n < each.values.length; n++) {
        values[each.targets[n]] += each.values[n];
      }
    }
    return values;
  }

  /** Collects the parameters of a draw. */
  public static final class Builder {
    private record Entries(
        IntStream.Builder targets, IntStream.Builder sources, DoubleStream.Builder values) {
      Parameter build(Key key) {
        int[] all = sources.build().toArray();
        int[] ends = all[0] < 0 ? null : all;
        return new Parameter(
            key.name, targets.build().toArray(), ends, values.build().toArray(), key.owner);
      }
    }

    private record Key(String name, Membership owner) {}

    private final Map<Key, Entries> byName = new LinkedHashMap<>();

    public void node(String name, int target, double value) {
      edge(name, target, -1, value);
    }

    public void edge(String name, int target, int source, double value) {
      edge(name, Membership.NONE, target, source, value);
    }

    public void edge(String name, Membership owner, int target, int source, double value) {
      Entries entries =
          byName.computeIfAbsent(
              new Key(name, owner),
              key -> new Entries(IntStream.builder(), IntStream.builder(), DoubleStream.builder()));
      entries.targets.add(target);
      entries.sources.add(source);
      entries.values.add(value);
    }

    public List<Parameter> build() {
      List<Parameter> all = new ArrayList<>();
      byName.forEach((key, entries) -> all.add(entries.build(key)));
      return all;
    }
  }
}
