package dev.edgewise.infer.neural;

import ai.djl.MalformedModelException;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Block;
import ai.djl.nn.Parameter;
import ai.djl.nn.SequentialBlock;
import ai.djl.nn.core.Linear;
import ai.djl.training.ParameterStore;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.torch.Torch;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Consumer;

/**
 * The DJL block that maps an encoded state to the entries of Â, each as a share of the allowed
 * range. Its tensors live until it is closed.
 */
final class EdgeNet implements AutoCloseable {
  private final NDManager manager;
  private final SequentialBlock block = new SequentialBlock();
  private final List<Linear> layers = new ArrayList<>();
  private final ParameterStore store;
  private final NDArray storage;

  /** Builds the block with every parameter zero. */
  public EdgeNet(Architecture architecture, Problem problem, String device) {
    manager = Torch.open(device);
    store = new ParameterStore(manager, false);
    long entries = (long) problem.rows() * problem.columns();
    for (Architecture.Layer layer : architecture.layers()) {
      boolean last = layers.size() == architecture.layers().size() - 1;
      Linear linear =
          Linear.builder().setUnits(last ? entries : layer.width()).optBias(layer.biased()).build();
      layers.add(linear);
      block.add(linear).addSingleton(layer.activation()::apply);
    }
    storage = manager.zeros(new Shape(architecture.parameters(problem.rows(), entries)));
    NDArray all = storage;
    long[] used = {0};
    block.setInitializer(
        (owner, shape, type) -> {
          used[0] += shape.size();
          return all.get("{}:{}", used[0] - shape.size(), used[0]).reshape(shape).stopGradient();
        },
        parameter -> true);
    // Layer by layer: the block as a whole would run each activation to learn its shape.
    Shape shape = new Shape(1, problem.rows());
    for (Linear linear : layers) {
      linear.initialize(manager, DataType.FLOAT32, shape);
      shape = linear.getOutputShapes(new Shape[] {shape})[0];
    }
  }

  /** A block with the initial weights of a chain. */
  static EdgeNet initialised(Training training) {
    Architecture architecture = training.architecture();
    EdgeNet net = new EdgeNet(architecture, training.problem(), training.chain().device());
    InitialWeights initial = new InitialWeights(training);
    for (int l = 0; l < net.layers.size(); l++) {
      float[] biases = initial.biases();
      overwrite(net.weights(l), buffer -> initial.weights((row, unit) -> buffer.put(row)));
      if (architecture.layers().get(l).biased()) {
        overwrite(net.biases(l), buffer -> buffer.put(biases));
      }
    }
    return net;
  }

  /** Overwrites the memory of a tensor, so that views of it stay valid. */
  public static void overwrite(NDArray tensor, Consumer<FloatBuffer> writer) {
    if (tensor.getDevice().isGpu()) {
      FloatBuffer buffer = FloatBuffer.allocate((int) tensor.size());
      writer.accept(buffer);
      try (NDArray values = tensor.getManager().create(buffer.array(), tensor.getShape());
          NDArray memory = tensor.stopGradient()) {
        memory.muli(0f).addi(values);
      }
    } else {
      writer.accept(view(tensor));
    }
  }

  /** Writes a tensor to a checkpoint, or overwrites it from one. */
  static void exchange(Checkpoint state, NDArray tensor) throws IOException {
    float[] values = Torch.floats(tensor);
    state.exchange(values);
    if (state.restoring()) {
      overwrite(tensor, buffer -> buffer.put(values));
    }
  }

  /** The memory of a CPU tensor, which is valid for as long as the tensor is. */
  public static FloatBuffer view(NDArray tensor) {
    return tensor.toByteBuffer(true).order(ByteOrder.nativeOrder()).asFloatBuffer();
  }

  public NDManager manager() {
    return manager;
  }

  /** Width × fan-in. */
  public NDArray weights(int layer) {
    return layers.get(layer).getParameters().get("weight").getArray();
  }

  public NDArray biases(int layer) {
    return layers.get(layer).getParameters().get("bias").getArray();
  }

  public List<NDArray> parameters() {
    return block.getParameters().values().stream().map(Parameter::getArray).toList();
  }

  /**
   * The memory of all {@link #parameters}, end to end, so that one operation can update several.
   */
  public NDArray storage() {
    return storage;
  }

  /**
   * From 1 × nodes to 1 × entries. The output layer's input and sums pass through a tap, which
   * gives new sums.
   */
  public NDArray forward(NDArray input, BinaryOperator<NDArray> tap) {
    NDArray values = input;
    List<Block> children = block.getChildren().values();
    for (int n = 0; n < children.size(); n++) {
      NDArray next = children.get(n).forward(store, new NDList(values), true).singletonOrThrow();
      values = n == children.size() - 2 ? tap.apply(values, next) : next;
    }
    return values;
  }

  public void save(DataOutputStream out) throws IOException {
    // The scope frees the host copies of a device's tensors.
    try (NDScope scope = new NDScope()) {
      scope.suppressNotUsedWarning();
      for (Linear layer : layers) {
        layer.saveParameters(out);
      }
    }
  }

  /** Reads what {@link #save} wrote into the tensors that are already in use. */
  public void load(DataInputStream in) throws IOException {
    try (NDManager scratch = Torch.open("cpu")) {
      for (Linear layer : layers) {
        Linear stored =
            Linear.builder().setUnits(1).optBias(layer.getParameters().size() > 1).build();
        stored.loadParameters(scratch, in);
        for (var pair : stored.getParameters()) {
          NDArray own = layer.getParameters().get(pair.getKey()).getArray();
          overwrite(own, buffer -> buffer.put(view(pair.getValue().getArray())));
        }
      }
    } catch (MalformedModelException e) {
      throw new IOException("The checkpoint does not hold this network", e);
    }
  }

  @Override
  public void close() {
    manager.close();
  }
}
