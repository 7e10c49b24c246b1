package dev.edgewise.jobs.config;

import dev.edgewise.model.Family;
import dev.edgewise.prepare.path.PathOptions;
import java.util.Objects;
import java.util.stream.Stream;

/** Checks the keys of a study with subjects or conditions against the others. */
final class StudyReader {
  private StudyReader() {}

  /** Whether the config is of such a study. */
  static boolean layered(Section top, PathOptions path, Family family) {
    Section data = top.section("Data");
    String key = data.has("subject") ? "subject" : "compare";
    if (!data.has(key)) {
      return false;
    }
    String obstacle =
        !data.has("series")
            ? "needs a table of series"
            : data.has("compare") && Objects.equals(data.text("subject"), data.text("compare"))
                ? "and --compare must be different columns"
                : family.obstacle(Family.Use.SUBJECTS) != null
                    ? family.obstacle(Family.Use.SUBJECTS)
                    : path.surroundings().drivers() > 0
                        ? "does not go with --drivers. Name a measured driver with --inputs"
                        : data.has("variables")
                            ? "does not go with --variables"
                            : data.has("max_weight")
                                ? "does not go with --max-weight: a subject's weights have no bound"
                                : Stream.of("by", "ignore", "inputs", "time_column")
                                        .flatMap(role -> FileKeys.names(data, role).stream())
                                        .anyMatch(
                                            name ->
                                                name.equals(data.text("subject"))
                                                    || name.equals(data.text("compare")))
                                    ? "or --compare names a column that has another role too"
                                    : null;
    if (obstacle != null) {
      throw data.fault(key, "--" + key + " " + obstacle);
    }
    return true;
  }
}
