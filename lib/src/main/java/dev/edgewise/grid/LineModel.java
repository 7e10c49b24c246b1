package dev.edgewise.grid;

import org.apache.commons.numbers.complex.Complex;

/**
 * The weight of a transmission line, as in the paper's appendix:
 *
 * <pre>a = m·U² / |Z₀·sinh(γl)|,  Z₀ = √((R + iΩL)/(iΩC)),  γ = √((R + iΩL)·iΩC)</pre>
 *
 * <p>with Ω = 2π·50 Hz, and m = 2 for lines over 10 km and 3 for those over 80 km.
 */
public final class LineModel {
  private static final double OMEGA = 2 * Math.PI * 50;
  private static final Complex SERIES_PER_KM = Complex.ofCartesian(0.0276, OMEGA * 0.41e-3);
  private static final Complex SHUNT_PER_KM = Complex.ofCartesian(0, OMEGA * 0.150e-6);

  private LineModel() {}

  public static double weight(double kilometres, double kilovolts) {
    Complex surge = SERIES_PER_KM.divide(SHUNT_PER_KM).sqrt();
    Complex propagation = SERIES_PER_KM.multiply(SHUNT_PER_KM).sqrt();
    Complex impedance = surge.multiply(propagation.multiply(kilometres).sinh());
    int multiplier = kilometres > 80 ? 3 : kilometres > 10 ? 2 : 1;
    return multiplier * kilovolts * kilovolts / impedance.abs();
  }
}
