package dev.edgewise.numerics.torch;

import ai.djl.Device;
import ai.djl.engine.Engine;
import ai.djl.engine.EngineException;
import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.pytorch.engine.PtNDArray;
import ai.djl.pytorch.jni.JniUtils;
import dev.edgewise.MachineFault;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * Tensors and gradients. DJL allows one {@code GradientCollector} per JVM, so chains that share an
 * executor use PyTorch's own per-thread gradient mode instead.
 */
public final class Torch {
  private static final Pattern DEVICE_FAULT =
      Pattern.compile("CUDA|cuDNN|CUBLAS|out of memory|allocate memory|bad_alloc");

  private Torch() {}

  private static synchronized Engine engine() {
    TorchSettings.apply();
    TorchSettings.useThreads(1);
    try {
      return Engine.getEngine("PyTorch");
    } catch (RuntimeException | LinkageError | AssertionError e) {
      Throwable cause = e;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      throw new MachineFault(
          "PyTorch does not load ("
              + cause.getMessage()
              + "). Check PYTORCH_LIBRARY_PATH, and that DJL_CACHE_DIR has room",
          e);
    }
  }

  /**
   * Whether PyTorch failed for want of memory or a working device, and not for what it was asked.
   */
  public static boolean blamesMachine(Throwable failure) {
    return failure instanceof EngineException
        && DEVICE_FAULT.matcher(String.valueOf(failure.getMessage())).find();
  }

  /**
   * A tensor's values. DJL's own reading leaves a host copy of a device's tensor with its manager.
   */
  public static float[] floats(NDArray tensor) {
    try (NDScope scope = new NDScope()) {
      scope.suppressNotUsedWarning();
      return tensor.toFloatArray();
    }
  }

  /** A manager on "cpu", "gpu0", "gpu1"... Closing it frees every tensor made from it. */
  public static NDManager open(String device) {
    Engine engine = engine();
    return engine.newBaseManager(Device.fromName(device, engine));
  }

  public static int gpuCount() {
    return engine().getGpuCount();
  }

  /**
   * Runs the function with this thread's operations recorded, then back-propagates its scalar. The
   * tensors that it makes are freed, unless it takes them out of their {@code NDScope}.
   */
  public static void differentiate(Supplier<NDArray> function) {
    JniUtils.setGradMode(true);
    try (NDScope scope = new GradientScope()) {
      scope.suppressNotUsedWarning();
      NDArray value = function.get();
      JniUtils.backward((PtNDArray) value, (PtNDArray) value.onesLike(), false, false);
    } finally {
      JniUtils.setGradMode(false);
    }
  }

  /**
   * One native call for the moments and for w −= rate·m/(√v + ε). The caller folds the bias
   * corrections into the rate and ε, which makes this PyTorch's Adam rather than DJL's.
   */
  public static void adam(
      NDArray weights,
      NDArray gradient,
      NDArray first,
      NDArray second,
      double rate,
      double beta1,
      double beta2,
      double epsilon) {
    JniUtils.adamUpdate(
        (PtNDArray) weights,
        (PtNDArray) gradient,
        (PtNDArray) first,
        (PtNDArray) second,
        (float) rate,
        (float) rate,
        0,
        1,
        -1,
        (float) beta1,
        (float) beta2,
        (float) epsilon,
        false);
  }

  public static void zeroGradient(NDArray parameter) {
    JniUtils.zeroGrad((PtNDArray) parameter);
  }
}
