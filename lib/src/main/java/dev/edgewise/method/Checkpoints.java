package dev.edgewise.method;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Arrays in a checkpoint stream, a piece at a time. The reader knows each length. */
@SuppressWarnings("ByteBufferBackingArray") // The buffer comes from allocate.
public final class Checkpoints {
  private static final int PIECE = 1 << 16;

  private interface Piece {
    void move(ByteBuffer bytes, int from, int count) throws IOException;
  }

  private Checkpoints() {}

  public static void write(DataOutputStream out, double[] values) throws IOException {
    inPieces(
        values.length,
        (bytes, from, count) -> {
          bytes.asDoubleBuffer().put(values, from, count);
          out.write(bytes.array(), 0, Double.BYTES * count);
        });
  }

  public static void write(DataOutputStream out, float[] values) throws IOException {
    inPieces(
        values.length,
        (bytes, from, count) -> {
          bytes.asFloatBuffer().put(values, from, count);
          out.write(bytes.array(), 0, Float.BYTES * count);
        });
  }

  public static void read(DataInputStream in, double[] values) throws IOException {
    inPieces(
        values.length,
        (bytes, from, count) -> {
          in.readFully(bytes.array(), 0, Double.BYTES * count);
          bytes.asDoubleBuffer().get(values, from, count);
        });
  }

  public static void read(DataInputStream in, float[] values) throws IOException {
    inPieces(
        values.length,
        (bytes, from, count) -> {
          in.readFully(bytes.array(), 0, Float.BYTES * count);
          bytes.asFloatBuffer().get(values, from, count);
        });
  }

  private static void inPieces(int length, Piece piece) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * Math.min(PIECE, length));
    for (int left = length; left > 0; left -= PIECE) {
      piece.move(bytes, length - left, Math.min(PIECE, left));
    }
  }
}
