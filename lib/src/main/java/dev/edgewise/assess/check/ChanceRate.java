package dev.edgewise.assess.check;

import dev.edgewise.Quantiles;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * What {@link Surrogates} say of the edges that a method believes in.
 *
 * @param expected how many edges chance alone would give the method, as far as the surrogates are
 *     sure of it
 * @param leastEvidence what an edge needs if chance is to give at most a set share of those that
 *     have it
 */
public record ChanceRate(double expected, double leastEvidence) {
  /**
   * The share of the believed edges that are too doubtful to show what the method needs for belief.
   */
  private static final double STRAGGLERS = 0.1;

  /**
   * From the evidence of the believed edges and of the shifted sources.
   *
   * @param pairs all that could be edges, since for all that is known none is
   * @param usualBar the evidence at which the method would believe in any edge
   */
  public static ChanceRate of(
      double[] believed, double[] surrogates, double pairs, double usualBar, double share) {
    double[] real = Arrays.stream(believed).sorted().toArray();
    double[] fake = Arrays.stream(surrogates).sorted().toArray();
    double perHit = fake.length == 0 ? 0 : pairs / fake.length;
    double hits =
        reaching(
            fake, real.length == 0 ? usualBar : Math.min(usualBar, Quantiles.of(real, STRAGGLERS)));
    return new ChanceRate(
        perHit * Math.max(0, hits - 2 * Math.sqrt(hits)),
        IntStream.range(0, real.length)
            .filter(n -> perHit * reaching(fake, real[n]) <= share * (real.length - n))
            .mapToDouble(n -> real[n])
            .findFirst()
            .orElse(Double.POSITIVE_INFINITY));
  }

  private static int reaching(double[] sorted, double bar) {
    int at = Arrays.binarySearch(sorted, Math.nextDown(bar));
    return sorted.length - (at < 0 ? -at - 1 : at + 1);
  }
}
