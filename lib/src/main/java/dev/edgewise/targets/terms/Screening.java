package dev.edgewise.targets.terms;

import dev.edgewise.numerics.PairProduct;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The search for each target's few sources among very many. In rounds, matrix products score every
 * source against the working residuals of the targets' fits, and each fit tries the best.
 */
public final class Screening {
  /** The score of one pair, or anything up to {@code bar} if it is no higher than that. */
  public interface Score {
    /** The pair's entry in each of the products is at {@code at}. */
    double of(float[][] products, int at, int lane, double bar);
  }

  /** Sets the entries of one source in a lane of each product. */
  public interface Loader {
    void load(int lane, int source);
  }

  private Screening() {}

  /**
   * Goes on with the fits that a round has changed.
   *
   * @param best for some of the fits' numbers, the sources that each is to try
   * @param extend tries them on one fit, and says whether that changed it
   */
  public static void rounds(
      IntStream fits, int most, Function<int[], int[][]> best, BiPredicate<Integer, int[]> extend) {
    int[] open = fits.toArray();
    for (int round = 0; round < most && open.length > 0; round++) {
      int[] tried = open;
      int[][] sources = best.apply(tried);
      open =
          IntStream.range(0, tried.length)
              .filter(n -> extend.test(tried[n], sources[n]))
              .map(n -> tried[n])
              .toArray();
    }
  }

  /**
   * For each target of some products, the {@code count} best sources that are {@code eligible} by
   * its place and their number.
   */
  public static int[][] best(
      int targets,
      int sources,
      int count,
      List<PairProduct> products,
      Loader loader,
      Score score,
      BiPredicate<Integer, Integer> eligible) {
    List<Shortlist> lists = Stream.generate(() -> new Shortlist(count)).limit(targets).toList();
    int width = products.get(0).width();
    for (int first = 0; first < sources; first += width) {
      int lanes = Math.min(width, sources - first);
      for (int lane = 0; lane < lanes; lane++) {
        loader.load(lane, first + lane);
      }
      float[][] found = products.stream().map(PairProduct::multiply).toArray(float[][]::new);
      for (int n = 0; n < targets; n++) {
        double bar = lists.get(n).bar();
        for (int lane = 0; lane < lanes; lane++) {
          double value = score.of(found, n * width + lane, lane, bar);
          if (value > bar && eligible.test(n, first + lane)) {
            lists.get(n).offer(first + lane, value);
          }
        }
      }
    }
    return lists.stream().map(Shortlist::sources).toArray(int[][]::new);
  }
}
