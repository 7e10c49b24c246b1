package dev.edgewise.jobs.read.file;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Storage;
import io.delta.kernel.Snapshot;
import io.delta.kernel.data.FilteredColumnarBatch;
import io.delta.kernel.defaults.engine.DefaultEngine;
import io.delta.kernel.engine.Engine;
import io.delta.kernel.exceptions.KernelException;
import io.delta.kernel.internal.InternalScanFileUtils;
import io.delta.kernel.internal.actions.DeletionVectorDescriptor;
import io.delta.kernel.internal.deletionvectors.DeletionVectorUtils;
import io.delta.kernel.internal.util.ColumnMapping;
import io.delta.kernel.utils.CloseableIterator;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.Path;

/** The files of a Delta table's last version, as Delta Kernel reads them from its log. */
final class DeltaLog {
  /** A file, with the name of the commit or checkpoint that added it, and its time. */
  private record Added(String commit, long modified, TablePart part) {}

  private static final Comparator<Added> IN_ORDER =
      Comparator.comparing((Added file) -> file.modified == 0 ? file.commit : "")
          .thenComparingLong(Added::modified)
          .thenComparing(file -> file.part.inside());

  private final Storage storage;
  private final Path given;
  private final Path table;
  private final Engine engine;
  private final Map<String, String> columns = new LinkedHashMap<>();

  /** The table is the folder that was given, or lies below it. */
  DeltaLog(Storage storage, Path given, Path table) {
    this.storage = storage;
    this.given = given;
    this.table = table;
    engine = DefaultEngine.create(storage.configuration(table));
  }

  /** In the order in which they were added. */
  List<TablePart> parts() throws IOException {
    List<Added> added = new ArrayList<>();
    try {
      Snapshot last =
          io.delta.kernel.Table.forPath(engine, table.toString()).getLatestSnapshot(engine);
      last.getSchema()
          .fields()
          .forEach(field -> columns.put(field.getName(), ColumnMapping.getPhysicalName(field)));
      try (CloseableIterator<FilteredColumnarBatch> batches =
          last.getScanBuilder().build().getScanFiles(engine)) {
        for (FilteredColumnarBatch batch : (Iterable<FilteredColumnarBatch>) () -> batches) {
          String commit = batch.getFilePath().orElse("");
          for (var file : batch.getRows().toInMemoryList()) {
            var status = InternalScanFileUtils.getAddFileStatus(file);
            long modified = commit.matches(".*/\\d+\\.json") ? 0 : status.getModificationTime();
            added.add(new Added(commit, modified, part(file, last.getPath())));
          }
        }
      }
    } catch (KernelException | LinkageError e) {
      throw refusal("cannot be read here (" + StringUtils.abbreviate(e.getMessage(), 300) + ")");
    }
    return added.stream().sorted(IN_ORDER).map(Added::part).toList();
  }

  private TablePart part(io.delta.kernel.data.Row file, String root) throws IOException {
    var status = InternalScanFileUtils.getAddFileStatus(file);
    Path path = new Path(status.getPath());
    if (!path.toString().startsWith(table + "/")) {
      throw refusal("has files outside its folder");
    } else if (!storage.exists(path)) {
      String cause = "the Delta table's log lists " + path.getName() + ", which is not there";
      throw new InputException(Storage.shown(table) + ": " + cause);
    }
    Map<String, String> constants = new LinkedHashMap<>();
    InternalScanFileUtils.getPartitionValues(file)
        .forEach((column, value) -> constants.put(column, Objects.requireNonNullElse(value, "")));
    DeletionVectorDescriptor vector =
        InternalScanFileUtils.getDeletionVectorDescriptorFromRow(file);
    long[] deleted =
        vector == null
            ? new long[0]
            : DeletionVectorUtils.loadNewDvAndBitmap(engine, root, vector)._2.toArray();
    String inside = path.toString().substring(given.toString().length());
    return new TablePart(inside, status.getSize(), constants, columns, deleted);
  }

  private InputException refusal(String what) {
    return new InputException(
        Storage.shown(table) + ": this Delta table " + what + ". " + Folders.export("delta"));
  }
}
