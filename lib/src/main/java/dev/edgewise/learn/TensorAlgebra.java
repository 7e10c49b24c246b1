package dev.edgewise.learn;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Activation;
import ai.djl.nn.core.Linear;
import ai.djl.nn.norm.LayerNorm;
import dev.edgewise.RandomStream;
import dev.edgewise.assess.confidence.PairAlgebra;
import dev.edgewise.numerics.Dense;
import java.util.List;

/**
 * One pass through weights that are being learnt. A table is a tensor by world, target, source and
 * channel.
 */
final class TensorAlgebra implements PairAlgebra<NDArray> {
  private static final int TARGET = 1;
  private static final int SOURCE = 2;
  private static final int CHANNEL = 3;

  private final List<NDArray> weights;
  private final RandomStream random;
  private int next;

  /** The first pass adds each layer's matrix and bias to the weights. */
  TensorAlgebra(List<NDArray> weights, RandomStream random) {
    this.weights = weights;
    this.random = random;
  }

  @Override
  public NDArray dense(NDArray table, int channels, double gain) {
    if (next == weights.size()) {
      int inputs = (int) table.size(CHANNEL);
      double[] start =
          Dense.draws(inputs * channels, () -> gain * random.gaussian() / Math.sqrt(inputs));
      weights.add(table.getManager().create(Dense.floats(start), new Shape(inputs, channels)));
      weights.add(table.getManager().zeros(new Shape(channels)));
    }
    NDArray matrix = weights.get(next++);
    return Linear.linear(table, matrix.transpose(), weights.get(next++)).head();
  }

  @Override
  public NDArray add(NDArray one, NDArray other) {
    return one.add(other);
  }

  @Override
  public NDArray join(List<NDArray> tables) {
    return NDArrays.concat(new NDList(tables), CHANNEL);
  }

  @Override
  public NDArray turned(NDArray table) {
    return table.swapAxes(TARGET, SOURCE);
  }

  @Override
  public NDArray relu(NDArray table) {
    return Activation.relu(table);
  }

  @Override
  public NDArray gate(NDArray table) {
    return Activation.sigmoid(table.sub(SHUT));
  }

  @Override
  public NDArray standard(NDArray table) {
    Shape cell = new Shape(table.size(CHANNEL));
    NDManager manager = table.getManager();
    return LayerNorm.layerNorm(table, cell, manager.ones(cell), manager.zeros(cell), LEAST_VARIANCE)
        .head();
  }

  @Override
  public NDArray overlap(NDArray one, NDArray other) {
    NDArray products =
        one.transpose(0, CHANNEL, TARGET, SOURCE)
            .matMul(other.transpose(0, CHANNEL, SOURCE, TARGET));
    return products.add(1).log().transpose(0, 2, 3, 1);
  }

  @Override
  public NDArray rowMeans(NDArray table) {
    return table.mean(new int[] {SOURCE}, true);
  }

  @Override
  public NDArray rowMaxima(NDArray table) {
    return table.max(new int[] {SOURCE}, true);
  }
}
