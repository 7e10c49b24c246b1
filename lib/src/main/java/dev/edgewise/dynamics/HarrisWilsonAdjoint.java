package dev.edgewise.dynamics;

import dev.edgewise.numerics.MatrixKernels;
import org.jspecify.annotations.Nullable;

/**
 * With h = W^α, Z = Cᵀh, y = O/Z, r = Cy, f = εW∘(h∘r − κW) and λ = ∂J/∂f:
 *
 * <pre>
 * r̄ = ελ∘W∘h,  Z̄ = −(Cᵀr̄)∘y/Z,  h̄ = ελ∘W∘r + C·Z̄
 * ∂J/∂C = r̄·yᵀ + h·Z̄ᵀ,  ∂J/∂W = ελ∘(h∘r − 2κW) + α·h̄∘h/W
 * </pre>
 */
final class HarrisWilsonAdjoint implements Adjoint {
  private final MatrixKernels kernels = MatrixKernels.create();
  private final HarrisWilson model;
  private final int rows;
  private final int columns;
  private final float[] convenience;
  private final float[] convenienceTransposed;
  // Each slot has two rows in these: r̄ and h; y and Z̄.
  private final float[][] left;
  private final float[][] right;
  private final float[][] totals;
  private final float[][] reach;
  private final double[][] states;
  private final float[] back;
  private final float[] unusedRows;
  private final float[] unusedColumns;
  private float[] network = {};

  HarrisWilsonAdjoint(HarrisWilson model, int rows, int columns, int slots) {
    this.model = model;
    this.rows = rows;
    this.columns = columns;
    convenience = new float[rows * columns];
    convenienceTransposed = new float[rows * columns];
    left = new float[2 * slots][rows];
    right = new float[2 * slots][columns];
    totals = new float[slots][columns];
    reach = new float[slots][rows];
    states = new double[slots][rows];
    back = new float[rows];
    unusedRows = new float[rows];
    unusedColumns = new float[columns];
  }

  @Override
  public void bind(float[] network, float[] transpose) {
    this.network = network;
    for (int i = 0; i < convenience.length; i++) {
      convenience[i] = power(network[i], model.beta());
    }
    kernels.transpose(convenience, rows, columns, convenienceTransposed);
  }

  private static float power(double base, double exponent) {
    return (float)
        Math.exp(exponent * Math.log(base < HarrisWilson.SMALLEST ? HarrisWilson.SMALLEST : base));
  }

  @Override
  public void evaluate(int slot, double[] state, double[] drive, double[] out) {
    float[] attraction = left[2 * slot + 1];
    float[] share = right[2 * slot];
    for (int i = 0; i < rows; i++) {
      states[slot][i] = state[i];
      attraction[i] = power(state[i], model.alpha());
    }
    kernels.combineRows(convenience, attraction, attraction, totals[slot], unusedColumns);
    for (int j = 0; j < columns; j++) {
      share[j] = (float) (drive[j] / totals[slot][j]);
    }
    kernels.combineRows(convenienceTransposed, share, share, reach[slot], unusedRows);
    for (int i = 0; i < rows; i++) {
      out[i] =
          model.epsilon()
              * state[i]
              * ((double) attraction[i] * reach[slot][i] - model.kappa() * state[i]);
    }
  }

  @Override
  public void pull(
      int slot, double[] forceGradient, double @Nullable [] stateGradient, double[] driveGradient) {
    double[] state = states[slot];
    float[] attraction = left[2 * slot + 1];
    float[] reachBar = left[2 * slot];
    float[] totalBar = right[2 * slot + 1];
    for (int i = 0; i < rows; i++) {
      reachBar[i] = (float) (model.epsilon() * forceGradient[i] * state[i] * attraction[i]);
    }
    kernels.combineRows(convenience, reachBar, reachBar, totalBar, unusedColumns);
    for (int j = 0; j < columns; j++) {
      totalBar[j] *= -right[2 * slot][j] / totals[slot][j];
    }
    if (stateGradient == null) {
      return;
    }
    kernels.combineRows(convenienceTransposed, totalBar, totalBar, back, unusedRows);
    for (int i = 0; i < rows; i++) {
      double scaled = model.epsilon() * forceGradient[i];
      stateGradient[i] +=
          scaled * ((double) attraction[i] * reach[slot][i] - 2 * model.kappa() * state[i]);
      if (state[i] >= HarrisWilson.SMALLEST) {
        stateGradient[i] +=
            model.alpha()
                * (scaled * state[i] * reach[slot][i] + back[i])
                * attraction[i]
                / state[i];
      }
    }
  }

  @Override
  public void gradient(int slots, float[] out) {
    kernels.outerSum(left, right, 2 * slots, out);
    float beta = (float) model.beta();
    for (int i = 0; i < convenience.length; i++) {
      out[i] = network[i] < HarrisWilson.SMALLEST ? 0 : out[i] * beta * convenience[i] / network[i];
    }
  }
}
