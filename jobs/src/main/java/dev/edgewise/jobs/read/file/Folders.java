package dev.edgewise.jobs.read.file;

import dev.edgewise.InputException;
import dev.edgewise.data.NameOrder;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.fs.Storage;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.StringUtils;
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

  private static final String STREAM_LOG = "_spark_metadata";

  /** In our copy of a folder: its parts, in place of any log. */
  private static final String PARTS = "_edgewise_parts.json";

  private static final String FROM_ZARR =
      "In Python: xarray.open_zarr(FOLDER).to_netcdf(\"data.nc\")";

  private Folders() {}

  /** The file itself, or the data files at any depth in a folder, leaving out hidden ones. */
  public static List<TablePart> parts(Storage storage, Path path) throws IOException {
    FileStatus status = storage.of(path).getFileStatus(path);
    if (status.isFile()) {
      return List.of(TablePart.of(status.getPath(), status));
    } else if (storage.exists(new Path(path, PARTS))) {
      return List.of(
          Objects.requireNonNull(Json.read(storage, new Path(path, PARTS), TablePart[].class)));
    }
    // A partition, or Iceberg's folder of data, holds old rows too.
    for (Path part = status.getPath();
        part.getName().matches("data|.+=.*");
        part = part.getParent()) {
      String kind = kind(storage, part.getParent());
      if (kind != null && (!part.getName().equals("data") || kind.contains("Iceberg"))) {
        throw NamedInput.of(path.toString())
            .fault(
                "this is a part of %s, and may hold rows that were deleted. Give the whole table's"
                    + " folder",
                kind);
      }
    }
    return below(storage, status.getPath(), status.getPath());
  }

  /** Copies a file, or the data in a folder, so that the copy is read as the original is. */
  public static void copy(Storage storage, Path from, Path to) throws IOException {
    List<TablePart> parts = parts(storage, from);
    for (TablePart part : parts) {
      try (InputStream in = storage.open(part.file(from))) {
        storage.write(part.file(to), in::transferTo);
      }
    }
    if (storage.of(from).getFileStatus(from).isDirectory() && logged(storage, from)) {
      Json.publish(storage, new Path(to, PARTS), parts);
    }
  }

  /** Whether a folder is one table, whose log says which files belong to it. */
  public static boolean logged(Storage storage, Path folder) throws IOException {
    return storage.exists(new Path(folder, DELTA_LOG))
        || storage.exists(new Path(folder, STREAM_LOG))
        || storage.exists(new Path(folder, PARTS));
  }

  private static List<TablePart> below(Storage storage, Path root, Path folder) throws IOException {
    String kind = kind(storage, folder);
    if (storage.exists(new Path(folder, DELTA_LOG))) {
      return Format.FOLDER.guarded(
          Storage.shown(folder), new DeltaLog(storage, root, folder)::parts);
    } else if (kind != null && !logged(storage, folder)) {
      String remedy =
          kind.contains("Zarr") ? FROM_ZARR : export(kind.contains("Hudi") ? "hudi" : "iceberg");
      throw new InputException(
          folder + ": this is " + kind + ", which Edgewise does not read. " + remedy);
    }
    boolean sorter = storage.exists(new Path(folder, SPIKE_TIMES));
    List<TablePart> parts = new ArrayList<>();
    for (FileStatus child : storage.list(folder)) {
      if (child.getPath().getName().matches(sorter ? SORTER_FILES : "[^._].*")) {
        parts.addAll(
            child.isFile()
                ? List.of(TablePart.of(root, child))
                : below(storage, root, child.getPath()));
      }
    }
    return kind == null
        ? parts
        : Format.FOLDER.guarded(Storage.shown(folder), () -> committed(storage, folder, parts));
  }

  /**
   * The files that a stream of Spark's has committed, batch by batch. Any other is left from a
   * failed task. They are matched by name, since the folder may have moved.
   */
  private static List<TablePart> committed(Storage storage, Path sink, List<TablePart> parts)
      throws IOException {
    Set<String> listed = new LinkedHashSet<>();
    Path log = new Path(sink, STREAM_LOG);
    Stream<String> files = storage.list(log).stream().map(file -> file.getPath().getName());
    for (String batch :
        NameOrder.sorted(files.filter(name -> name.matches("\\d+(\\.compact)?")).toList())) {
      if (batch.endsWith(".compact")) {
        listed.clear();
      }
      try (InputStream in = storage.open(new Path(log, batch))) {
        List<String> lines = IOUtils.readLines(in, StandardCharsets.UTF_8);
        for (String entry : lines.stream().skip(1).toList()) {
          listed.add(lastName(Json.MAPPER.readTree(entry).path("path").asText()));
        }
      }
    }
    Map<String, List<TablePart>> named =
        parts.stream().collect(Collectors.groupingBy(part -> lastName(part.inside())));
    List<TablePart> committed = new ArrayList<>();
    for (String name : listed) {
      if (!named.containsKey(name)) {
        throw new InputException(
            Storage.shown(sink) + ": the stream's log lists " + name + ", which is not there");
      }
      committed.addAll(named.get(name));
    }
    return committed;
  }

  private static String lastName(String path) {
    return StringUtils.substringAfterLast(path, "/");
  }

  static String export(String format) {
    return "In Spark: spark.read.format(\"%s\").load(TABLE).write.parquet(\"data.parquet\")"
        .formatted(format);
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
          {STREAM_LOG, "the output of a stream"},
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
}
