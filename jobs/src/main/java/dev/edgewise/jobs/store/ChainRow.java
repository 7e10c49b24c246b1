package dev.edgewise.jobs.store;

/** A row of a table that belongs to one chain. */
public interface ChainRow {
  int point();

  String method();

  int chain();

  /** The chain's key, which is that of its first block. */
  default ChainKey wholeChain() {
    return new ChainKey(point(), method(), chain(), 0);
  }
}
