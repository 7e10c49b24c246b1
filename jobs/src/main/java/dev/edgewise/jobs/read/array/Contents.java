package dev.edgewise.jobs.read.array;

import dev.edgewise.InputException;
import dev.edgewise.data.Readings;
import dev.edgewise.jobs.read.file.Limits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the reader of a format found in a file. */
final class Contents {
  /** Links to groups that hold links could otherwise multiply without end. */
  private static final int MOST_LINKED = 20_000;

  final String file;

  /** Why each of the things that cannot be read is so. */
  final List<String> unreadable = new ArrayList<>();

  /** What the user should know of how the recording was taken. */
  final Set<String> notes = new LinkedHashSet<>();

  /** The things that cannot be read, and are shaped as a recording is. */
  final List<String> rivals = new ArrayList<>();

  private final Map<String, StoredArray> arrays = new LinkedHashMap<>();
  private final Set<String> links = new HashSet<>();

  Contents(String file) {
    this.file = file;
  }

  void add(StoredArray array) {
    arrays.put(array.name(), Conventions.applied(array, this));
  }

  /** Gives an array, or all that a group holds, a second name. */
  void link(String name, String target) {
    for (StoredArray array : List.copyOf(arrays.values())) {
      if (links.size() < MOST_LINKED && (array.name() + "/").startsWith(target + "/")) {
        String alias = name + array.name().substring(target.length());
        links.add(alias);
        arrays.put(alias, array.with(alias, array.values()));
      }
    }
  }

  /** Whether an array is there under another name too, which is its own. */
  boolean linked(StoredArray array) {
    return links.contains(array.name());
  }

  /** The numbers in an array; none if there is no such array. */
  double[] numbers(String name) throws IOException {
    StoredArray array = arrays.get(name);
    Limits.requireRoom(file, array == null ? 0 : array.size() / 4, 1);
    return array == null || array.size() == 0
        ? new double[0]
        : IntStream.range(0, (int) array.size())
            .mapToDouble(array.values().read()::number)
            .toArray();
  }

  List<StoredArray> arrays(Predicate<StoredArray> which) {
    return arrays.values().stream().filter(which).toList();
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
