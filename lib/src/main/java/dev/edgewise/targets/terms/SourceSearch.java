package dev.edgewise.targets.terms;

import dev.edgewise.data.Network;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Stepwise least squares over all the sources of some targets. In rounds, a {@link TermsScreen}
 * names the absent sources that suit each target's residuals best, and the fit takes those that it
 * needs.
 */
public final class SourceSearch {
  static final int ROWS_PER_EDGE = 3;

  /** Only this many new sources at a time need a Gram matrix. */
  private static final int SCREENED = 32;

  /** The targets whose fits are held at once. */
  private static final int TOGETHER = 1024;

  /**
   * The fit of one target.
   *
   * @param sources all that were tried in the last round, in ascending order
   * @param weights zero for those that are absent
   * @param statistics the F statistic that each has, or would have if it came in
   */
  public record Row(
      int target, int[] sources, double[] weights, double[] statistics, double squares) {
    public int[] present() {
      return Indices.where(sources, j -> weights[Arrays.binarySearch(sources, j)] != 0);
    }

    /** The present sources, and the best few of the others. */
    public int[] candidates(int others) {
      Shortlist best = new Shortlist(others);
      IntStream.range(0, sources.length)
          .filter(n -> weights[n] == 0)
          .forEach(n -> best.offer(sources[n], statistics[n]));
      return Shortlist.union(present(), best.sources());
    }
  }

  private SourceSearch() {}

  /** Searches from the edges of a network, and hands over the fits in the order of the targets. */
  public static void run(Design design, int[] targets, Network start, Consumer<Row> found) {
    TermsScreen screen = new TermsScreen(design);
    for (int from = 0; from < targets.length; from += TOGETHER) {
      Row[] rows = new Row[Math.min(targets.length - from, TOGETHER)];
      for (int n = 0; n < rows.length; n++) {
        int i = targets[from + n];
        int[] others = few(design, start, i) ? design.problem().candidates(i) : new int[0];
        rows[n] = fit(design, i, start.sources(i), others);
      }
      Screening.rounds(
          IntStream.range(0, rows.length).filter(n -> !few(design, start, rows[n].target)),
          Integer.MAX_VALUE,
          open -> best(design, screen, Indices.list(open.length, n -> rows[open[n]])),
          (n, sources) -> {
            Row last = rows[n];
            rows[n] = fit(design, last.target, last.present(), sources);
            return rows[n].squares < last.squares * (1 - 1e-9);
          });
      Arrays.stream(rows).forEach(found);
    }
  }

  /** Whether a target has so few candidates that all can be tried at once. */
  private static boolean few(Design design, Network start, int target) {
    return design.problem().candidateCount(target)
        <= start.sources(target).length + 1 + 5 * SCREENED / 4;
  }

  private static int[][] best(Design design, TermsScreen screen, List<Row> rows) {
    return screen.best(
        rows.stream().mapToInt(Row::target).toArray(),
        n -> design.residuals(rows.get(n).target, rows.get(n).sources, rows.get(n).weights),
        SCREENED);
  }

  /** Refits some sources and a self-loop if there is one, and tries others. */
  static Row fit(Design design, int target, int[] given, int[] others) {
    int[] present =
        design.problem().allows(target, target)
            ? Shortlist.union(given, new int[] {target})
            : given;
    int[] sources = Shortlist.union(present, others);
    Stepwise fit = stepwise(design, target, sources, present);
    fit.settle(
        SparseFit.threshold(design.problem().columns()),
        design.freedom(target) / ROWS_PER_EDGE,
        n -> sources[n] == target);
    return new Row(
        target,
        sources,
        fit.weights(),
        Dense.vector(sources.length, fit::statistic),
        fit.squares());
  }

  private static Stepwise stepwise(Design design, int target, int[] sources, int[] present) {
    double[][] columns = Dense.rows(sources, j -> design.regressor(target, j));
    Stepwise fit = new Stepwise(columns, design.response(target), design.freedom(target));
    Arrays.stream(present).forEach(j -> fit.enter(Arrays.binarySearch(sources, j)));
    return fit;
  }

  /**
   * What a target's data say of each of some sources, with the weights of its present ones free to
   * follow: the sum of squares changes by curvature·a² − 2·slope·a.
   *
   * @return the curvature and the slope of each
   */
  public static double[][] marginals(Design design, int target, int[] present, int[] asked) {
    int[] sources = Shortlist.union(present, asked);
    Stepwise fit = stepwise(design, target, sources, present);
    return Dense.rows(asked, j -> fit.marginal(Arrays.binarySearch(sources, j)));
  }
}
