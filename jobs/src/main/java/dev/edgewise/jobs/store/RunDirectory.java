package dev.edgewise.jobs.store;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.TableWriter;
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

  /** How the pool of a sweep's seeds names the sweep, so that the two can be moved together. */
  public static final String PARENT = "..";

  /** In a run of keys: what is to go into the CSV files. */
  public static final String SHEETS = "_sheets";

  static final List<String> TRAINING_TABLES =
      List.of(SAMPLES, "parameters", "losses", "statistics", "inputs", "networks", "nodes");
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

  private static final List<String> ANALYSIS_FILES =
      Stream.of(ResultFile.values()).map(file -> file.fileName).toList();

  private static final Pattern OUR_PART =
      Pattern.compile(
          "\\.?part-(p\\d+-[a-z_]+-c\\d+[-a-z0-9]*|\\d{5}-edgewise)\\.parquet(\\.[-0-9a-f]{36}\\.draft)?");

  /** The run at a place that a user has named. */
  public static RunDirectory at(Storage storage, String name) throws IOException {
    return new RunDirectory(storage, storage.locate(name));
  }

  public Path path(ResultFile file) {
    return path(file.fileName);
  }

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

  /** Writes one task's file of an analysis table. */
  public <T> void publish(RunTable<T> table, int task, TableWriter.Rows<T> rows)
      throws IOException {
    Path file = part(table.name(), String.format(Locale.ROOT, "%05d-edgewise", task));
    TableWriter.publish(storage, file, table.schema(), rows);
  }

  Path commit(String name) {
    return new Path(path(COMMITS), name + ".json");
  }

  /** It is written in place: a record that was cut short does not parse, and so does not count. */
  void writeCommit(String name, Object record) throws IOException {
    storage.write(commit(name), out -> out.write(Json.MAPPER.writeValueAsBytes(record)));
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
    JsonNode tree = manifestTree();
    int version = tree == null ? 0 : tree.path("format_version").asInt(0);
    if (version > Manifest.FORMAT_VERSION) {
      throw new InputException(
          "%s: the run has format version %s, and this release reads up to version %s. Use a newer Edgewise"
              .formatted(this, version, Manifest.FORMAT_VERSION));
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

  private @Nullable JsonNode manifestTree() throws IOException {
    return Json.read(storage, path(MANIFEST), JsonNode.class);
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
          String held =
              stranded()
                  ? "a run whose run.json is lost. Give --overwrite, or choose"
                  : name + ", which no Edgewise run wrote. Choose";
          throw new InputException(this + ": it holds " + held + " another --out");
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
      String first = String.join("; ", differences.subList(0, Math.min(5, differences.size())));
      throw new InputException(
          this + " holds another run: " + first + ". Choose another --out, or give --overwrite");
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
    return manifestTree() == null;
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
    JsonNode inner = storage.exists(pooled().path(MANIFEST)) ? pooled().manifestTree() : null;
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
    // The summary goes first and is written last, so it marks a finished analysis.
    storage.of(root).delete(path(ResultFile.SUMMARY), false);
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
