package dev.edgewise.grid;

import java.util.Comparator;
import java.util.Arrays;
import dev.edgewise.Quantiles;
import java.util.stream.IntStream;
/**
 * Finds when a quiet grid starts to swing. The angles are averaged in blocks, and the second differences of
 * the blocks are blind to offsets and to the slow drift of the loads.
 */
final class Onset {
  /** The fewest second differences before an onset, and the number that are looked at after it. */
  private static final int BEFORE = 3;

  private static final int AFTER = 8;

  /** How many times louder the loudest sensor must get than any was before. */
  private static final double LOUDER = 8;

  private Onset() {}

  /** Roughly; NaN if the recording is quiet throughout, or swings from its start. */
  static double of(BusAngles recording, double blockSeconds) {
    int rows = recording.times.length;
    int width = (int) Math.max(1, Math.round(blockSeconds * (rows - 1) / (recording.end() - recording.start())));
    int count = rows / width - 2;
    double[] before = new double[Math.max(0, count)];
    double[] after = new double[before.length]; double least = Arrays.stream(recording.noise).min().orElse(0);
    for (int k = 0; k < recording.buses.length && count > 0; k++) {
      double[] angles = recording.angles[k];
      double[] means = IntStream.range(0, count + 2).mapToDouble(block -> median(angles, block * width, width)).toArray();
      // Where there is hardly any noise, swings pass for it, and must not hide behind it.
double variance = 6 * Math.pow(Math.min(recording.noise[k], 3 * least), 2) / width;
      double[] sums = new double[count + 1];
      for (int b = 0; b < count; b++) {
        sums[b + 1] = sums[b] + Math.pow(means[b] - 2 * means[b + 1] + means[b + 2], 2) / variance;
      }
      for (int b = BEFORE; b < count; b++) {
        before[b] = Math.max(before[b], Math.max(1, sums[b] / b));
        after[b] = Math.max(after[b], (sums[Math.min(count, b + AFTER)] - sums[b]) / AFTER);
      }
    }
    return IntStream.range(BEFORE, count).filter(b -> after[b] > LOUDER * before[b]).boxed().max(Comparator.comparingDouble(b -> after[b] / before[b])).map(b -> recording.times[(b + 2) * width]).orElse(Double.NaN);
  }

  private static double median(double[] values, int from, int count) {
    return Quantiles.median(Arrays.copyOfRange(values, from, from + count));
  }
}
