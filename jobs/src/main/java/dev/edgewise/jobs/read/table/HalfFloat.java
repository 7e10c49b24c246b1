package dev.edgewise.jobs.read.table;

/** IEEE 754 numbers of 16 bits, which Java 17 lacks. */
public final class HalfFloat {
  private HalfFloat() {}

  public static double value(short bits) {
    int exponent = (bits >> 10) & 31;
    int fraction = bits & 1023;
    double size =
        exponent == 31
            ? (fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN)
            : exponent == 0
                ? Math.scalb((double) fraction, -24)
                : Math.scalb(1024.0 + fraction, exponent - 25);
    return bits < 0 ? -size : size;
  }
}
