package dev.edgewise.jobs.store;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.fs.Storage;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** The layout of a run, and the rules for starting, continuing and replacing one. */
@DefaultSerializer(JavaSerializer.class)
public record RunDirectory(Storage storage, Path root) implements Serializable {
  public static final String SAMPLES = "samples";
  public static final String PARAMETERS = "parameters";
  public static final String LOSSES = "losses";
  public static final String STATISTICS = "statistics";
  public static final String INPUTS = "inputs";
  public static final String NETWORKS = "networks";
  public static final String NODES = "nodes";
  public static final String NODE_PARAMETERS = "node_parameters.csv";
  public static final String CONSTANTS = "parameters.csv";
  public static final String EFFECTS = "effects.csv";
  public static final String DRIVERS = "drivers.csv";
  public static final String FREQUENCIES = "estimated_frequencies.csv";
  public static final String EDGES = "edges.csv";
  public static final String SUBJECTS = "subjects.csv";
  public static final String DIFFERENCES = "differences.csv";
  public static final String BREAKS = "breaks.csv";
  public static final String PAIR_EFFECTS = "pair_effects.csv";
  public static final String METHODS = "methods.md";
  public static final String KEYS = "keys.csv";
  public static final String COMMON_EDGES = "common_edges.csv";

  /** How the pool of a sweep's seeds names the sweep, so that the two can be moved together. */
  public static final String PARENT = "..";

  /** In a run of keys: what is to go into the CSV files. */
  public static final String SHEETS = "_sheets";

  static final List<String> TRAINING_TABLES =
      List.of(SAMPLES, PARAMETERS, LOSSES, STATISTICS, INPUTS, NETWORKS, NODES);
  static final String COMMITS = "_commits";

  /** In a run of keys that takes no more commits: the names of those that count. */
  static final String SETTLED = "_settled.json";

  private static final String PREPARED = "_prepared";
  private static final String WORK = "_work";
  private static final String MANIFEST = "run.json";
  private static final List<String> ANALYSIS_TABLES =
      List.of(
          "points",
          "chains",
          "edges",
          "marginals",
          "sample_weights",
          "distributions",
          "metrics",
          "replicates",
          "outages",
          "keys",
          "predictors",
          "subjects",
          "differences",
          SHEETS);

  /** The summary goes first and is written last, so it marks a finished analysis. */
  private static final List<String> ANALYSIS_FILES =
      List.of(
          "summary.json",
          "report.html",
          EDGES,
          "outages.csv",
          "network.graphml",
          FREQUENCIES,
          KEYS,
          COMMON_EDGES,
          EFFECTS,
          DRIVERS,
          SUBJECTS,
          DIFFERENCES,
          NODE_PARAMETERS,
          CONSTANTS,
          BREAKS,
          PAIR_EFFECTS,
          METHODS);

  private static final Pattern OUR_PART =
      Pattern.compile(
          "\\.?part-(p\\d+-[a-z_]+-c\\d+[-a-z0-9]*|\\d{5}-edgewise)\\.parquet(\\.[-0-9a-f]{36}\\.draft)?");

  public Path path(String name) {
    return new Path(root, name);
  }

  /** Space for inputs in transit, unfinished files and checkpoints. */
  public Path work() {
    return path(WORK);
  }

  /** The analysis of a sweep in which the points that differ only in their seed are one. */
  public RunDirectory pooled() {
    return new RunDirectory(storage, path("pooled"));
  }

  /** Where a point's preparation is stored. */
  public Path preparation(int point) {
    return new Path(path(PREPARED), "p" + point);
  }

  /** A file of a training table. */
  public Path part(String table, String commit) {
    return new Path(path(table), Commit.fileName(commit));
  }

  /** A file of an analysis table. */
  public Path part(String table, int number) {
    return part(table, String.format(Locale.ROOT, "%05d-edgewise", number));
  }

  /** Whether a file is, or is in, one of the results of a run here. */
  public boolean owns(Path file) {
    return names().anyMatch(name -> (file + "/").startsWith(path(name) + "/"));
  }

  private static Stream<String> names() {
    return Stream.of(
            TRAINING_TABLES, ANALYSIS_TABLES, ANALYSIS_FILES, List.of(WORK, COMMITS, PREPARED))
        .flatMap(List::stream);
  }

  /** Null if there is no run here. */
  public @Nullable Manifest manifest() throws IOException {
    if (!storage.exists(root)) {
      return null;
    }
    if (!storage.of(root).getFileStatus(root).isDirectory()) {
      throw new InputException(this + ": this is a file, not a folder");
    }
    if (!storage.exists(path(MANIFEST))) {
      return null;
    }
    JsonNode tree = Json.read(storage, path(MANIFEST), JsonNode.class);
    int version = tree == null ? 0 : tree.path("format_version").asInt(0);
    if (version > Manifest.FORMAT_VERSION) {
      throw new InputException(
          this
              + ": the run has format version "
              + version
              + ", and this release reads up to version "
              + Manifest.FORMAT_VERSION
              + ". Use a newer Edgewise");
    }
    Manifest manifest = version < 1 ? null : Json.read(storage, path(MANIFEST), Manifest.class);
    if (tree == null
        || manifest == null
        || !Stream.of("id", "given", "config", "inputs", "pooled").allMatch(tree::hasNonNull)) {
      throw new InputException(
          Storage.shown(path(MANIFEST))
              + ": this is not the manifest of an Edgewise run, or it is damaged");
    }
    return manifest;
  }

