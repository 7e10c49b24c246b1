package dev.edgewise.learn;

import dev.edgewise.data.Dataset;
import dev.edgewise.numerics.Dense;
import java.util.Arrays;

/** What recording does to a world's states. Each fault is drawn once for all its series. */
final class Sensors {
  private final Dice dice;
  private final double noise;
  private final double blur;
  private final int averaged;
  private final double bend;
  private final double drift;
  private final double offsets;
  private final double gains;
  private final double crosstalk;
  private final double grain;
  private final double ceiling;
  private final double counts;
  private final double wild;
  private final double missing;
  private final double jumps;
  private final double frozen;
  private final boolean referenced;

  /** The harshness, from 0 to 1, scales the chance of each fault. */
  Sensors(double harshness, Dice dice) {
    this.dice = dice;
    noise = dice.maybe(0.75 * harshness, 0.01, 0.9);
    blur = dice.maybe(0.22 * harshness, 0.4, 4);
    averaged = dice.chance(0.08 * harshness) ? 2 + dice.below(5) : 1;
    bend = dice.maybe(0.25 * harshness, 0.15, 1.1);
    drift = dice.maybe(0.17 * harshness, 0.1, 2);
    offsets = dice.maybe(0.3 * harshness, 0.1, 1.2);
    gains = dice.maybe(0.12 * harshness, 0.1, 0.5);
    crosstalk = dice.maybe(0.04 * harshness, 0.03, 0.3);
    grain = dice.maybe(0.1 * harshness, 0.05, 0.9);
    ceiling = dice.maybe(0.06 * harshness, 0.3, 2);
    counts = dice.maybe(0.06 * harshness, 2, 200);
    wild = dice.maybe(0.1 * harshness, 0.001, 0.02);
    missing = dice.maybe(0.08 * harshness, 0.005, 0.15);
    jumps = dice.maybe(0.07 * harshness, 0.1, 1);
    frozen = dice.maybe(0.03 * harshness, 0.02, 0.2);
    referenced = dice.chance(0.03 * harshness);
  }

  /**
   * From states and glare by series, row and node. The readings have the same form, in about
   * standard units.
   */
  double[][][] read(double[][][] states, double[][][] glare, int unseen) {
    int size = states[0][0].length;
    double[][][] readings = new double[states.length][states[0].length - unseen][size];
    double slowness = dice.between(0, 0.3);
    for (int node = 0; node < size; node++) {
      int i = node;
      double[] all =
          Arrays.stream(states)
              .flatMapToDouble(rows -> Arrays.stream(rows).skip(unseen).mapToDouble(row -> row[i]))
              .toArray();
      double mean = Dataset.mean(all);
      double deviation = Dataset.deviation(all);
      double response = blur * Math.exp(slowness * dice.normal());
      double curve = bend * dice.between(-0.3, 1);
      double level = 2e-4 + noise * dice.scale(0.5, 1.5);

      for (int s = 0; s < states.length; s++) {
        double[] standard =
            Arrays.stream(states[s]).mapToDouble(row -> (row[i] - mean) / deviation).toArray();
        double[] values = smoothed(standard, response);
        double offset = offsets * dice.normal();
        double gain = Math.exp(gains * dice.normal());
        double kept = Dataset.deviation(values);
        int jump = dice.chance(jumps) ? dice.below(values.length) : -1;
        for (int t = unseen; t < values.length; t++) {
          offset += drift * dice.normal() / Math.sqrt((double) values.length - unseen);
          offset += t == jump ? 3 * dice.normal() : 0;
          double state = gain * values[t] + 0.6 * glare[s][t][i] + offset;
          readings[s][t - unseen][i] =
              reading(state, curve, level * Math.min(1, Math.max(0.3, kept)));
        }
      }
    }
    Arrays.stream(readings).flatMap(Arrays::stream).forEach(this::mix);
    for (double[][] rows : readings) {
      int stuck = (int) (frozen * rows.length);
      int from = dice.below(rows.length - stuck);
      Arrays.fill(rows, from, from + stuck, rows[from]);
    }
    return readings;
  }

  private double reading(double state, double curve, double level) {
    double value = curve == 0 ? state : Math.expm1(Math.min(4, curve * state)) / curve;
    value =
        counts == 0
            ? value + level * dice.normal()
            : (dice.stream.poisson(counts * Math.exp(0.5 * Mechanism.within(value, -8, 5)))
                    - counts)
                / (0.5 * counts);
    value = ceiling == 0 ? value : Math.min(ceiling, value);
    value = grain == 0 ? value : grain * Math.rint(value / grain);
    return dice.chance(wild) ? value + 8 * dice.normal() : value;
  }

  /** Through two leaky stages, and then a moving average. */
  private double[] smoothed(double[] values, double rows) {
    for (int stage = 0; rows > 0 && stage < 2; stage++) {
      double kept = Math.exp(-1 / rows);
      for (int t = 1; t < values.length; t++) {
        values[t] = kept * values[t - 1] + (1 - kept) * values[t];
      }
    }
    return averaged == 1
        ? values
        : Dense.vector(
            values.length,
            t -> Arrays.stream(values, Math.max(0, t + 1 - averaged), t + 1).average().orElse(0));
  }

  private void mix(double[] row) {
    double[] clean = row.clone();
    double reference = referenced && row.length > 4 ? Dataset.mean(row) : 0;
    for (int i = 0; i < row.length; i++) {
      double mixed = clean[i] - reference + crosstalk * clean[(i + 1) % row.length];
      row[i] = dice.chance(missing) ? Double.NaN : mixed;
    }
  }
}
