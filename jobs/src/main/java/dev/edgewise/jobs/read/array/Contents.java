package dev.edgewise.jobs.read.array;

import dev.edgewise.data.Readings;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.NamedInput;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the reader of a format found in a file. */
public final class Contents implements NamedInput {
  /** Links to groups that hold links could otherwise multiply without end. */
  private static final int MOST_LINKED = 20_000;

  private final NamedInput file;

  /** Why each of the things that cannot be read is so. */
  final List<String> unreadable = new ArrayList<>();

  /** The things that cannot be read, and are shaped as a recording is. */
  final List<String> rivals = new ArrayList<>();

  private final Map<String, StoredArray> arrays = new LinkedHashMap<>();
  private final Set<String> links = new HashSet<>();

  Contents(NamedInput file) {
    this.file = file;
  }

  @Override
  public String name() {
    return file.name();
  }

  @Override
  public Consumer<String> notes() {
    return file.notes();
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
  public double[] numbers(String name) throws IOException {
    StoredArray array = arrays.get(name);
    return array == null ? new double[0] : array.numbers(this);
  }

  public int[] shape(String name) {
    return get(name).shape();
  }

  /** The whole name of what has a path from the top or from one group down; null if nothing has. */
  public @Nullable String nearTop(String path) {
    List<String> causes = unreadable.stream().filter(cause -> cause.contains(path + " ")).toList();
    if (!causes.isEmpty()) {
      throw fault(causes.get(0));
    }
    Pattern name = Pattern.compile("([^/]+/)?" + Pattern.quote(path));
    return arrays.keySet().stream().filter(name.asMatchPredicate()).findFirst().orElse(null);
  }

  /** Refuses so many cells of a table, unless there is room for them. */
  void requireCells(double rows, int columns) {
    // A long table spends four cells on each value.
    Limits.requireRoom(name(), rows / 4, columns);
  }

  /** The same for numbers in any shape. */
  void requireNumbers(double count) {
    Limits.requireRoom(name(), count / Limits.NODES, Limits.NODES);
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
}
