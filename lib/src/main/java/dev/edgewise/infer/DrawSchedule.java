package dev.edgewise.infer;

import java.io.Serializable;

/** The length of a Markov chain: {@code warmup} steps, then a draw after every {@code thin}. */
public record DrawSchedule(int warmup, int draws, int thin) implements Serializable {

  /** Replaces each setting that is negative with a share of {@code budget} steps. */
  public DrawSchedule within(int budget, int usualDraws) {
    int rest = budget - budget / 3;
    int spacing = Math.max(1, rest / Math.max(draws, usualDraws));
    return or(new DrawSchedule(budget / 3, Math.min(usualDraws, rest), spacing));
  }

  /** Replaces each setting that is negative with the usual one. */
  public DrawSchedule or(DrawSchedule usual) {
    return new DrawSchedule(
        warmup < 0 ? usual.warmup : warmup,
        draws < 0 ? usual.draws : draws,
        thin < 0 ? usual.thin : thin);
  }

  /** Of a chain of this length that holds no tensors. */
  public Cost cost(double seconds, long heapBytes, double density) {
    return new Cost(steps(), draws, seconds, heapBytes, 0, density);
  }

  public static DrawSchedule automatic() {
    return new DrawSchedule(-1, -1, -1);
  }

  public long steps() {
    return warmup + (long) draws * thin;
  }

  public boolean stores(long step) {
    return step > warmup && (step - warmup) % thin == 0;
  }

  /** Whether the loss is recorded: about a hundred times in all. */
  public boolean records(long step) {
    return step == 1 || step % Math.max(1, steps() / 100) == 0;
  }
}
