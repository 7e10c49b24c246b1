package dev.edgewise.numerics.torch;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDScope;
import ai.djl.pytorch.engine.PtNDArray;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;

/**
 * A scope that keeps the Java memory behind its tensors until it is closed.
 *
 * <p>For {@code x.mul(2)} DJL wraps the 2 in a direct buffer, and lets go of that buffer at once,
 * although PyTorch reads it again in the backward pass. A garbage collection in between would give
 * a wrong gradient. Plug-ins write such code too, and DJL has no hook, so this takes two private
 * fields.
 */
final class GradientScope extends NDScope {
  private static final Field RESOURCES = field(NDScope.class, "resources");
  private static final Field BUFFER = field(PtNDArray.class, "dataRef");

  GradientScope() {
    try {
      RESOURCES.set(this, new Keeper());
    } catch (IllegalAccessException e) {
      throw new LinkageError("Cannot reach DJL's scope", e);
    }
  }

  private static Field field(Class<?> owner, String name) {
    try {
      Field field = owner.getDeclaredField(name);
      field.setAccessible(true);
      return field;
    } catch (NoSuchFieldException e) {
      throw new LinkageError("This is not the DJL that Edgewise was built with", e);
    }
  }

  /** Sees each tensor as it is made. */
  private static final class Keeper extends IdentityHashMap<NDArray, NDArray> {
    private static final long serialVersionUID = 1L;
    private final transient List<Object> buffers = new ArrayList<>();

    @Override
    public NDArray put(NDArray tensor, NDArray same) {
      try {
        buffers.add(BUFFER.get(tensor));
      } catch (IllegalAccessException e) {
        throw new LinkageError("Cannot reach DJL's buffer", e);
      }
      return super.put(tensor, same);
    }
  }
}
