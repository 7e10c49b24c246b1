package dev.edgewise.prepare.signal;

import dev.edgewise.numerics.SeriesKernels;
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
    double[] cos = new double[harmonics + 1];
    double[] sin = new double[harmonics + 1];
    SeriesKernels kernels = SeriesKernels.create();
    for (double[] angles : all) {
      for (int t = 0; t < angles.length; t++) {
        // The taper keeps unfinished cycles at the ends from passing for unevenness.
        double weight = Math.pow(Math.sin(Math.PI * (t + 0.5) / angles.length), 2);
        multiples(angles[t], cos, sin);
        kernels.add(real, weight, cos);
        kernels.add(imaginary, -weight, sin);
      }
    }
    for (double[] angles : all) {
      for (int t = 0; t < angles.length; t++) {
        multiples(angles[t], cos, sin);
        for (int n = 1; n <= harmonics; n++) {
          angles[t] += 2 * (real[n] * sin[n] + imaginary[n] * cos[n]) / (n * real[0]);
        }
      }
    }
  }

  /** Writes the cosine and the sine of each multiple of an angle. */
  private static void multiples(double angle, double[] cos, double[] sin) {
    double stepCos = Math.cos(angle);
    double stepSin = Math.sin(angle);
    cos[0] = 1;
    for (int n = 1; n < cos.length; n++) {
      cos[n] = cos[n - 1] * stepCos - sin[n - 1] * stepSin;
      sin[n] = sin[n - 1] * stepCos + cos[n - 1] * stepSin;
    }
  }
}
