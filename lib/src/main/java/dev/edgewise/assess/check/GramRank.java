package dev.edgewise.assess.check;

import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.RowRegression;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The ranks of the nodes' Gram matrices, whose minimum is the paper's convexity. They are those of
 * {@link RowRegression}, with its tolerance.
 *
 * @param ranks one for each node that was examined; none if even one would take too long
 * @param shortfall the most weights of one node that the data leave undetermined, as far as is
 *     known
 */
public record GramRank(int[] ranks, int shortfall) {

  /** Examines as many evenly spaced nodes as fit in a forecast number of seconds. */
  public static GramRank of(Design design, double seconds) {
    int nodes = design.problem().rows();
    int count =
        (int) Math.min(nodes, seconds / RowRegression.seconds(design.problem().dimensions()));
    int shortfall =
        IntStream.range(0, nodes)
            .map(i -> Math.max(0, design.problem().candidateCount(i) - design.freedom(i)))
            .max()
            .orElse(0);
    int[] ranks = new int[count];
    for (int n = 0; n < count; n++) {
      RowRegression row = RowRegression.fit(design, n * nodes / count);
      ranks[n] = row.rank();
      shortfall = Math.max(shortfall, row.sources().length - row.rank());
    }
    return new GramRank(ranks, shortfall);
  }

  /** The smallest rank found, or NaN if none was computed. */
  public double convexity() {
    return Arrays.stream(ranks).asDoubleStream().min().orElse(Double.NaN);
  }
}
