package dev.edgewise.targets.terms;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The sources with the highest scores so far, for one target. */
public final class Shortlist {
  private final int[] sources;
  private final double[] scores;
  private int size;

  public Shortlist(int length) {
    sources = new int[length];
    scores = new double[length];
  }

  /** What a score must exceed. */
  public double bar() {
    return size < scores.length ? 0 : scores[size - 1];
  }

  public void offer(int source, double score) {
    if (score > bar()) {
      int at = size < scores.length ? size++ : size - 1;
      for (; at > 0 && scores[at - 1] < score; at--) {
        scores[at] = scores[at - 1];
        sources[at] = sources[at - 1];
      }
      scores[at] = score;
      sources[at] = source;
    }
  }

  /** Best first. */
  public int[] sources() {
    return Arrays.copyOf(sources, size);
  }

  /** The sources of several lists, each once, in ascending order. */
  public static int[] union(int[]... lists) {
    int[] all = Arrays.stream(lists).flatMapToInt(Arrays::stream).sorted().toArray();
    return IntStream.range(0, all.length)
        .filter(n -> n == 0 || all[n] != all[n - 1])
        .map(n -> all[n])
        .toArray();
  }
}
