package dev.edgewise.infer;

import java.util.stream.IntStream;

/** The targets from {@code from} up to but excluding {@code to}: the rows that one task fills. */
public record TargetBlock(int from, int to) {
  /** One of {@code blocks} nearly equal shares of the rows. */
  public static TargetBlock of(int block, int blocks, int rows) {
    return new TargetBlock(
        (int) ((long) block * rows / blocks), (int) ((block + 1L) * rows / blocks));
  }

  public boolean holds(int target) {
    return target >= from && target < to;
  }

  public int[] all() {
    return IntStream.range(from, to).toArray();
  }
}
