package dev.edgewise.prepare.signal;

import java.io.Serializable;

/** A range of frequencies, in cycles per unit of time. */
public record Band(double low, double high) implements Serializable {
  /** The share of the band's width over which its edges fall to zero, on each side. */
  private static final double TAPER = 0.2;

  /** As wide as it can be about a frequency without letting in its second harmonic. */
  static Band around(double frequency) {
    return new Band(0.45 * frequency, 1.55 * frequency);
  }

  /** One inside the band, and a raised cosine outside it. */
  double gain(double frequency) {
    double taper = TAPER * (high - low);
    double outside = Math.max((low - frequency) / Math.min(taper, low), (frequency - high) / taper);
    return outside <= 0 ? 1 : outside >= 1 ? 0 : (1 + Math.cos(Math.PI * outside)) / 2;
  }
}
