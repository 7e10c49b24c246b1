package dev.edgewise.prepare.path;

import dev.edgewise.Quantiles;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Decides which of a node's readings are wild, and where its state really jumped. */
final class OutlierSearch {
  /** In robust deviations. Normal noise passes it once in 26 million readings. */
  private static final double THRESHOLD = 5.5;

  /** No more than this share of the readings is ever suspect. */
  private static final double MOST = 0.15;

  /** A jump stands alone if it is this many times its neighbours. */
  private static final double ALONE = 3;

  private static final double TAIL = 0.05;
  private static final double FAR = 0.25;
  private static final int SAMPLE = 1500;
  private static final double GOLDEN = (Math.sqrt(5) - 1) / 2;

  private OutlierSearch() {}

  /**
   * Clears what is no longer suspect, and marks the worst row of each suspect stretch, since a wild
   * reading makes its neighbours look wrong too.
   *
   * @param settled whether the fit is good enough that a run of large steps is not just its own
   *     error
   * @param modelled whether the model is the system's own. If not, the state may really move by any
   *     amount, and only a lone reading that is far off is wild
   */
  static NodeNoise revise(NodeTrack track, Smoother smoother, boolean settled, boolean modelled) {
    NodeNoise noise = track.noise();
    double[] outliers = Arrays.stream(smoother.outlierScores).map(Math::abs).toArray();
    double[] jumps = Arrays.stream(smoother.jumpScores).map(Math::abs).toArray();
    double outlierBar = bar(outliers, track);
    double jumpBar = bar(jumps, track);
    BitSet wild = (BitSet) noise.outliers().clone();
    BitSet shifted = (BitSet) noise.jumps().clone();
    // The score of whatever is not marked yet. On a tie a wild reading is the simpler cause.
    IntToDoubleFunction fresh =
        row ->
            row < 0 || row >= track.rows() || track.held.get(row)
                ? 0
                : Math.max(
                    noise.outliers().get(row) || Double.isNaN(outliers[row]) ? 0 : outliers[row],
                    noise.jumps().get(row) ? 0 : 0.99 * jumps[row]);
    for (int row = 0; row < track.rows(); row++) {
      double score = fresh.applyAsDouble(row);
      if (wild.get(row) && !(outliers[row] > outlierBar)) {
        wild.clear(row);
      }
      if (shifted.get(row) && !(jumps[row] > jumpBar)) {
        shifted.clear(row);
      }
      if (score > Math.min(outlierBar, jumpBar)
          && score > fresh.applyAsDouble(row - 1)
          && score >= fresh.applyAsDouble(row + 1)) {
        if (score == outliers[row]) {
          // A reading at the end of a series is judged from one side only, just as a jump is.
          int jump = track.starts.get(row) ? row + 1 : row;
          boolean end = jump > row || row + 1 == track.rows() || track.starts.get(row + 1);
          // A real spike has flanks: the steps beyond the reading's own two are large too.
          boolean flanked =
              !modelled
                  && IntStream.of(row - 1, row + 2)
                      .anyMatch(step -> step >= 0 && step < jumps.length && jumps[step] > jumpBar);
          wild.set(
              row,
              score > outlierBar
                  && !flanked
                  && (modelled || (!track.starts.get(row) && farOff(track, row)))
                  && (!end || settled || alone(jumps, jump)));
        } else if (modelled && score > jumpBar && (settled || alone(jumps, row))) {
          shifted.set(row);
        }
      }
    }
    return new NodeNoise(noise.process(), noise.measurement(), wild, shifted);
  }

  /**
   * Whether a reading is far from its neighbours, against the node's whole range. A smooth signal
   * has sharp turns that are not.
   */
  private static boolean farOff(NodeTrack track, int row) {
    double[] readings = new double[track.rows()];
    Arrays.setAll(readings, at -> track.predicted[at] + track.error[at]);
    double range = Quantiles.of(readings, 1 - TAIL) - Quantiles.of(readings, TAIL);
    return !(Math.abs(readings[row] - readings[row - 1]) < FAR * range);
  }

  private static boolean alone(double[] jumps, int row) {
    return jumps[row]
        > ALONE * Math.max(jumps[row - 1], row + 1 < jumps.length ? jumps[row + 1] : 0);
  }

  /** From a sample of the scores. It is never so low that rounding errors would pass it. */
  private static double bar(double[] scores, NodeTrack track) {
    // Multiples of the golden ratio fall into step with no length of series.
    double[] some =
        (scores.length <= SAMPLE
                ? IntStream.range(0, scores.length)
                : IntStream.range(0, SAMPLE).map(n -> (int) (n * GOLDEN % 1 * scores.length)))
            .filter(track::counts)
            .mapToDouble(row -> scores[row])
            .toArray();
    double bar =
        Math.max(THRESHOLD * Quantiles.robustDeviation(some, 0), Quantiles.of(some, 1 - MOST));
    // The robust deviation of few scores is itself uncertain.
    return Double.isNaN(bar)
        ? Double.POSITIVE_INFINITY
        : Math.max(THRESHOLD / 2, bar * (1 + 2 / Math.sqrt(some.length)));
  }
}
