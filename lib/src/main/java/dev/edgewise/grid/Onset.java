package dev.edgewise.grid;

import dev.edgewise.Quantiles;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * When a quiet grid starts to move, roughly. The angles are averaged in blocks. A stiff grid rings,
 * which second differences show however the loads wander. A soft one only leaves its level, and so
 * could wandering loads.
 *
 * @param clear whether wandering loads are ruled out
 */
record Onset(double time, boolean clear) {

  /** The fewest blocks before an onset, and the number that are looked at after it. */
  private static final int BEFORE = 5;

  private static final int AFTER = 12;

  /** How many times louder the loudest sensor must get than any was before. */
  private static final double LOUDER = 8;

  /** The loudness up to which a sensor shows only its noise. */
  private static final double QUIET = 4;

  /** A rise that no wander makes. */
  private static final double PLAIN = 100;

  /**
   * By block: the mean square, in units of noise, at the loudest sensor up to there and from there
   * on.
   */
  private record Loudness(double[] before, double[] after) {
    void hear(int block, double earlier, double later) {
      before[block] = Math.max(before[block], Math.max(1, earlier));
      after[block] = Math.max(after[block], later);
    }

    /** The block with the greatest rise, or −1. */
    int rise() {
      IntStream louder =
          IntStream.range(0, before.length).filter(b -> after[b] > LOUDER * before[b]);
      return Dense.argMax(louder, b -> after[b] / before[b]);
    }
  }

  /** The sharpest rise, if there is one, and the split at which the angles differ most. */
  static List<Onset> candidates(BusAngles recording, double blockSeconds) {
    int rows = recording.times.length;
    double duration = recording.end() - recording.start();
    int width = (int) Math.max(1, Math.round(blockSeconds * (rows - 1) / duration));
    int count = rows / width;
    Loudness rings = new Loudness(new double[count], new double[count]);
    Loudness levels = new Loudness(new double[count], new double[count]);
    double[] steps = new double[count];
    double least = Arrays.stream(recording.noise).min().orElse(0);
    for (int k = 0; k < recording.buses.length; k++) {
      double[] angles = recording.angles[k];
      // Where there is hardly any noise, swings pass for it, and must not hide behind it.
      double unit = Math.min(recording.noise[k], 3 * least) / Math.sqrt(width);
      double[] blocks = new double[count];
      for (int b = 0; b < count; b++) {
        double median = Quantiles.median(Arrays.copyOfRange(angles, b * width, (b + 1) * width));
        blocks[b] = (median - angles[0]) / unit;
      }
      listen(blocks, rings, levels, steps);
    }
    int ring = rings.rise();
    int level = levels.rise();
    boolean quiet = level >= 0 && levels.before[level] < QUIET;
    int block = ring >= 0 && !(quiet && level < ring) ? ring : level;
    boolean clear =
        (ring >= 0 && (ring >= AFTER || rings.after[ring] > PLAIN * rings.before[ring]))
            || (quiet && levels.after[level] > PLAIN * QUIET);
    int split = Dense.argMax(IntStream.range(BEFORE, count - BEFORE), b -> steps[b]);
    List<Onset> onsets = new ArrayList<>();
    if (block >= 0) {
      onsets.add(new Onset(recording.times[block * width], clear));
    }
    if (split >= 0 && steps[split] > PLAIN && Math.abs(split - block) > BEFORE) {
      onsets.add(new Onset(recording.times[split * width], false));
    }
    return onsets;
  }

  private static void listen(double[] blocks, Loudness rings, Loudness levels, double[] steps) {
    double total = Arrays.stream(blocks).sum();
    IntToDoubleFunction ring =
        b -> b < 2 ? 0 : Math.pow(blocks[b] - 2 * blocks[b - 1] + blocks[b - 2], 2) / 6;
    double sum = 0;
    double squares = 0;
    double rung = 0;
    for (int b = 0; b < blocks.length; b++) {
      if (b >= BEFORE) {
        double mean = sum / b;
        int end = Math.min(blocks.length, b + AFTER);
        rings.hear(b, rung / (b - 2), IntStream.range(b, end).mapToDouble(ring).sum() / AFTER);
        double gap = (total - sum) / (blocks.length - b) - mean;
        steps[b] = Math.max(steps[b], Math.pow(gap, 2) * b * (blocks.length - b) / blocks.length);
        // A short stretch shows less wander than the longer one after it.
        levels.hear(
            b,
            (squares - sum * mean) / (b - 1) * Math.max(1, (double) AFTER / b),
            Arrays.stream(blocks, b, end).map(x -> (x - mean) * (x - mean)).sum() / AFTER);
      }
      sum += blocks[b];
      squares += blocks[b] * blocks[b];
      rung += ring.applyAsDouble(b);
    }
  }
}
