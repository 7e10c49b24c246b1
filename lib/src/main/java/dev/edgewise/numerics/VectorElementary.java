package dev.edgewise.numerics;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorOperators;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link Elementary} by power series, to 13 digits. The Vector API's own functions give other last
 * digits once they are compiled, so a seed would no longer fix a chain.
 */
final class VectorElementary extends Elementary {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();
  private static final double LN2 = Math.log(2);
  private static final int MANTISSA = 52;
  private static final int BIAS = 1023;

  /** Added to a small number, it rounds it and leaves the whole number in the lowest bits. */
  private static final double WHOLE = 0x1.8p52;

  private static final long WHOLE_BITS = Double.doubleToRawLongBits(WHOLE);
  private static final long ONE_BITS = Double.doubleToRawLongBits(1);
  private static final long ROOT_HALF_BITS = Double.doubleToRawLongBits(Math.sqrt(0.5));

  /** With x = k·ln 2 + r, this is 2ᵏ times the fourth power of exp(r/4). */
  @Override
  public void exp(double[] x, int count) {
    int end = SPECIES.loopBound(count);
    for (int n = 0; n < end; n += LANES) {
      DoubleVector value = DoubleVector.fromArray(SPECIES, x, n).max(-REACH).min(REACH);
      DoubleVector k = value.mul(1 / LN2).add(WHOLE);
      DoubleVector r = value.sub(k.sub(WHOLE).mul(LN2)).mul(0.25);
      DoubleVector sum =
          r.mul(1.0 / 40320).add(1.0 / 5040).mul(r).add(1.0 / 720).mul(r).add(1.0 / 120);
      sum =
          sum.mul(r).add(1.0 / 24).mul(r).add(1.0 / 6).mul(r).add(0.5).mul(r).add(1).mul(r).add(1);
      sum = sum.mul(sum);
      LongVector power = k.reinterpretAsLongs().add(BIAS).lanewise(VectorOperators.LSHL, MANTISSA);
      sum.mul(sum).mul(power.reinterpretAsDoubles()).intoArray(x, n);
    }
    expFrom(x, end, count);
  }

  /** With x = 2ᵏ·m and m within √2 of one, this is k·ln 2 + 2·atanh((m − 1)/(m + 1)). */
  @Override
  public void log(double[] x, int count) {
    int end = SPECIES.loopBound(count);
    for (int n = 0; n < end; n += LANES) {
      LongVector bits =
          DoubleVector.fromArray(SPECIES, x, n).reinterpretAsLongs().add(ONE_BITS - ROOT_HALF_BITS);
      DoubleVector k =
          bits.lanewise(VectorOperators.LSHR, MANTISSA)
              .add(WHOLE_BITS)
              .reinterpretAsDoubles()
              .sub(WHOLE + BIAS);
      DoubleVector m = bits.and((1L << MANTISSA) - 1).add(ROOT_HALF_BITS).reinterpretAsDoubles();
      DoubleVector s = m.sub(1).div(m.add(1));
      DoubleVector square = s.mul(s);
      DoubleVector sum =
          square.mul(2.0 / 15).add(2.0 / 13).mul(square).add(2.0 / 11).mul(square).add(2.0 / 9);
      sum =
          sum.mul(square)
              .add(2.0 / 7)
              .mul(square)
              .add(2.0 / 5)
              .mul(square)
              .add(2.0 / 3)
              .mul(square)
              .add(2);
      sum.mul(s).add(k.mul(LN2)).intoArray(x, n);
    }
    logFrom(x, end, count);
  }
}
