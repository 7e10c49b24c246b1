package dev.edgewise.method;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The values that one draw gives some nodes or edges under one name.
 *
 * @param sources null for a parameter of nodes
 */
public record Parameter(String name, int[] targets, int @Nullable [] sources, double[] values) {
  /** The deviation of a node's error in one usual step. */
  public static final String NOISE = "noise";

  /** Goes before the name of a rate that varies, for its value at the end of the recording. */
  public static final String FINAL = "final ";

  /** Collects the parameters of a draw. */
  public static final class Builder {
    private record Entries(
        IntStream.Builder targets, IntStream.Builder sources, DoubleStream.Builder values) {}

    private final Map<String, Entries> byName = new LinkedHashMap<>();

    public void node(String name, int target, double value) {
      edge(name, target, -1, value);
    }

    public void edge(String name, int target, int source, double value) {
      Entries entries =
          byName.computeIfAbsent(
              name,
              key -> new Entries(IntStream.builder(), IntStream.builder(), DoubleStream.builder()));
      entries.targets.add(target);
      entries.sources.add(source);
      entries.values.add(value);
    }

    public List<Parameter> build() {
      List<Parameter> all = new ArrayList<>();
      byName.forEach(
          (name, entries) -> {
            int[] sources = entries.sources.build().toArray();
            all.add(
                new Parameter(
                    name,
                    entries.targets.build().toArray(),
                    sources[0] < 0 ? null : sources,
                    entries.values.build().toArray()));
          });
      return all;
    }
  }
}
