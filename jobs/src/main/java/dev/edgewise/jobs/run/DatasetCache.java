package dev.edgewise.jobs.run;

import dev.edgewise.jobs.input.DataSource;
import dev.edgewise.jobs.table.InputFiles;
import dev.edgewise.series.Dataset;
import java.io.IOException;
import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Loads datasets on an executor. The last is kept, since the next chain usually wants the same. */
final class DatasetCache {
  /** A dataset, and what its source had to say of it. */
  record Loaded(String run, DataSource source, Dataset data, List<String> notes) {}

  private static final Object FILES = new Object();
  private static volatile SoftReference<@Nullable Loaded> last = new SoftReference<>(null);

  private DatasetCache() {}

  static Loaded load(String run, DataSource source, InputFiles files) throws IOException {
    // Tasks that start together on one file wait for the first, rather than each parse a copy.
    synchronized (
        source.size() == null && source.equals(source.representative()) ? FILES : new Object()) {
      Loaded kept = last.get();
      if (kept == null || !kept.run.equals(run) || !kept.source.equals(source)) {
        List<String> notes = new ArrayList<>();
        kept = new Loaded(run, source, source.load(files, notes::add), notes);
        last = new SoftReference<>(kept);
      }
      return kept;
    }
  }
}
