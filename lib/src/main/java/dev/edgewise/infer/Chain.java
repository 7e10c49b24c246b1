package dev.edgewise.infer;

import dev.edgewise.data.Network;
import java.io.DataInputStream;
import org.jspecify.annotations.Nullable;

/**
 * What one task of a method is given besides the problem.
 *
 * @param block which of the method's {@code blocks} of rows to fill
 * @param device "cpu", or "gpu" and an index
 * @param checkpoint what an earlier attempt wrote through {@link SampleSink#checkpoint}, if any
 * @param survey that of the method's {@link Method#surveyor}; without it the method makes its own
 */
public record Chain(
    long seed,
    int block,
    int blocks,
    int threads,
    String device,
    @Nullable Network warmStart,
    @Nullable DataInputStream checkpoint,
    @Nullable Survey survey) {
  public Chain(
      long seed,
      int block,
      int blocks,
      int threads,
      String device,
      @Nullable Network warmStart,
      @Nullable DataInputStream checkpoint) {
    this(seed, block, blocks, threads, device, warmStart, checkpoint, null);
  }

  /** A whole chain on one CPU thread. */
  public static Chain seeded(long seed) {
    return new Chain(seed, 0, 1, 1, "cpu", null, null);
  }

  /** The rows that this task fills. */
  public TargetBlock targets(int rows) {
    return TargetBlock.of(block, blocks, rows);
  }

  public Chain startingAt(@Nullable Network start) {
    return new Chain(seed, block, blocks, threads, device, start, checkpoint, survey);
  }
}
