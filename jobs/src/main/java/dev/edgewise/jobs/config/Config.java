package dev.edgewise.jobs.config;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.InputException;
import dev.edgewise.formula.Equations;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.TextFile;
import dev.edgewise.jobs.read.source.KeyedTable;
import dev.edgewise.model.Family;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.StringWriter;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** A whole config: its settings as given, and the experiment at each point of its sweeps. */
public final class Config {
  /** The keys under Data that {@code infer} turns on. */
  public static final List<String> SERIES_DEFAULTS = List.of("reconstruct", "choose", "breaks");

  private static final int MOST_CHAINS = 1_000_000;
  private static final String SEED = "seed";

  /** A key that a flag sets, by its dotted path. */
  public record Assignment(String path, Setting value) {
    /** From a flag whose value is taken as it is. */
    public static Assignment text(String path, String text, String flag) {
      return new Assignment(path, new Setting.Scalar(text, flag));
    }

    /** The files or folders of a recording, from the command line. */
    public static Assignment series(List<String> files) {
      List<Setting> names =
          files.stream().<Setting>map(file -> new Setting.Scalar(file, "SERIES")).toList();
      return new Assignment(
          "Data.series", names.size() == 1 ? names.get(0) : new Setting.Sequence(names, "SERIES"));
    }

    /** From text of the form Key.path=value, where the value is YAML. */
    public static Assignment parse(String text, String flag) {
      int equals = text.indexOf('=');
      if (equals < 1) {
        throw new InputException(flag + " " + text + ": write it as Key.path=value");
      }
      String path = text.substring(0, equals);
      return new Assignment(
          path, YamlTree.parse(text.substring(equals + 1), line -> flag + " " + path));
    }
  }

  /**
   * A swept key.
   *
   * @param column the shortest end of its path that no other swept key has
   * @param free false for a coupled sweep
   * @param replicates whether it is a seed, or moves with one
   */
  public record Axis(String path, String column, boolean free, boolean replicates) {}

  private final Setting.Mapping root;
  private final Sweeps sweeps;
  private final List<Experiment> points = new ArrayList<>();
  private final List<String> notices;
  private final Section first;

  private Config(Setting.Mapping base, List<Assignment> overrides, List<String> notices) {
    Setting.Mapping tree = base;
    for (Assignment override : overrides) {
      List<String> path = List.of(WrappedForm.plainPath(override.path).split("\\.", -1));
      if (path.contains("") || path.size() > YamlTree.DEEPEST) {
        throw override.value.fault(
            "\"" + override.path + "\" is not a key such as Training.batch_size");
      }
      tree = tree.with(path, override.value);
    }
    root = tree;
    this.notices = notices;
    sweeps = new Sweeps(root, new Section(root, "").flag("perform_sweep", true));
    Models models = new Models();
    first = new Section(sweeps.at(0), "");
    long chains = 0;
    for (int point = 0; point < sweeps.size(); point++) {
      Experiment experiment =
          ExperimentReader.read(point == 0 ? first : new Section(sweeps.at(point), ""), models);
      if (experiment.keyed() != null && sweeps.size() > 1) {
        throw first.section("Data").fault("by", "--by cannot be combined with a sweep");
      }
      points.add(experiment);
      chains += experiment.methods().stream().mapToLong(experiment::chainsOf).sum();
      if (chains > MOST_CHAINS) {
        throw first.fault("chains", "the run is over the limit of " + MOST_CHAINS + " chains");
      }
    }
  }

  /**
   * From a file, which may be a run's run.json; or if there is none of that name, from the config
   * of that name in the jar.
   */
  public static Config read(Storage storage, String name, List<Assignment> overrides)
      throws IOException {
    if (overrides.stream().filter(each -> each.value.origin().equals("--model")).count() > 1) {
      throw new InputException("Only infer takes --model more than once");
    }
    Path path = storage.locate(name);
    if (path.getName().equals("run.json")) {
      JsonNode manifest = Json.read(storage, path, JsonNode.class);
      if (manifest != null && manifest.has("given")) {
        return stored(manifest.get("given"), name, overrides);
      }
    }
    URL packaged = packaged(name);
    boolean onDisk = storage.exists(path) && storage.of(path).getFileStatus(path).isFile();
    StringWriter text = new StringWriter();
    try (Reader reader =
        packaged != null && !onDisk
            ? new InputStreamReader(packaged.openStream(), StandardCharsets.UTF_8)
            : new TextFile(storage, path, name, YamlTree.LARGEST_FILE, null).open()) {
      reader.transferTo(text);
    }
    if (text.toString().isBlank()) {
      throw new InputException(name + ", line 1: the config is empty");
    }
    return parse(text.toString(), name, overrides);
  }

  /** The config of that name in the jar, or null. */
  public static @Nullable URL packaged(String name) {
    return name.matches("(conf/)?[\\w-]+(\\.yml)?")
        ? Config.class.getResource("/conf/" + name.replaceAll("^conf/|\\.yml$", "") + ".yml")
        : null;
  }

  public static Config parse(String yaml, String name, List<Assignment> overrides) {
    List<String> notices = new ArrayList<>();
    return new Config(
        WrappedForm.unwrap(
            Section.mapping(YamlTree.parse(yaml, line -> name + ", line " + line), "a config"),
            notices::add),
        overrides,
        notices);
  }

  /** The defaults of {@code infer} for a table of series. */
  public static Config forSeries(String file, List<Assignment> overrides) {
    return forSeries(List.of(file), overrides, SERIES_DEFAULTS);
  }

