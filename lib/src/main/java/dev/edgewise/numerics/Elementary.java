package dev.edgewise.numerics;

/** Exponentials and logarithms of the first entries of an array, in place. */
public class Elementary {
  /** An exponent is cut off at this size, so that products of two results stay finite. */
  static final double REACH = 300;

  Elementary() {}

  public static Elementary create() {
    return Simd.available() ? new VectorElementary() : new Elementary();
  }

  /** log(1 + eˣ) of one number, without overflow. */
  public static double softplus(double x) {
    return Math.max(0, x) + Math.log1p(Math.exp(-Math.abs(x)));
  }

  /** Like a logarithm on both sides of zero. */
  public static double squeezed(double x) {
    return Math.copySign(Math.log1p(Math.abs(x)), x);
  }

  public void exp(double[] x, int count) {
    expFrom(x, 0, count);
  }

  static void expFrom(double[] x, int from, int count) {
    for (int n = from; n < count; n++) {
      x[n] = Math.exp(Math.max(-REACH, Math.min(REACH, x[n])));
    }
  }

  /** Of positive, normal numbers. */
  public void log(double[] x, int count) {
    logFrom(x, 0, count);
  }

  static void logFrom(double[] x, int from, int count) {
    for (int n = from; n < count; n++) {
      x[n] = Math.log(x[n]);
    }
  }
}
