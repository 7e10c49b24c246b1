package dev.edgewise.prepare.path;

/**
 * What all the readings say about each row of a filtered {@link NodeTrack}, by the backward
 * recursion of de Jong (1989). With gain K, innovation v of variance S, and L = I − K·(1, 0):
 *
 * <pre>
 * u = v/S − Kᵀr,   D = 1/S + KᵀNK
 * r ← r + (u, 0),   N ← LᵀNL + diag(1/S, 0),   and then r ← flowᵀr,   N ← flowᵀ·N·flow
 * </pre>
 */
final class Smoother {
  /** The node's likeliest true states. */
  final double[] path;

  /**
   * How far each reading is from what the others predict, as a standard score; NaN if there is
   * none.
   */
  final double[] outlierScores;

  /** The same for a sudden shift of the state just before each row. */
  final double[] jumpScores;

  // For each kind of noise, the observations that bear on it and their sum of squares, in units of
  // its present variance. At the maximum of the likelihood the two are equal.
  double processCount;
  double processSquares;
  double measurementCount;
  double measurementSquares;

  private final NodeTrack track;
  private double r0;
  private double r1;
  private double n00;
  private double n01;
  private double n11;

  Smoother(NodeTrack track) {
    this.track = track;
    path = new double[track.rows()];
    outlierScores = new double[track.rows()];
    jumpScores = new double[track.rows()];
    for (int row = track.rows() - 1; row >= 0; row--) {
      takeReading(row);
      takeStep(row);
    }
  }

  private void takeReading(int row) {
    double measurement = track.noise().measurement();
    double k0 = track.gain[2 * row];
    double k1 = track.gain[2 * row + 1];
    double u = track.innovation[row] / track.variance[row] - k0 * r0 - k1 * r1;
    double nk0 = n00 * k0 + n01 * k1;
    double nk1 = n01 * k0 + n11 * k1;
    double d = 1 / track.variance[row] + k0 * nk0 + k1 * nk1;
    r0 += u;
    n00 = 1 / track.variance[row] + (1 - k0) * ((1 - k0) * n00 - 2 * k1 * n01) + k1 * k1 * n11;
    n01 -= nk1;
    measurementCount += measurement * d;
    measurementSquares += measurement * u * u;
    double p00 = track.covariance[2 * row];
    double p01 = track.covariance[2 * row + 1];
    double shift = track.mean[row] + p00 * r0 + p01 * r1;
    path[row] = track.predicted[row] + shift;
    if (!Double.isNaN(track.ceiling[row])) {
      // A zero has no value that could be wild, and bounds the state.
      double ceiling = track.counts(row) ? track.ceiling[row] : Math.min(0, track.ceiling[row]);
      path[row] = Math.min(path[row], track.predicted[row] + ceiling);
      outlierScores[row] = Double.NaN;
    } else if (d > 0) {
      outlierScores[row] = u / Math.sqrt(d);
    } else {
      double doubt = p00 - p00 * (p00 * n00 + 2 * p01 * n01) - p01 * p01 * n11;
      double variance = measurement + Math.max(1e-3 * track.stepVariance(), doubt);
      outlierScores[row] = (track.error[row] - shift) / Math.sqrt(variance);
    }
  }

  private void takeStep(int row) {
    if (track.starts.get(row) || track.held.get(row)) {
      r0 = 0;
      r1 = 0;
      n00 = 0;
      n01 = 0;
      n11 = 0;
      return;
    }
    double spread = 1 / n00 - (track.noise().jumps().get(row) ? track.vague() : 0);
    // Next to an unknown state, no shift could be seen.
    jumpScores[row] = spread > 0 && spread < track.vague() / 10 ? r0 / n00 / Math.sqrt(spread) : 0;
    double process = track.noise().process();
    double[] shape = track.shape;
    processCount +=
        process * (n00 * shape[3 * row] + 2 * n01 * shape[3 * row + 1] + n11 * shape[3 * row + 2]);
    processSquares +=
        process
            * (r0 * (r0 * shape[3 * row] + 2 * r1 * shape[3 * row + 1])
                + r1 * r1 * shape[3 * row + 2]);
    double a = track.flow[4 * row];
    double b = track.flow[4 * row + 1];
    double c = track.flow[4 * row + 2];
    double d = track.flow[4 * row + 3];
    double moved = a * r0 + c * r1;
    r1 = b * r0 + d * r1;
    r0 = moved;
    double top = a * n00 + c * n01;
    double side = a * n01 + c * n11;
    n11 = b * (b * n00 + 2 * d * n01) + d * d * n11;
    n01 = b * top + d * side;
    n00 = a * top + c * side;
  }
}
