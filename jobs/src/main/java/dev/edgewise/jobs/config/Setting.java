package dev.edgewise.jobs.config;

import dev.edgewise.InputException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A value in a config, with the file and line or the flag that gave it. */
public sealed interface Setting {
  String origin();

  default InputException fault(String cause) {
    return new InputException(origin() + ": " + cause);
  }

  /** Text that its key will read as a number, a switch or a name. Null is YAML's ~. */
  record Scalar(@Nullable String text, String origin) implements Setting {}

  /** A list. */
  record Sequence(List<Setting> items, String origin) implements Setting {}

  /** Keys and their values, in the order written, with the place of each key. */
  record Mapping(Map<String, Setting> entries, Map<String, String> places, String origin)
      implements Setting {
    static Mapping empty(String origin) {
      return new Mapping(Map.of(), Map.of(), origin);
    }

    /** With the value at a path replaced; blocks are made as needed. */
    Mapping with(List<String> path, Setting value) {
      String key = path.get(0);
      Setting inner = entries.get(key);
      if (path.size() > 1 && inner instanceof Sweep) {
        throw value.fault(key + " is swept as a whole, so a key inside it cannot be set");
      }
      Map<String, Setting> changed = new LinkedHashMap<>(entries);
      changed.put(
          key,
          path.size() == 1
              ? value
              : (inner instanceof Mapping block ? block : empty(value.origin()))
                  .with(path.subList(1, path.size()), value));
      return new Mapping(changed, places, origin);
    }

    Mapping without(List<String> path) {
      Map<String, Setting> changed = new LinkedHashMap<>(entries);
      if (path.size() == 1) {
        changed.remove(path.get(0));
      } else if (entries.get(path.get(0)) instanceof Mapping block) {
        changed.put(path.get(0), block.without(path.subList(1, path.size())));
      }
      return new Mapping(changed, places, origin);
    }

    @Nullable Setting at(List<String> path) {
      Setting inner = entries.get(path.get(0));
      return path.size() == 1
          ? inner
          : inner instanceof Mapping block ? block.at(path.subList(1, path.size())) : null;
    }

    String placeOf(String key) {
      return places.getOrDefault(key, entries.getOrDefault(key, this).origin());
    }
  }

  /**
   * A value that varies from point to point.
   *
   * @param target the end of the path of the sweep that this one moves with; null for a free one
   */
  record Sweep(Setting standard, List<Setting> values, @Nullable String target, String origin)
      implements Setting {}
}
