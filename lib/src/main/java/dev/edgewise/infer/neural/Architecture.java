package dev.edgewise.infer.neural;

import dev.edgewise.data.Distribution;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The layers of the network, and where its output starts.
 *
 * @param layers the hidden layers, then the output layer, whose width is set by the problem
 * @param prior if not null, each weight of Â starts at a draw from it, whatever {@code start} says
 */
public record Architecture(List<Layer> layers, Start start, @Nullable Distribution prior)
    implements Serializable {

  /** Where Â is before training. */
  public enum Start {
    /** Just above zero, still inside the slope of the last activation. */
    EMPTY,
    /** Wherever PyTorch's default weights put it: 0.5 on every edge, for a sigmoid. */
    RANDOM,
    /** Just below the largest weight. */
    COMPLETE
  }

  /**
   * One dense layer.
   *
   * @param bias the law of its initial biases; null for PyTorch's default, U(±1/√fan-in)
   */
  public record Layer(int width, Activation activation, boolean biased, @Nullable Distribution bias)
      implements Serializable {}

  /** Whether Â starts at chosen values, rather than wherever random weights put it. */
  public boolean placed() {
    return prior != null || start != Start.RANDOM;
  }

  public long parameters(int inputs, long outputs) {
    long count = 0;
    long fanIn = inputs;
    for (int l = 0; l < layers.size(); l++) {
      long width = l == layers.size() - 1 ? outputs : layers.get(l).width();
      count += width * (fanIn + (layers.get(l).biased() ? 1 : 0));
      fanIn = width;
    }
    return count;
  }
}
