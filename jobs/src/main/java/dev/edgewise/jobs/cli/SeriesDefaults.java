package dev.edgewise.jobs.cli;

import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Readings;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.run.Plan;
import dev.edgewise.jobs.run.ResourceEstimate;
import dev.edgewise.jobs.store.Manifest;
import dev.edgewise.model.Family;
import dev.edgewise.prepare.path.PathOptions;
import dev.edgewise.prepare.surroundings.SurroundingOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.ListUtils;
import org.jspecify.annotations.Nullable;

/** The config of {@code infer}, whose defaults depend on the size of the recording. */
final class SeriesDefaults {
  /** Beyond this many nodes the neural method takes hours, and a reconstruction most of the run. */
  private static final int LARGE = 2000;

  private static final double DRAWING_SECONDS = 10;
  private static final int MOST_DRAWS = 1000;

  private SeriesDefaults() {}

  /**
   * Whatever the user has set still wins.
   *
   * @param earlier the run that is to be continued, whose defaults are kept; or null
   */
  static Config of(
      List<String> files,
      List<Config.Assignment> overrides,
      Cluster cluster,
      @Nullable Manifest earlier,
      Consumer<String> notices)
      throws IOException {
    List<String> on =
        Config.SERIES_DEFAULTS.stream()
            .filter(key -> earlier == null || earlier.given().path("Data").has(key))
            .toList();
    Config usual = Config.forSeries(files, overrides, on);
    Experiment experiment = usual.points().get(0);
    if (usual.keyed() != null
        || usual.points().size() > 1
        || (earlier != null && earlier.given().equals(usual.given()))) {
      return usual;
    }
    Dataset data = Plan.data(experiment, cluster.storage(), note -> {});
    List<Config.Assignment> chosen = new ArrayList<>();
    if (!sets(overrides, "methods")
        && experiment.methods().size() > 1
        && (data.rows() > LARGE || !fits(usual, cluster))) {
      chosen.add(Config.Assignment.text("methods", "calibrated", "infer"));
      notices.accept(
          data.rows() + " nodes are too many for the neural method here, so calibrated runs alone");
    }

    PathOptions path = experiment.path();
    if (data.rows() > LARGE
        && data.complete()
        && !path.surroundings().pinned()
        && path.with(SurroundingOptions.NONE).equals(PathOptions.automatic(path.bound()))
        && Family.of(experiment.solver().dynamics()).obstacle(Family.Use.RAW_READINGS) == null
        && Stream.of("reconstruct", "coupling", "baseline", "measurement_noise", "outliers")
            .noneMatch(key -> sets(overrides, "Data." + key))) {
      chosen.add(Config.Assignment.text("Data.reconstruct", "false", "infer"));
      notices.accept(
          "The readings are taken as they are. If the verdict objects to their noise, give --set"
              + " Data.reconstruct=true");
    }
    List<String> held =
        IntStream.range(0, data.has(Break.Kind.HELD::equals) ? data.rows() : 0)
            .filter(data::alwaysHeld)
            .mapToObj(i -> data.targets().get(i).name())
            .toList();
    if (!held.isEmpty() && !sets(overrides, "Data.inputs")) {
      chosen.add(Config.Assignment.text("Data.inputs", String.join(",", held), "infer"));
      notices.accept("Nodes that are held throughout are taken for inputs: " + Readings.few(held));
    } else if (!sets(overrides, "chains")) {
      chosen.addAll(draws(usual, cluster, earlier, notices));
    }
    return chosen.isEmpty()
        ? usual
        : Config.forSeries(files, ListUtils.union(chosen, overrides), on);
  }

  /**
   * As many independent draws as the cores make in a short while. A continued run keeps its number.
   */
  private static List<Config.Assignment> draws(
      Config config, Cluster cluster, @Nullable Manifest earlier, Consumer<String> notices)
      throws IOException {
    List<Method> methods = config.points().get(0).methods();
    if (methods.size() > 1 || methods.get(0).kind() != SampleKind.INDEPENDENT_DRAWS) {
      return List.of();
    }
    int usual = methods.get(0).usualChains();
    double affordable =
        usual * DRAWING_SECONDS * cluster.cores() / new Plan(config, cluster.storage()).seconds();
    long draws =
        earlier != null
            ? earlier.given().path("chains").asLong(usual)
            : 100 * (long) Math.max(1, Math.min(MOST_DRAWS, affordable) / 100);
    notices.accept("Making " + draws + " draws. Give a larger --chains, now or later, for more");
    return List.of(Config.Assignment.text("chains", String.valueOf(draws), "infer"));
  }

  static boolean sets(List<Config.Assignment> overrides, String key) {
    return overrides.stream().anyMatch(override -> override.path().equals(key));
  }

  private static boolean fits(Config config, Cluster cluster) throws IOException {
    Plan plan = new Plan(config, cluster.storage());
    return !plan.large() || ResourceEstimate.of(plan, cluster).memoryObstacle(cluster) == null;
  }
}
