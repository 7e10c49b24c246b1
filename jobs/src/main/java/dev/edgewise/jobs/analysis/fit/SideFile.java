package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.TableReader;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.ChainRow;
import dev.edgewise.jobs.store.RunTable;
import java.io.IOException;
import java.io.Serializable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;

/**
 * A file of losses, statistics or parameters.
 *
 * @param chains what each chain in it that counts is in the pool
 */
public record SideFile(String table, Path file, Map<ChainKey, ChainKey> chains)
    implements Serializable {
  /**
   * Gives a table's rows of some chains of the pool, each with its chain. No file is read twice.
   */
  public static <T extends ChainRow> void read(
      Storage storage,
      List<SideFile> sides,
      RunTable<T> table,
      Predicate<ChainKey> wanted,
      BiConsumer<ChainKey, T> action)
      throws IOException {
    Set<Path> read = new HashSet<>();
    for (SideFile side : sides) {
      if (side.table.equals(table.name()) && read.add(side.file)) {
        Map<ChainKey, ChainKey> chains = new HashMap<>(side.chains);
        chains.values().removeIf(wanted.negate());
        Set<Integer> points =
            chains.keySet().stream().map(ChainKey::point).collect(Collectors.toSet());
        Consumer<T> pass =
            row -> {
              ChainKey pooled = chains.get(row.wholeChain());
              if (pooled != null) {
                action.accept(pooled, row);
              }
            };
        if (!points.isEmpty()) {
          TableReader.forEachNear(storage, side.file, table.schema(), points, pass);
        }
      }
    }
  }
}
