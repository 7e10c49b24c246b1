package dev.edgewise.jobs.store;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.jobs.config.Config;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The content of run.json.
 *
 * @param id marks the commits that belong to this run
 * @param config the settings with their defaults filled in
 * @param given the settings as the user gave them, from which the run can be planned again
 * @param inputs the SHA-256 of each file that was read
 * @param pooled the runs whose samples this directory analyses, if it has none of its own
 */
public record Manifest(
    int formatVersion,
    String id,
    JsonNode config,
    JsonNode given,
    Map<String, String> inputs,
    Map<String, String> software,
    String engine,
    String device,
    List<String> pooled) {
  public static final int FORMAT_VERSION = 2;

  /** Settings that may differ when a run is continued: they change no chain. */
  private static final Pattern FREE =
      Pattern.compile(
          "chains|point_order|calculate_data_rank|Posterior\\..*|paths\\..*|Training\\.checkpoint_seconds");

  private static final Pattern FREE_WITH_KEYS =
      Pattern.compile("Data\\.series|paths\\..*|Training\\.checkpoint_seconds");

  /** Whether each key of a table has a network of its own. */
  public boolean keyed() {
    return given.path("Data").hasNonNull("by");
  }

  public static Manifest of(Config config, Map<String, String> inputs, List<String> pooled) {
    Map<String, String> software = new TreeMap<>();
    software.put("edgewise", version());
    software.put("java", System.getProperty("java.version"));
    software.put("spark", property("/spark-version-info.properties", "version"));
    software.put("djl_pytorch", property("/pytorch-engine.properties", "djl_version"));
    software.put("pytorch", property("/pytorch-engine.properties", "pytorch_version"));
    String id = UUID.randomUUID().toString();
    return new Manifest(
        FORMAT_VERSION, id, config.resolved(), config.given(), inputs, software, "", "", pooled);
  }

  public static String version() {
    return Objects.requireNonNullElse(
        Manifest.class.getPackage().getImplementationVersion(), "unpackaged");
  }

  /** A value from a file of properties on the class path. */
  public static String property(String resource, String key) {
    Properties properties = new Properties();
    try (InputStream in = Manifest.class.getResourceAsStream(resource)) {
      if (in != null) {
        properties.load(in);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return properties.getProperty(key, "unknown");
  }

  /** These settings, as the continuation of an earlier run. */
  public Manifest continuing(Manifest earlier) {
    return with(earlier.id, earlier.engine, earlier.device);
  }

  private Manifest with(String run, String engines, String devices) {
    return new Manifest(
        formatVersion, run, config, given, inputs, software, engines, devices, pooled);
  }

  /** With the settings of a later analysis. */
  public Manifest analysedWith(Config other) {
    JsonNode resolved = other.resolved();
    return new Manifest(
        formatVersion, id, resolved, other.given(), inputs, software, engine, device, pooled);
  }

  /** With the engines and devices that the chains turned out to use. */
  public Manifest ran(List<Outcome> outcomes) {
    return with(
        id, Outcome.listed(outcomes, Outcome::engine), Outcome.listed(outcomes, Outcome::device));
  }

  /** How these settings differ from those of an earlier run; empty if they may continue it. */
  public List<String> differences(Manifest earlier) {
    Map<String, String> before = earlier.flat();
    Map<String, String> now = flat();
    Set<String> keys = new TreeSet<>(before.keySet());
    keys.addAll(now.keySet());
    List<String> differences = new ArrayList<>();
    for (String key : keys) {
      String was = before.getOrDefault(key, "not set");
      String is = now.getOrDefault(key, "not set");
      // A default that only one side has belongs to a key that is new, or that is out of use there.
      boolean oneSidedDefault =
          !(before.containsKey(key) && now.containsKey(key)) && !earlier.gives(key) && !gives(key);
      // A run of keys takes any table, and tells for each key whether its rows have changed.
      boolean free = keyed() ? FREE_WITH_KEYS.matcher(key).matches() : FREE.matcher(key).matches();
      // The order is set only where every earlier point is still there.
      boolean grown = given.has("point_order") && config.at(pointer(key)).has("!sweep");
      if (!was.equals(is) && !oneSidedDefault && !free && !grown) {
        differences.add(
            was.startsWith("sha256:") && is.startsWith("sha256:")
                ? "the input " + config.at(pointer(key)).asText() + " (" + key + ") has changed"
                : key + " was " + earlier.shown(key, was) + " and is now " + shown(key, is));
      }
    }
    // A file of a sweep that could not be read has no checksum, and may have been mended.
    if (differences.isEmpty() && !inputs.values().containsAll(earlier.inputs.values())) {
      differences.add(
          "the input has changed: "
              + inputs.keySet().stream()
                  .filter(name -> !earlier.inputs.containsValue(inputs.get(name)))
                  .collect(Collectors.joining(", ")));
    }
    JsonNode chains = config.path("chains");
    JsonNode had = earlier.config.path("chains");
    if ((chains.isNumber() && had.isNumber())
        ? chains.asLong() < had.asLong()
        : !chains.toString().equals(had.toString())) {
      differences.add("chains was " + had + " and is now " + chains + ", but can only be raised");
    }
    return differences;
  }

  private String shown(String key, String value) {
    return value.startsWith("sha256:") ? config.at(pointer(key)).asText() : value;
  }

  private boolean gives(String key) {
    return !given.at(pointer(key)).isMissingNode();
  }

  private static String pointer(String key) {
    return "/" + key.replace('.', '/');
  }

  /**
   * Each setting by its dotted path. A file is its checksum, so that it may be moved or renamed.
   */
  private Map<String, String> flat() {
    Map<String, String> flat = new HashMap<>();
    flatten(config, "", flat);
    return flat;
  }

  private void flatten(JsonNode node, String path, Map<String, String> flat) {
    if (node.isObject() && !node.has("!sweep")) {
      String prefix = path.isEmpty() ? "" : path + ".";
      node.properties().forEach(entry -> flatten(entry.getValue(), prefix + entry.getKey(), flat));
    } else if (node.isNumber()) {
      flat.put(path, node.decimalValue().stripTrailingZeros().toPlainString());
    } else {
      String text = node.isValueNode() ? node.asText() : node.toString();
      boolean list = path.equals("methods");
      flat.put(path, list ? text.replaceAll("[\\[\\]\" ]", "") : inputs.getOrDefault(text, text));
    }
  }
}
