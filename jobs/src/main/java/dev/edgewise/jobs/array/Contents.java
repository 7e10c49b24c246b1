package dev.edgewise.jobs.array;

import dev.edgewise.InputException;
import dev.edgewise.series.Readings;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the reader of a format found in a file. */
final class Contents {
  final String file;

  /** Why each of the things that cannot be read is so. */
  final List<String> unreadable = new ArrayList<>();

  private final Map<String, StoredArray> arrays = new LinkedHashMap<>();

  Contents(String file) {
    this.file = file;
  }

  void add(StoredArray array) {
    arrays.put(array.name(), Conventions.applied(array));
  }

  Stream<StoredArray> arrays() {
    return arrays.values().stream();
  }

  @Nullable StoredArray find(String name) {
    return arrays.get(name);
  }

  StoredArray get(String name) {
    StoredArray array = arrays.get(name);
    if (array == null) {
      throw fault(
          "it lacks " + name + (unreadable.isEmpty() ? "" : ": " + Readings.few(unreadable)));
    }
    return array;
  }

  InputException fault(String cause) {
    return new InputException(file + ": " + cause);
  }
}
