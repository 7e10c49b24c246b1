package dev.edgewise.numerics;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** {@link SeriesKernels} on the Vector API. Sums differ from the scalar ones by rounding. */
final class VectorSeriesKernels extends SeriesKernels {
  private static final VectorSpecies<Double> SPECIES = DoubleVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  private final double[] lanes = new double[LANES];

  @Override
  public double dot(double[] x, double[] y, int from, int to) {
    DoubleVector even = DoubleVector.zero(SPECIES);
    DoubleVector odd = even;
    int end = to - (to - from) % (2 * LANES);
    for (int t = from; t < end; t += 2 * LANES) {
      even = DoubleVector.fromArray(SPECIES, x, t).fma(DoubleVector.fromArray(SPECIES, y, t), even);
      odd =
          DoubleVector.fromArray(SPECIES, x, t + LANES)
              .fma(DoubleVector.fromArray(SPECIES, y, t + LANES), odd);
    }
    even.add(odd).intoArray(lanes, 0);
    return total() + super.dot(x, y, end, to);
  }

  @Override
  public double project(double[] x, double[] y, double[] a, double[] b, double[] c, double[] d) {
    DoubleVector sum = DoubleVector.zero(SPECIES);
    int end = SPECIES.loopBound(x.length);
    for (int t = 0; t < end; t += LANES) {
      DoubleVector regressor =
          DoubleVector.fromArray(SPECIES, a, t)
              .fma(
                  DoubleVector.fromArray(SPECIES, b, t),
                  DoubleVector.fromArray(SPECIES, c, t).mul(DoubleVector.fromArray(SPECIES, d, t)));
      sum =
          DoubleVector.fromArray(SPECIES, x, t)
              .sub(DoubleVector.fromArray(SPECIES, y, t))
              .fma(regressor, sum);
    }
    sum.intoArray(lanes, 0);
    return total() + projectFrom(x, y, a, b, c, d, end);
  }

  @Override
  public void add(double[] x, double scale, double[] a, double[] b, double[] c, double[] d) {
    DoubleVector factor = DoubleVector.broadcast(SPECIES, scale);
    int end = SPECIES.loopBound(x.length);
    for (int t = 0; t < end; t += LANES) {
      DoubleVector.fromArray(SPECIES, a, t)
          .fma(
              DoubleVector.fromArray(SPECIES, b, t),
              DoubleVector.fromArray(SPECIES, c, t).mul(DoubleVector.fromArray(SPECIES, d, t)))
          .fma(factor, DoubleVector.fromArray(SPECIES, x, t))
          .intoArray(x, t);
    }
    addFrom(x, scale, a, b, c, d, end);
  }

  @Override
  public double weightedSquares(double[] x, double[] w) {
    DoubleVector sum = DoubleVector.zero(SPECIES);
    int end = SPECIES.loopBound(x.length);
    for (int t = 0; t < end; t += LANES) {
      DoubleVector value = DoubleVector.fromArray(SPECIES, x, t);
      sum = value.mul(value).fma(DoubleVector.fromArray(SPECIES, w, t), sum);
    }
    sum.intoArray(lanes, 0);
    double total = total();
    for (int t = end; t < x.length; t++) {
      total += w[t] * x[t] * x[t];
    }
    return total;
  }

  private double total() {
    double sum = 0;
    for (double lane : lanes) {
      sum += lane;
    }
    return sum;
  }
}
