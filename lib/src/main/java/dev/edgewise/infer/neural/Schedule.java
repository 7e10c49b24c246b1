package dev.edgewise.infer.neural;

import dev.edgewise.infer.Dimensions;
import java.io.Serializable;
import java.math.BigInteger;

/**
 * How long a chain trains, and what it stores. A setting of zero is chosen from the size of the
 * data.
 *
 * @param writeEvery steps between stored samples; negative for the last one only
 * @param lossEvery steps between stored losses
 * @param anchor ν, until the loss has settled or {@code cutOff} steps have passed
 * @param annealed whether the learning rate falls through the third quarter of the steps, and
 *     samples come from the last. At a constant rate Adam shakes each weight by more than noisy
 *     data determine it
 * @param rollout the most transitions that are predicted from one observation
 */
public record Schedule(
    int epochs,
    int batchSize,
    long writeStart,
    long writeEvery,
    long lossEvery,
    boolean shuffle,
    boolean earlyStopping,
    double anchor,
    long cutOff,
    boolean annealed,
    int rollout)
    implements Serializable {
  /** The share of the learning rate that is left after annealing. */
  private static final double COOLED = 0.03;

  private static final int USUAL_BATCH = 5;
  private static final int USUAL_SAMPLES = 200;
  private static final int FEWEST_EPOCHS = 10;

  /** Fills in what was left open: 8,000 to 40,000 steps, with 200 samples from the second half. */
  public Schedule chosenFor(Dimensions dimensions) {
    return chosenFor(dimensions, epochs);
  }

  /** The same with another number of epochs. */
  Schedule chosenFor(Dimensions dimensions, int wantedEpochs) {
    long most = dimensions.family().defaults().descent().mostSteps();
    long budget = Math.max(8000, Math.min(most, 200_000_000 / dimensions.entries()));
    int transitions = dimensions.transitions();
    int usual = (int) Math.max(USUAL_BATCH, (long) FEWEST_EPOCHS * transitions / budget);
    int batch = Math.min(transitions, batchSize > 0 ? batchSize : usual);
    long batches = ceiling(transitions, batch);
    int passes = wantedEpochs > 0 ? wantedEpochs : (int) ceiling(budget, batches);
    long steps = passes * batches;
    long start =
        writeStart > 0
            ? writeStart
            : earlyStopping || writeEvery > 0 ? 1 : (annealed ? 3 * steps / 4 : steps / 2) + 1;
    long every =
        writeEvery != 0 ? writeEvery : Math.max(1, ceiling(steps - start + 1, USUAL_SAMPLES));
    // Thinning in step with the epochs would show the same few batches over and over.
    while (writeEvery == 0
        && BigInteger.valueOf(every).gcd(BigInteger.valueOf(batches)).intValue() > 1) {
      every++;
    }
    return new Schedule(
        passes,
        batch,
        start,
        every,
        lossEvery > 0 ? lossEvery : ceiling(steps, 100),
        shuffle,
        earlyStopping,
        anchor,
        cutOff,
        annealed,
        rollout > 0 ? rollout : batch);
  }

  /** Whether the chain's length is left to its loss, which a chosen schedule no longer shows. */
  boolean openEnded() {
    return annealed && epochs == 0 && writeStart == 0 && writeEvery == 0 && !earlyStopping;
  }

  /** That of {@link NeuralMethod#brief}. */
  Schedule brief(Dimensions dimensions, int steps) {
    int transitions = dimensions.transitions();
    int batch =
        batchSize > 0 ? batchSize : Math.max(chosenFor(dimensions).batchSize, transitions / steps);
    int passes =
        epochs > 0
            ? epochs
            : (int) Math.ceil((double) steps * batch / Math.max(batch, transitions));
    return new Schedule(passes, batch, 0, -1, Long.MAX_VALUE, shuffle, false, 0, 0, true, rollout);
  }

  /** The share of the learning rate at a step. */
  double pace(long step, long steps) {
    return annealed ? Math.pow(COOLED, Math.max(0, Math.min(1, 4.0 * step / steps - 2))) : 1;
  }

  public long steps(int transitions) {
    return epochs * ceiling(transitions, batchSize);
  }

  public long samples(long steps) {
    return writeEvery < 0 || writeStart > steps ? 1 : ceiling(steps - writeStart, writeEvery) + 1;
  }

  /** The last step is stored too, wherever it falls. */
  boolean stores(long step) {
    return writeEvery > 0 && step >= writeStart && (step - writeStart) % writeEvery == 0;
  }

  private static long ceiling(long total, long part) {
    return (total + part - 1) / part;
  }
}
