package dev.edgewise.jobs.config;

import dev.edgewise.jobs.read.source.Stretches;
import dev.edgewise.model.Family;
import dev.edgewise.prepare.path.PathOptions;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads the keys under Data that say how a recording is not the same throughout. */
final class StretchReader {
  private StretchReader() {}

  static Stretches read(Section top, Family family, PathOptions path, boolean grid) {
    Section data = top.section("Data");
    List<String> words = FileKeys.names(data, "breaks");
    String word = words.size() == 1 ? words.get(0).toLowerCase(Locale.ROOT) : "";
    boolean search = word.matches("auto|true") && !grid;
    List<String> times = word.matches("auto|true|none|false") ? List.of() : words;
    String obstacle = epochObstacle(top, family, path);
    if (!times.isEmpty() && obstacle != null) {
      throw data.fault("breaks", "--breaks with times " + obstacle);
    }
    String interventions = data.text("interventions");
    boolean followed = path.reconstruct() || family.obstacle(Family.Use.LINEARISATION) == null;
    if (interventions != null
        && (!followed
            || path.filtered()
            || data.has("variables")
            || FileKeys.names(top, "methods").stream()
                .anyMatch(name -> name.matches("(?i)neural|mala")))) {
      throw data.fault(
          "interventions",
          "--interventions needs a path of the nodes' own states, and a method that can leave"
              + " single steps out. It does not go with events, plug-ins that have only a force,"
              + " --signals, --variables, neural or mala");
    }
    boolean totals =
        data.flag("totals", search)
            && !data.has("frequencies")
            && !data.has("origins")
            && !data.has("variables");
    return new Stretches(search, times, obstacle == null, totals, interventions);
  }

  /** Why the epochs cannot be conditions; null if they can. */
  private static @Nullable String epochObstacle(Section top, Family family, PathOptions path) {
    Section data = top.section("Data");
    List<String> methods = FileKeys.names(top, "methods");
    if (family.obstacle(Family.Use.SUBJECTS) != null) {
      return "does not apply: " + family.obstacle(Family.Use.SUBJECTS);
    } else if (data.has("compare")
        || data.has("variables")
        || data.has("max_weight")
        || path.surroundings().drivers() > 0
        || path.filtered()) {
      return "does not go with --compare, --variables, --max-weight, --drivers or --signals";
    }
    boolean sampled = path.reconstruct() || family.obstacle(Family.Use.SQUARES) != null;
    return sampled
            && !methods.isEmpty()
            && methods.stream().allMatch(name -> name.matches("(?i)auto|calibrated"))
        ? null
        : "needs the method calibrated, on a reconstructed path or on events";
  }
}
