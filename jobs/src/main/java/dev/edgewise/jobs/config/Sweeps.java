package dev.edgewise.jobs.config;

import dev.edgewise.numerics.Indices;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The grid of points that a config's sweeps span. The first sweep written varies slowest. A sweep
 * that has grown numbers its earlier points first.
 */
final class Sweeps {
  static final int MOST_POINTS = 100_000;

  /** The key that lists where in the grid those earlier points are. */
  static final String ORDER = "point_order";

  private final Setting.Mapping root;
  private final Map<String, Setting.Sweep> sweeps = new LinkedHashMap<>();

  /** For each swept path, how many points pass before it takes its next value. */
  private final Map<String, Integer> strides = new HashMap<>();

  private final boolean active;

  /** The place in the grid of each point. */
  private final int[] order;

  Sweeps(Setting.Mapping root, boolean active) {
    this.root = root;
    this.active = active;
    replace(
        root,
        "",
        (path, sweep) -> {
          sweeps.put(path, sweep);
          Stream.concat(Stream.of(sweep.standard()), sweep.values().stream())
              .forEach(
                  value ->
                      replace(
                          value,
                          path,
                          (inner, nested) -> {
                            throw nested.fault("a sweep cannot be inside another");
                          }));
          return sweep;
        });
    List<String> free =
        sweeps.keySet().stream().filter(path -> sweep(path).target() == null).toList();
    long count = 1;
    for (int n = free.size() - 1; n >= 0; n--) {
      strides.put(free.get(n), (int) count);
      count *= sweep(free.get(n)).values().size();
      if (count > MOST_POINTS) {
        throw sweep(free.get(n))
            .fault("the sweeps together are over the limit of " + MOST_POINTS + " points");
      }
    }
    int size = active ? (int) count : 1;
    Setting earlier = root.entries().get(ORDER);
    IntStream listed =
        active && earlier instanceof Setting.Sequence list
            ? list.items().stream().mapToInt(item -> SettingsJson.write(item).asInt(-1))
            : IntStream.empty();
    order =
        IntStream.concat(listed, IntStream.range(0, size))
            .filter(place -> place >= 0 && place < size)
            .distinct()
            .toArray();
    sweeps.forEach((path, sweep) -> strides.putIfAbsent(path, strides.get(leader(path))));
  }

  private Setting.Sweep sweep(String path) {
    return Objects.requireNonNull(sweeps.get(path));
  }

  /** The path of the free sweep that this one moves with: itself, if it is free. */
  String leader(String path) {
    Setting.Sweep sweep = sweep(path);
    if (sweep.target() == null) {
      return path;
    }
    String end = "." + WrappedForm.plainPath(sweep.target());
    List<String> matches =
        sweeps.keySet().stream()
            .filter(other -> sweep(other).target() == null && ("." + other).endsWith(end))
            .toList();
    if (matches.size() != 1) {
      throw sweep.fault(
          "the target_name "
              + sweep.target()
              + " must be the end of the path of one !sweep, but "
              + (matches.isEmpty() ? "matches none" : "matches " + String.join(" and ", matches)));
    }
    if (sweep(matches.get(0)).values().size() != sweep.values().size()) {
      throw sweep.fault(
          "this coupled sweep has "
              + sweep.values().size()
              + " values, but "
              + matches.get(0)
              + " has "
              + sweep(matches.get(0)).values().size());
    }
    return matches.get(0);
  }

  int size() {
    return order.length;
  }

  int place(int point) {
    return order[point];
  }

  /** The value of each swept path at a point; none if sweeps are switched off. */
  Map<String, Setting> values(int point) {
    Map<String, Setting> values = new LinkedHashMap<>();
    if (active) {
      sweeps.forEach(
          (path, sweep) ->
              values.put(
                  path,
                  sweep
                      .values()
                      .get(order[point] / strides.getOrDefault(path, 1) % sweep.values().size())));
    }
    return values;
  }

  Setting at(int point) {
    Map<String, Setting> values = values(point);
    return replace(root, "", (path, sweep) -> values.getOrDefault(path, sweep.standard()));
  }

  private static Setting replace(
      Setting setting, String path, BiFunction<String, Setting.Sweep, Setting> choice) {
    String prefix = path.isEmpty() ? "" : path + ".";
    if (setting instanceof Setting.Sweep sweep) {
      return choice.apply(path, sweep);
    }
    if (setting instanceof Setting.Sequence list) {
      return new Setting.Sequence(
          Indices.list(list.items().size(), n -> replace(list.items().get(n), prefix + n, choice)),
          list.origin());
    }
    if (setting instanceof Setting.Mapping block) {
      Map<String, Setting> entries = new LinkedHashMap<>();
      block
          .entries()
          .forEach((key, value) -> entries.put(key, replace(value, prefix + key, choice)));
      return new Setting.Mapping(entries, block.places(), block.origin());
    }
    return setting;
  }
}
