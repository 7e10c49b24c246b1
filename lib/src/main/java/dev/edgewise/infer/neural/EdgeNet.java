package dev.edgewise.infer.neural;

import ai.djl.MalformedModelException;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDList;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.DataType;
import ai.djl.ndarray.types.Shape;
import ai.djl.nn.Parameter;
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
 * The DJL layers that map an encoded state to the entries of Â, each as a share of the allowed
 * range. Its tensors live until it is closed.
 */
final class EdgeNet implements AutoCloseable {
  final NDManager manager;

  /**
   * The memory of all {@link #parameters}, end to end, so that one operation can update several.
   */
  final NDArray storage;

  private final List<Architecture.Layer> plan;
  private final List<Linear> layers = new ArrayList<>();
  private final ParameterStore store;
  private long used;

  /** Builds the layers with every parameter zero. */
  EdgeNet(Architecture architecture, Problem problem, String device) {
    manager = Torch.open(device);
    store = new ParameterStore(manager, false);
    plan = architecture.layers();
    long entries = (long) problem.rows() * problem.columns();
    storage = manager.zeros(new Shape(architecture.parameters(problem.rows(), entries)));
    long fanIn = problem.rows();
    for (Architecture.Layer layer : plan) {
      long width = layers.size() == plan.size() - 1 ? entries : layer.width();
      Linear linear = Linear.builder().setUnits(width).optBias(layer.biased()).build();
      linear.setInitializer((owner, shape, type) -> allot(shape), parameter -> true);
      linear.initialize(manager, DataType.FLOAT32, new Shape(1, fanIn));
      layers.add(linear);
      fanIn = width;
    }
  }

  /** A view of the next part of the storage. */
  private NDArray allot(Shape shape) {
    used += shape.size();
    return storage.get("{}:{}", used - shape.size(), used).reshape(shape).stopGradient();
  }

  /** A net with the initial weights of a chain. */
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

  /** Width × fan-in. */
  public NDArray weights(int layer) {
    return layers.get(layer).getParameters().get("weight").getArray();
  }

  public NDArray biases(int layer) {
    return layers.get(layer).getParameters().get("bias").getArray();
  }

  public List<NDArray> parameters() {
    return layers.stream()
        .flatMap(layer -> layer.getParameters().values().stream())
        .map(Parameter::getArray)
        .toList();
  }

  /**
   * From 1 × nodes to 1 × entries. The output layer's input and sums pass through a tap, which
   * gives new sums.
   */
  public NDArray forward(NDArray input, BinaryOperator<NDArray> tap) {
    NDArray values = input;
    for (int l = 0; l < layers.size(); l++) {
      NDArray sums = layers.get(l).forward(store, new NDList(values), true).singletonOrThrow();
      values = plan.get(l).activation().apply(l < plan.size() - 1 ? sums : tap.apply(values, sums));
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
