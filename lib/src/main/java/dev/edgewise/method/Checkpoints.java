package dev.edgewise.method;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Arrays in a checkpoint stream. The reader knows each length. */
public final class Checkpoints {
  private Checkpoints() {}

  public static void write(DataOutputStream out, double[] values) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(8 * values.length);
    bytes.asDoubleBuffer().put(values);
    out.write(bytes.array());
  }

  public static void write(DataOutputStream out, float[] values) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(4 * values.length);
    bytes.asFloatBuffer().put(values);
    out.write(bytes.array());
  }

  public static void read(DataInputStream in, double[] values) throws IOException {
    next(in, 8 * values.length).asDoubleBuffer().get(values);
  }

  public static void read(DataInputStream in, float[] values) throws IOException {
    next(in, 4 * values.length).asFloatBuffer().get(values);
  }

  private static ByteBuffer next(DataInputStream in, int length) throws IOException {
    byte[] bytes = new byte[length];
    in.readFully(bytes);
    return ByteBuffer.wrap(bytes);
  }
}
