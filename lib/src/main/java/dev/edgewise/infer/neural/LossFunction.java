package dev.edgewise.infer.neural;

import ai.djl.ndarray.NDArray;
import java.io.Serializable;

/**
 * One of PyTorch's regression losses.
 *
 * @param knee SmoothL1's {@code beta} or Huber's {@code delta}
 * @param mean whether to average over a batch's nodes and transitions instead of summing
 */
public record LossFunction(Kind kind, double knee, boolean mean) implements Serializable {

  /** The losses. */
  public enum Kind implements Signature {
    MSE("MSELoss"),
    L1("L1Loss"),
    SMOOTH_L1("SmoothL1Loss beta=1"),
    HUBER("HuberLoss delta=1");

    private final String signature;

    Kind(String signature) {
      this.signature = signature;
    }

    @Override
    public String signature() {
      return signature;
    }
  }

  /** The paper's: the sum of squares. */
  public static LossFunction squares() {
    return new LossFunction(Kind.MSE, 0, false);
  }

  /** The sum of the loss over a tensor of errors. */
  public NDArray sum(NDArray error) {
    return switch (kind) {
      case MSE -> error.square().sum();
      case L1 -> error.abs().sum();
      case SMOOTH_L1 -> knee == 0 ? error.abs().sum() : huber(error).div(knee);
      case HUBER -> huber(error);
    };
  }

  private NDArray huber(NDArray error) {
    NDArray inner = error.clip(-knee, knee);
    return inner.mul(error.sub(inner.div(2))).sum();
  }
}
