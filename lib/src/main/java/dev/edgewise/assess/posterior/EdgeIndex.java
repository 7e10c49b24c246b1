package dev.edgewise.assess.posterior;

import dev.edgewise.data.Network;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Gives the entries of a network 64-bit keys, row by row. Of an undirected network only those with
 * the source at or below the target have one.
 */
public record EdgeIndex(int rows, int columns, boolean directed) implements Serializable {
  public long size() {
    return of(rows, 0);
  }

  public long of(int target, int source) {
    return (directed ? (long) target * columns : target * (target + 1L) / 2) + source;
  }

  public long of(EdgeSummary edge) {
    return of(edge.target(), edge.source());
  }

  public boolean lists(int target, int source) {
    return directed || source <= target;
  }

  public int target(long key) {
    if (directed) {
      return (int) (key / columns);
    }
    int target = (int) ((Math.sqrt(8.0 * key + 1) - 1) / 2);
    // The root of a key with over 50 bits may be rounded up.
    return of(target, 0) > key ? target - 1 : target;
  }

  public int source(long key) {
    return (int) (key - of(target(key), 0));
  }

  /** The keys of a network's non-zero entries, in ascending order. */
  public LongStream keys(Network network) {
    return IntStream.range(0, rows)
        .boxed()
        .flatMapToLong(
            i ->
                Arrays.stream(network.sources(), network.rowStart()[i], network.rowStart()[i + 1])
                    .filter(j -> lists(i, j))
                    .mapToLong(j -> of(i, j)));
  }
}
