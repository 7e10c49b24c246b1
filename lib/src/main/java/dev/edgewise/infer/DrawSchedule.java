package dev.edgewise.infer;

import java.io.Serializable;

/** The length of a Markov chain: {@code warmup} steps, then a draw after every {@code thin}. */
public record DrawSchedule(int warmup, int draws, int thin) implements Serializable {

  /** Replaces each setting that is negative with a share of {@code budget} steps. */
  public DrawSchedule within(int budget, int usualDraws) {
    int chosenWarmup = warmup < 0 ? budget / 3 : warmup;
    int rest = budget - budget / 3;
    int chosenDraws = draws < 0 ? Math.min(usualDraws, rest) : draws;
    return new DrawSchedule(
        chosenWarmup,
        chosenDraws,
        thin < 0 ? Math.max(1, rest / Math.max(chosenDraws, usualDraws)) : thin);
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