  public void write(Manifest manifest) throws IOException {
    Json.publish(storage, path(MANIFEST), manifest);
  }

  /** Whether the executor that asks sees the same directory as the driver. */
  public boolean visible() throws IOException {
    return storage.exists(path(RunLock.FOLDER));
  }

  /**
   * Decides what a run with these settings may do here, and changes nothing.
   *
   * @return the manifest to write: that of a new run, or of the existing one continued
   */
  public Manifest admit(Manifest wanted, boolean overwrite) throws IOException {
    if (overwrite && stranded()) {
      return wanted;
    }
    Manifest existing = manifest();
    if (existing == null) {
      for (String name : names().toList()) {
        if (storage.exists(path(name))
            && (ANALYSIS_FILES.contains(name) || !storage.list(path(name)).isEmpty())) {
          throw new InputException(
              this
                  + (stranded()
                      ? ": it holds a run whose run.json is lost. Give --overwrite, or choose"
                          + " another --out"
                      : ": it holds "
                          + name
                          + ", which no Edgewise run wrote. Choose another --out"));
        }
      }
      return wanted;
    }
    if (overwrite) {
      return wanted;
    }
    List<String> differences =
        existing.pooled().equals(wanted.pooled())
            ? wanted.differences(existing)
            : List.of("it was made from other runs");
    if (!differences.isEmpty()) {
      throw new InputException(
          this
              + " holds another run: "
              + String.join("; ", differences.subList(0, Math.min(5, differences.size())))
              + ". Choose another --out, or give --overwrite");
    }
    return wanted.continuing(existing);
  }

  /** Whether a run has stored chains here, and its manifest is lost or cut short. */
  private boolean stranded() throws IOException {
    if (!storage.exists(path(SAMPLES))
        || storage.list(path(SAMPLES)).stream()
            .noneMatch(file -> OUR_PART.matcher(file.getPath().getName()).matches())) {
      return false;
    }
    return Json.read(storage, path(MANIFEST), JsonNode.class) == null;
  }

  /** Deletes what a run wrote here, but for its manifest, and nothing else. */
  public void clearRun() throws IOException {
    storage.delete(path(COMMITS));
    storage.delete(path(SETTLED));
    storage.delete(work());
    storage.delete(path(PREPARED));
    clearAnalysis();
    for (String table : TRAINING_TABLES) {
      clearTable(table, Set.of());
    }
  }

  public void clearAnalysis() throws IOException {
    clearFiles();
    JsonNode inner =
        storage.exists(pooled().path(MANIFEST))
            ? Json.read(storage, pooled().path(MANIFEST), JsonNode.class)
            : null;
    if (inner != null && inner.path("pooled").path(0).asText().equals(PARENT)) {
      pooled().clearAnalysis();
      storage.delete(pooled().path(MANIFEST));
    }
    for (String table : ANALYSIS_TABLES) {
      clearTable(table, Set.of());
    }
  }

  /** Deletes the files that people open. */
  public void clearFiles() throws IOException {
    for (String file : ANALYSIS_FILES) {
      storage.of(root).delete(path(file), false);
    }
  }

  /** Deletes every commit but those of some names, with its files in any table. */
  void keepOnly(Set<String> commits, Stream<String> tables) throws IOException {
    for (FileStatus file : storage.list(path(COMMITS))) {
      if (!commits.contains(file.getPath().getName().replaceFirst("\\.json$", ""))) {
        storage.delete(file.getPath());
      }
    }
    Set<String> files = commits.stream().map(Commit::fileName).collect(Collectors.toSet());
    for (String table : tables.toList()) {
      clearTable(table, files);
    }
  }

  static Stream<String> tables() {
    return Stream.concat(TRAINING_TABLES.stream(), ANALYSIS_TABLES.stream());
  }

  /** Deletes our files in a table but for those to keep, and the folder if that empties it. */
  private void clearTable(String table, Set<String> keep) throws IOException {
    boolean empty = true;
    for (FileStatus file : storage.list(path(table))) {
      String name = file.getPath().getName();
      if (OUR_PART.matcher(name).matches() && !keep.contains(name)) {
        storage.delete(file.getPath());
      } else {
        empty = false;
      }
    }
    if (empty) {
      storage.of(root).delete(path(table), false);
    }
  }

  @Override
  public String toString() {
    return Storage.shown(root);
  }
}
