package dev.edgewise.numerics;

/** The inner products of some columns G with each other, GᵀG. */
public final class Gram {
  /** So many columns stay in cache while the others pass, which would otherwise wait for memory. */
  private static final int TILE = 16;

  private Gram() {}

  public static double[][] of(double[][] columns) {
    SeriesKernels kernels = SeriesKernels.create();
    double[][] gram = new double[columns.length][columns.length];
    for (int from = 0; from < columns.length; from += TILE) {
      int to = Math.min(columns.length, from + TILE);
      for (int b = 0; b < to; b++) {
        for (int a = Math.max(from, b); a < to; a++) {
          gram[a][b] = kernels.dot(columns[a], columns[b]);
          gram[b][a] = gram[a][b];
        }
      }
    }
    return gram;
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
