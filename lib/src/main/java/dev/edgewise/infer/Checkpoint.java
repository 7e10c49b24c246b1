package dev.edgewise.infer;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/**
 * The state of a chain on its way out to a stream, or back in. Whatever has state lists it once,
 * for both ways: an array is written or overwritten, and for any other value the one to keep is
 * returned.
 */
@SuppressWarnings("ByteBufferBackingArray") // The buffers come from allocate.
public final class Checkpoint {
  private static final int PIECE = 1 << 16;

  /** Reads what a {@link SampleSink.State} wrote. */
  public interface Reader {
    void readFrom(DataInputStream in) throws IOException;
  }

  /** Gives the stream to the one of the two that fits it. */
  private interface Transfer {
    void move(SampleSink.State writer, Reader reader) throws IOException;
  }

  private final Transfer transfer;
  private final boolean restoring;

  private Checkpoint(Transfer transfer, boolean restoring) {
    this.transfer = transfer;
    this.restoring = restoring;
  }

  public static Checkpoint to(DataOutputStream out) {
    return new Checkpoint((writer, reader) -> writer.writeTo(out), false);
  }

  public static Checkpoint from(DataInputStream in) {
    return new Checkpoint((writer, reader) -> reader.readFrom(in), true);
  }

  /** Whether values come in, so that whatever follows from them must be worked out again. */
  public boolean restoring() {
    return restoring;
  }

  private ByteBuffer moved(ByteBuffer bytes) throws IOException {
    exchange(out -> out.write(bytes.array()), in -> in.readFully(bytes.array()));
    return bytes.rewind();
  }

  /** For state that has a format of its own. */
  public void exchange(SampleSink.State writer, Reader reader) throws IOException {
    transfer.move(writer, reader);
  }

  public long exchange(long value) throws IOException {
    return moved(ByteBuffer.allocate(Long.BYTES).putLong(value)).getLong();
  }

  public int exchange(int value) throws IOException {
    return moved(ByteBuffer.allocate(Integer.BYTES).putInt(value)).getInt();
  }

  public double exchange(double value) throws IOException {
    return Double.longBitsToDouble(exchange(Double.doubleToRawLongBits(value)));
  }

  public boolean exchange(boolean value) throws IOException {
    return exchange(value ? 1 : 0) != 0;
  }

  /** The reader must know the length. */
  public void exchange(double[] values) throws IOException {
    for (int from = 0; from < values.length; from += PIECE) {
      int count = Math.min(PIECE, values.length - from);
      ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * count);
      bytes.asDoubleBuffer().put(values, from, count);
      moved(bytes).asDoubleBuffer().get(values, from, count);
    }
  }

  public void exchange(float[] values) throws IOException {
    for (int from = 0; from < values.length; from += PIECE) {
      int count = Math.min(PIECE, values.length - from);
      ByteBuffer bytes = ByteBuffer.allocate(Float.BYTES * count);
      bytes.asFloatBuffer().put(values, from, count);
      moved(bytes).asFloatBuffer().get(values, from, count);
    }
  }

  public void exchange(List<double[]> arrays) throws IOException {
    for (double[] values : arrays) {
      exchange(values);
    }
  }

  /** Numbers of which the reader does not know how many there are. */
  public int[] exchangeList(int[] values) throws IOException {
    int[] kept = Arrays.copyOf(values, exchange(values.length));
    for (int n = 0; n < kept.length; n++) {
      kept[n] = exchange(kept[n]);
    }
    return kept;
  }
}