  /**
   * With those of the {@link #SERIES_DEFAULTS} that are on. A run that began without one is
   * continued without it.
   */
  public static Config forSeries(List<String> files, List<Assignment> overrides, List<String> on) {
    String data = on.isEmpty() ? "" : "Data: {" + String.join(": true, ", on) + ": true}";
    List<Assignment> all =
        Stream.concat(Stream.of(Assignment.series(files)), overrides.stream()).toList();
    // Where only shares of the weights matter, an empty network is no start at all.
    boolean scaleFree =
        parse("{methods: auto, " + data + "}", "infer", all)
            .points
            .get(0)
            .solver()
            .dynamics()
            .scaleFree();
    return parse(
        "{methods: auto, NeuralNet: {start: "
            + (scaleFree ? "random" : "empty")
            + "}, Training: {shuffle: true}"
            + (on.isEmpty() ? "" : ", " + data)
            + "}",
        "infer",
        all);
  }

  /** From what {@link #given} returned. */
  public static Config stored(JsonNode given, String name, List<Assignment> overrides) {
    return new Config(
        Section.mapping(SettingsJson.read(given, name), "a config"), overrides, List.of());
  }

  /**
   * For each point here, the one there with the same values of the keys swept there; failing that,
   * in a sweep as long, the one with its number. Only seeds may share a point. Null if some point
   * has none.
   */
  public @Nullable List<Integer> placesIn(Config other) {
    List<Integer> same = IntStream.range(0, points.size()).boxed().toList();
    Map<Map<String, JsonNode>, Integer> theirs = new HashMap<>();
    IntStream.range(0, other.points.size())
        .forEach(point -> theirs.putIfAbsent(other.parameters(point), point));
    List<Integer> places = new ArrayList<>();
    for (int point : same) {
      Map<String, JsonNode> own = parameters(point);
      if (!other.parameters(0).containsKey(SEED)) {
        own.remove(SEED);
      }
      places.add(
          point < other.points.size() && own.equals(other.parameters(point))
              ? point
              : theirs.getOrDefault(own, -1));
    }
    return !places.contains(-1) ? places : points.size() == other.points.size() ? same : null;
  }

  /** With one point for all that differ only in their seed; null if no two do. */
  public @Nullable Config withoutSeeds() {
    List<Axis> seeded =
        axes().stream().filter(axis -> sweeps.leader(axis.path).equals(SEED)).toList();
    if (seeded.size() != 1) {
      return null;
    }
    Config pooled =
        new Config(
            root,
            List.of(
                Assignment.text(SEED, String.valueOf(points.get(0).seed()), "the pool"),
                order(Stream.of())),
            List.of());
    return pooled.points.size() < points.size() ? pooled : null;
  }

  /**
   * The same points, with those of an earlier sweep first and in their order; or this if it lacks
   * one.
   */
  public Config grownFrom(Config earlier) {
    List<Integer> places = earlier.placesIn(this);
    boolean holdsAll =
        places != null
            && Set.copyOf(places).size() == places.size()
            && IntStream.range(0, places.size())
                .allMatch(point -> earlier.parameters(point).equals(parameters(places.get(point))));
    boolean changed = earlier.grown() || points.size() > earlier.points.size();
    return places != null && holdsAll && changed
        ? new Config(root, List.of(order(places.stream().map(sweeps::place))), notices)
        : this;
  }

  private boolean grown() {
    return root.entries().containsKey(Sweeps.ORDER);
  }

  private static Assignment order(Stream<Integer> places) {
    return new Assignment(
        Sweeps.ORDER,
        new Setting.Sequence(
            places.<Setting>map(place -> new Setting.Scalar(place.toString(), "run.json")).toList(),
            "run.json"));
  }

  public List<Experiment> points() {
    return points;
  }

  /** Null unless each key of a table gets a network of its own. */
  public @Nullable KeyedTable keyed() {
    return points.get(0).keyed();
  }

  public List<String> notices() {
    Equations typed = Family.of(points.get(0).solver().dynamics()).typed();
    return Stream.concat(notices.stream(), Stream.ofNullable(typed).map(Equations::summary))
        .toList();
  }

  /** The settings as they were written, with the flags applied. */
  public JsonNode given() {
    return SettingsJson.write(root);
  }

  /** The same with the defaults of the first point filled in. */
  public JsonNode resolved() {
    return SettingsJson.overlay(given(), first.defaults());
  }

  /** The value of each swept key at a point, by its path. */
  public Map<String, JsonNode> parameters(int point) {
    Map<String, JsonNode> values = new LinkedHashMap<>();
    sweeps.values(point).forEach((path, value) -> values.put(path, SettingsJson.write(value)));
    return values;
  }

  public List<Axis> axes() {
    Set<String> paths = sweeps.values(0).keySet();
    return paths.stream()
        .map(
            path ->
                new Axis(
                    path,
                    column(path, paths),
                    sweeps.leader(path).equals(path),
                    sweeps.leader(path).matches("(Data\\.)?seed")))
        .toList();
  }

  private static String column(String path, Set<String> paths) {
    List<String> parts = List.of(path.split("\\.", -1));
    for (int from = parts.size() - 1; from > 0; from--) {
      String end = String.join(".", parts.subList(from, parts.size()));
      if (!parts.get(from).matches("default|layer_specific|name|method|-?\\d+")
          && paths.stream().filter(other -> ("." + other).endsWith("." + end)).count() == 1) {
        return end.replace(".default", "")
            .replace("layer_specific.", "layer.")
            .replaceAll("\\W", "_");
      }
    }
    return path.replaceAll("\\W", "_");
  }
}
