package dev.edgewise.dynamics;

import ai.djl.ndarray.NDArray;
import dev.edgewise.graph.Network;
import dev.edgewise.simd.MatrixKernels;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleBinaryOperator;
import org.jspecify.annotations.Nullable;

/** Linear dynamics x′ = b + A·x, with signed weights and self-decay on the diagonal. */
public record Linear() implements HandDerived, LinearInNetwork {

  @Override
  public String name() {
    return "linear";
  }

  @Override
  public Drive drive() {
    return Drive.OFFSET;
  }

  @Override
  public boolean signed() {
    return true;
  }

  @Override
  public boolean selfLoops() {
    return true;
  }

  @Override
  public NDArray force(NDArray state, NDArray network, NDArray drive) {
    return drive.add(state.matMul(network.transpose()));
  }

  @Override
  public Force on(Network network) {
    return (state, drive, out) -> Arrays.setAll(out, i -> drive[i] + network.rowTimes(i, state));
  }

  @Override
  public Adjoint adjoint(int rows, int columns, int slots) {
    return new LinearAdjoint(rows, slots);
  }

  @Override
  public void factors(double state, double[] out) {
    out[0] = 1;
    out[1] = state;
    out[2] = 0;
    out[3] = 0;
  }

  @Override
  public boolean antisymmetric() {
    return false;
  }

  @Override
  public List<DoubleBinaryOperator> rivalCouplings() {
    return List.of(
        (own, other) -> other * other,
        (own, other) -> own * other,
        (own, other) -> Math.tanh(other) - other);
  }

  /** For λ = ∂J/∂f: ∂J/∂A = λ·xᵀ and ∂J/∂x = Aᵀλ. */
  private static final class LinearAdjoint implements Adjoint {
    private final MatrixKernels kernels = MatrixKernels.create();
    private final float[][] states;
    private final float[][] pulled;
    private final float[] product;
    private final float[] unused;
    private float[] network = {};
    private float[] transpose = {};

    LinearAdjoint(int nodes, int slots) {
      states = new float[slots][nodes];
      pulled = new float[slots][nodes];
      product = new float[nodes];
      unused = new float[nodes];
    }

    @Override
    public void bind(float[] network, float[] transpose) {
      this.network = network;
      this.transpose = transpose;
    }

    @Override
    public void evaluate(int slot, double[] state, double[] drive, double[] out) {
      for (int i = 0; i < state.length; i++) {
        states[slot][i] = (float) state[i];
      }
      kernels.combineRows(transpose, states[slot], states[slot], product, unused);
      for (int i = 0; i < state.length; i++) {
        out[i] = drive[i] + product[i];
      }
    }

    @Override
    public void pull(int slot, double[] forceGradient, double @Nullable [] stateGradient) {
      for (int i = 0; i < product.length; i++) {
        pulled[slot][i] = (float) forceGradient[i];
      }
      if (stateGradient != null) {
        kernels.combineRows(network, pulled[slot], pulled[slot], product, unused);
        for (int i = 0; i < product.length; i++) {
          stateGradient[i] += product[i];
        }
      }
    }

    @Override
    public void gradient(int slots, float[] out) {
      kernels.outerSum(pulled, states, slots, out);
    }
  }
}
