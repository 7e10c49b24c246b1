package dev.edgewise.jobs.config;

import dev.edgewise.model.Family;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks the keys of a study with subjects or conditions against the others. */
final class StudyReader {
  private StudyReader() {}

  /** Whether the config is of such a study. */
  static boolean layered(Section top, Family family) {
    Section data = top.section("Data");
    String key = data.has("subject") ? "subject" : "compare";
    String obstacle = data.has(key) ? obstacle(data, family) : null;
    if (obstacle != null) {
      throw data.fault(key, "--" + key + " " + obstacle);
    }
    return data.has(key);
  }

  private static @Nullable String obstacle(Section data, Family family) {
    List<String> columns =
        Stream.of("subject", "compare").flatMap(key -> Stream.ofNullable(data.text(key))).toList();
    if (!data.has("series")) {
      return "needs a table of series";
    } else if (Set.copyOf(columns).size() < columns.size()) {
      return "and --compare must be different columns";
    } else if (data.has("variables")) {
      return "does not go with --variables";
    } else if (data.has("max_weight")) {
      return "does not go with --max-weight: a subject's weights have no bound";
    }
    boolean taken =
        Stream.of("by", "ignore", "inputs", "time_column")
            .flatMap(role -> FileKeys.names(data, role).stream())
            .anyMatch(columns::contains);
    return taken
        ? "or --compare names a column that has another role too"
        : family.obstacle(Family.Use.SUBJECTS);
  }
}
