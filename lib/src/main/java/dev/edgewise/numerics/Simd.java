package dev.edgewise.numerics;

/** Whether this JVM was started with {@code --add-modules=jdk.incubator.vector}. */
public final class Simd {
  private static final boolean AVAILABLE =
      ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();

  private Simd() {}

  public static boolean available() {
    return AVAILABLE;
  }
}
