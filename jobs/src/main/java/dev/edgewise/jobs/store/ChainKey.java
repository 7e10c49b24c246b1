package dev.edgewise.jobs.store;

import java.io.Serializable;
import java.util.Comparator;

/** Names the smallest piece of work: a chain, or one block of rows of it. */
public record ChainKey(int point, String method, int chain, int block)
    implements ChainRow, Serializable {
  public static final Comparator<ChainKey> ORDER =
      Comparator.comparingInt(ChainKey::point)
          .thenComparing(ChainKey::method)
          .thenComparingInt(ChainKey::chain)
          .thenComparingInt(ChainKey::block);

  public String label() {
    return "p" + point + "-" + method + "-c" + chain + (block == 0 ? "" : "-b" + block);
  }
}
