package dev.edgewise.numerics;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Lists of the numbers of nodes, columns or axes. */
public final class Indices {
  private Indices() {}

  /** An entry for each index below a count. */
  public static <T> List<T> list(int count, IntFunction<T> entries) {
    return IntStream.range(0, count).mapToObj(entries).toList();
  }

  /** Those below a count that pass a test. */
  public static int[] where(int count, IntPredicate wanted) {
    return IntStream.range(0, count).filter(wanted).toArray();
  }

  public static int[] where(int[] indices, IntPredicate wanted) {
    return Arrays.stream(indices).filter(wanted).toArray();
  }

  /** The first one alone, or none. */
  public static int[] first(int[] indices, IntPredicate wanted) {
    return Arrays.stream(indices).filter(wanted).limit(1).toArray();
  }

  /** Each one once, and without the −1 that stands for none. */
  public static int[] joined(int[]... lists) {
    return Arrays.stream(lists)
        .flatMapToInt(Arrays::stream)
        .filter(n -> n >= 0)
        .distinct()
        .toArray();
  }
}
