package dev.edgewise.jobs.run;

import dev.edgewise.data.Dataset;
import dev.edgewise.jobs.read.source.DataSource;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.store.SoftCache;
import dev.edgewise.jobs.store.StoredData;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.Path;

/** Loads datasets. The last few are kept, since the next chain usually wants the same. */
final class DatasetCache {
  /** A dataset, what its source had to say of it, and the files that it came from. */
  record Loaded(Dataset data, String fingerprint, List<String> notes, Map<String, Path> files) {}

  private static final SoftCache<Loaded> CACHE = new SoftCache<>(2);

  private DatasetCache() {}

  /** In a local run, the tasks so get what the driver has read. */
  static Loaded load(DataSource source, InputFiles files) throws IOException {
    Loaded loaded =
        CACHE.get(
            List.of(files.storage().id(), source),
            () -> {
              List<String> notes = new ArrayList<>();
              InputFiles own = files.unused();
              Dataset data = source.load(own, notes::add);
              return new Loaded(data, StoredData.fingerprint(data), notes, own.used());
            });
    files.used().putAll(loaded.files);
    return loaded;
  }
}
