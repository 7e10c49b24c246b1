package dev.edgewise.prepare.signal;

import java.util.List;

/**
 * Makes an angle advance evenly through its cycle, as a phase must (Kralemann, Cimponeriu,
 * Rosenblum, Pikovsky and Mrowka, 2008). With Sₙ the time average of exp(−inθ):
 *
 * <pre>φ = θ + 2·Σₙ Im(Sₙ·exp(inθ))/n</pre>
 */
final class Protophase {
  private static final int HARMONICS = 12;

  private Protophase() {}

  /** Changes the angles of one node, in all its series. */
  static void makeUniform(List<double[]> all, double samplesPerCycle) {
    // Harmonics that the sampling cannot resolve would alias.
    int harmonics = (int) Math.min(HARMONICS, samplesPerCycle / 2);
    double[] real = new double[harmonics + 1];
    double[] imaginary = new double[harmonics + 1];
    for (double[] angles : all) {
      for (int t = 0; t < angles.length; t++) {
        // The taper keeps unfinished cycles at the ends from passing for unevenness.
        double weight = Math.pow(Math.sin(Math.PI * (t + 0.5) / angles.length), 2);
        forEachHarmonic(
            angles[t],
            harmonics,
            (n, cos, sin) -> {
              real[n] += weight * cos;
              imaginary[n] -= weight * sin;
            });
      }
    }
    for (double[] angles : all) {
      for (int at = 0; at < angles.length; at++) {
        int t = at;
        forEachHarmonic(
            angles[t],
            harmonics,
            (n, cos, sin) ->
                angles[t] += n == 0 ? 0 : 2 * (real[n] * sin + imaginary[n] * cos) / (n * real[0]));
      }
    }
  }

  private interface Harmonic {
    void take(int n, double cos, double sin);
  }

  private static void forEachHarmonic(double angle, int highest, Harmonic visitor) {
    double stepCos = Math.cos(angle);
    double stepSin = Math.sin(angle);
    double cos = 1;
    double sin = 0;
    for (int n = 0; n <= highest; n++) {
      visitor.take(n, cos, sin);
      double next = cos * stepCos - sin * stepSin;
      sin = sin * stepCos + cos * stepSin;
      cos = next;
    }
  }
}
