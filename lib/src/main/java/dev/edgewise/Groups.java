package dev.edgewise;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Sorts rows into groups. */
public final class Groups {
  private Groups() {}

  /** The rows with each key. Both are in the order in which they came. */
  public static <K, T> Map<K, List<T>> of(Iterable<T> rows, Function<T, K> key) {
    Map<K, List<T>> groups = new LinkedHashMap<>();
    rows.forEach(
        row -> groups.computeIfAbsent(key.apply(row), added -> new ArrayList<>()).add(row));
    return groups;
  }
}
