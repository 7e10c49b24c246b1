package dev.edgewise.jobs.table;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.fs.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * Which of the files in a folder are its data. In some folders, old rows lie beside the current
 * ones.
 */
public final class Folders {
  /** The file that marks the output of Kilosort or phy. */
  public static final String SPIKE_TIMES = "spike_times.npy";

  private static final String SORTER_FILES =
      "spike_(times|clusters|templates)\\.npy|params\\.py|cluster_groups?\\.(tsv|csv)";
  private static final String DELTA_LOG = "_delta_log";

  private Folders() {}

  /** The file itself, or the data files at any depth in a folder, leaving out hidden ones. */
  public static List<FileStatus> leaves(Storage storage, Path path) throws IOException {
    FileStatus status = storage.of(path).getFileStatus(path);
    if (status.isFile()) {
      return List.of(status);
    }
    // A partition, or Iceberg's folder of data, holds old rows too.
    for (Path part = status.getPath();
        part.getName().matches("data|.+=.*");
        part = part.getParent()) {
      String kind = kind(storage, part.getParent());
      if (kind != null && (!part.getName().equals("data") || kind.contains("Iceberg"))) {
        throw new InputException(
            path
                + ": this is a part of "
                + kind
                + ", and may hold rows that were deleted. Give the whole table's folder");
      }
    }
    return below(storage, status.getPath());
  }

  static boolean isDelta(Storage storage, Path path) throws IOException {
    return storage.of(path).getFileStatus(path).isDirectory()
        && storage.exists(new Path(path, DELTA_LOG));
  }

  private static List<FileStatus> below(Storage storage, Path folder) throws IOException {
    if (isDelta(storage, folder)) {
      return delta(storage, folder);
    }
    String kind = kind(storage, folder);
    if (kind != null) {
      throw new InputException(
          folder
              + ": this is "
              + kind
              + ", which Edgewise does not read. "
              + (kind.contains("Zarr")
                  ? "In Python: xarray.open_zarr(FOLDER).to_netcdf(\"data.nc\")"
                  : export(kind.contains("Hudi") ? "hudi" : "iceberg")));
    }
    boolean sorter = storage.exists(new Path(folder, SPIKE_TIMES));
    List<FileStatus> leaves = new ArrayList<>();
    for (FileStatus child : storage.list(folder)) {
      if (child.getPath().getName().matches(sorter ? SORTER_FILES : "[^._].*")) {
        leaves.addAll(child.isFile() ? List.of(child) : below(storage, child.getPath()));
      }
    }
    return leaves;
  }

  private static String export(String format) {
    return "In Spark: spark.read.format(\""
        + format
        + "\").load(TABLE).write.parquet(\"data.parquet\")";
  }

  private static @Nullable String kind(Storage storage, Path folder) throws IOException {
    Path metadata = new Path(folder, "metadata");
    if (storage.exists(metadata)
        && storage.of(metadata).getFileStatus(metadata).isDirectory()
        && storage.list(metadata).stream()
            .anyMatch(file -> file.getPath().getName().contains(".metadata.json"))) {
      return "an Iceberg table";
    }
    for (String[] marked :
        new String[][] {
          {DELTA_LOG, "a Delta table"},
          {".hoodie", "a Hudi table"},
          {".zgroup", "a Zarr store"},
          {".zarray", "a Zarr store"},
          {"zarr.json", "a Zarr store"}
        }) {
      if (storage.exists(new Path(folder, marked[0]))) {
        return marked[1];
      }
    }
    return null;
  }

  /** The files of a Delta table's last version, from a replay of its whole log. */
  private static List<FileStatus> delta(Storage storage, Path table) throws IOException {
    Function<String, InputException> refusal =
        what ->
            new InputException(
                table
                    + ": this is a Delta table "
                    + what
                    + ", which Edgewise does not read. "
                    + export("delta"));
    List<Path> commits =
        storage.list(new Path(table, DELTA_LOG)).stream()
            .map(FileStatus::getPath)
            .filter(file -> file.getName().matches("\\d{20}\\.json"))
            .sorted()
            .toList();
    if (commits.isEmpty()
        || !commits
            .get(commits.size() - 1)
            .getName()
            .matches("0*" + (commits.size() - 1) + "\\.json")) {
      throw refusal.apply("whose log starts at a checkpoint");
    }
    Map<String, JsonNode> live = new TreeMap<>();
    for (Path commit : commits) {
      List<JsonNode> actions =
          Format.FOLDER.guarded(
              commit.toString(),
              () -> {
                try (InputStream in = storage.open(commit)) {
                  return Json.MAPPER.readerFor(JsonNode.class).<JsonNode>readValues(in).readAll();
                }
              });
      actions.forEach(action -> live.remove(action.at("/remove/path").asText()));
      for (JsonNode action : actions) {
        if (!action
            .at("/metaData/configuration/delta.columnMapping.mode")
            .asText()
            .matches("|none")) {
          throw refusal.apply("with mapped columns");
        } else if (action.hasNonNull("add")) {
          live.put(action.at("/add/path").asText(), action.get("add"));
        }
      }
    }
    List<FileStatus> leaves = new ArrayList<>();
    for (Map.Entry<String, JsonNode> added : live.entrySet()) {
      String file =
          Format.FOLDER.guarded(table.toString(), () -> URI.create(added.getKey()).getPath());
      if (added.getValue().hasNonNull("deletionVector")) {
        throw refusal.apply("with deletion vectors");
      } else if (file == null
          || !file.matches(
              "([^/=]+=[^/]*/){" + added.getValue().path("partitionValues").size() + "}[^/]+")) {
        throw refusal.apply("whose files are not in the folders of their partitions");
      }
      Path path = new Path(table, new Path(null, null, "./" + file));
      if (!storage.exists(path)) {
        throw new InputException(
            table + ": the Delta table's log lists " + file + ", which is not there");
      }
      leaves.add(storage.of(path).getFileStatus(path));
    }
    return leaves;
  }
}
