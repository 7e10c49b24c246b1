package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Dataset;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.ParameterRow;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** The means and 90% intervals of the parameters in the draws of a point's last method. */
public final class ParameterSummary {

  /** One parameter of a node, or of an edge. */
  private record Key(String name, int target, int source) {}

  private final Map<Key, DoubleStream.Builder> values = new HashMap<>();
  private final Set<List<Long>> draws = new HashSet<>();

  /** Gives each parameter of each draw, with its chain. */
  @FunctionalInterface
  public interface Draws {
    void forEach(BiConsumer<ChainKey, ParameterRow> action) throws IOException;
  }

  /** Only those with some names are read. */
  public ParameterSummary(Draws source, Set<String> names) throws IOException {
    if (names.isEmpty()) {
      return;
    }
    source.forEach(
        (chain, row) -> {
          if (names.contains(row.name())) {
            draws.add(List.of((long) chain.chain(), row.step()));
            int[] sources = row.sources();
            for (int n = 0; n < row.values().length; n++) {
              int target = row.targets()[n];
              Key key = new Key(row.name(), target, sources == null ? target : sources[n]);
              values.computeIfAbsent(key, added -> DoubleStream.builder()).add(row.values()[n]);
            }
          }
        });
  }

  /** Those of one group, in some files of its point. */
  public static Draws stored(Storage storage, List<SideFile> files, SampleGroup group) {
    Predicate<ChainKey> own =
        chain -> chain.point() == group.point() && chain.method().equals(group.method());
    return action -> SideFile.read(storage, files, ParameterRow.TABLE, own, action);
  }

  /**
   * The mean and the two ends, counting as zeros the draws that lack it; null if all do. A node is
   * its own source. Each can be taken once.
   */
  public double @Nullable [] take(String name, int target, int source) {
    DoubleStream.Builder drawn = values.remove(new Key(name, target, source));
    if (drawn == null) {
      return null;
    }
    double[] all = Arrays.copyOf(drawn.build().toArray(), draws.size());
    return new double[] {Dataset.mean(all), Quantiles.of(all, 0.05), Quantiles.of(all, 0.95)};
  }
}
