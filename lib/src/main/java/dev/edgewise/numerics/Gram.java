package dev.edgewise.numerics;

/** The inner products of some columns G with each other, GᵀG. */
public final class Gram {

  private Gram() {}

  public static double[][] of(double[][] columns) {
    return SeriesKernels.create().products(columns, columns);
  }

  /** The same with each column scaled to length one: for centred columns, their correlations. */
  public static double[][] normalised(double[][] columns) {
    double[][] gram = of(columns);
    double[] norms = Dense.vector(gram.length, a -> Math.sqrt(gram[a][a] + 1e-200));
    for (int a = 0; a < gram.length; a++) {
      for (int b = 0; b < gram.length; b++) {
        gram[a][b] = a == b ? 1 : gram[a][b] / norms[a] / norms[b];
      }
    }
    return gram;
  }
}
