package dev.edgewise.dynamics;

import dev.edgewise.numerics.MatrixKernels;
import org.jspecify.annotations.Nullable;

/**
 * For the force of an {@link Expansion} and λ = ∂J/∂force, with qₚ = λ∘uₚ:
 *
 * <pre>
 * ∂J/∂A = Σₚ qₚ·wₚᵀ,   ∂J/∂driveₖ = λ∘rₖ
 * ∂J/∂x = λ∘(Σₚ uₚ′∘Awₚ + Σₖ driveₖ∘rₖ′) + Σₚ wₚ′∘Aᵀqₚ
 * </pre>
 */
final class TermsAdjoint implements Adjoint {
  private final MatrixKernels kernels = MatrixKernels.create();
  private final int nodes;
  private final int rank;
  private final Expansion.Values[] values;
  private final Expansion.Values[] slopes;
  private final double[][] drives;

  // Each slot has a row for each p in these: w, Aw and q.
  private final float[][] sources;
  private final float[][] sums;
  private final float[][] pulled;
  private final float[][] back;
  private final float[] unused;
  private float[] network = {};
  private float[] transpose = {};

  TermsAdjoint(Expansion terms, int nodes, int slots) {
    this.nodes = nodes;
    rank = terms.sources.size();
    values = new Expansion.Values[slots];
    slopes = new Expansion.Values[slots];
    for (int slot = 0; slot < slots; slot++) {
      FactorTable table = new FactorTable(nodes);
      values[slot] = terms.values(table, 0);
      slopes[slot] = terms.values(table, 1);
    }
    drives = new double[slots][];
    sources = new float[rank * slots][nodes];
    sums = new float[rank * slots][nodes];
    pulled = new float[rank * slots][nodes];
    back = new float[rank][nodes];
    unused = new float[nodes];
  }

  @Override
  public void bind(float[] network, float[] transpose) {
    this.network = network;
    this.transpose = transpose;
  }

  @Override
  public void evaluate(int slot, double[] state, double[] drive, double[] out) {
    Expansion.Values here = values[slot];
    here.at().accept(state);
    drives[slot] = drive;
    for (int p = 0; p < rank; p++) {
      double[] source = here.sources()[p];
      float[] narrow = sources[rank * slot + p];
      for (int i = 0; i < nodes; i++) {
        narrow[i] = (float) source[i];
      }
    }
    combine(transpose, sources, rank * slot, sums, rank * slot);
    for (int i = 0; i < nodes; i++) {
      out[i] = total(here, slot, i);
    }
  }

  /** The force, or with the slopes in place of the factors, its derivative through them. */
  private double total(Expansion.Values factors, int slot, int node) {
    double sum = 0;
    for (int p = 0; p < rank; p++) {
      sum += factors.targets()[p][node] * sums[rank * slot + p][node];
    }
    for (int k = 0; k < factors.own().length; k++) {
      sum += drives[slot][k * nodes + node] * factors.own()[k][node];
    }
    return sum;
  }

  /** Multiplies a slot's rows by a matrix, two in each pass over it. */
  private void combine(float[] matrix, float[][] rows, int from, float[][] out, int to) {
    for (int p = 0; p < rank; p += 2) {
      boolean pair = p + 1 < rank;
      kernels.combineRows(
          matrix,
          rows[from + p],
          rows[from + p + (pair ? 1 : 0)],
          out[to + p],
          pair ? out[to + p + 1] : unused);
    }
  }

  @Override
  public void pull(
      int slot, double[] forceGradient, double @Nullable [] stateGradient, double[] driveGradient) {
    Expansion.Values here = values[slot];
    for (int p = 0; p < rank; p++) {
      double[] target = here.targets()[p];
      float[] row = pulled[rank * slot + p];
      for (int i = 0; i < nodes; i++) {
        row[i] = (float) (forceGradient[i] * target[i]);
      }
    }
    for (int k = 0; k < here.own().length; k++) {
      double[] own = here.own()[k];
      for (int i = 0; i < nodes; i++) {
        driveGradient[k * nodes + i] += forceGradient[i] * own[i];
      }
    }
    if (stateGradient != null) {
      combine(network, pulled, rank * slot, back, 0);
      for (int i = 0; i < nodes; i++) {
        double sum = forceGradient[i] * total(slopes[slot], slot, i);
        for (int p = 0; p < rank; p++) {
          sum += slopes[slot].sources()[p][i] * back[p][i];
        }
        stateGradient[i] += sum;
      }
    }
  }

  @Override
  public void gradient(int slots, float[] out) {
    kernels.outerSum(pulled, sources, rank * slots, out);
  }
}
