package dev.edgewise.jobs.store;

import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/**
 * How one chain ended. It is a row of the chains table.
 *
 * @param block which of the method's {@code blocks} of rows this task filled
 * @param status {@link #DONE}, {@link #DIVERGED}, {@link #REFUSED} or {@link #FAILED}
 * @param message why it failed; or if it is done, a warning about its machine
 * @param entries the non-zero weights in all its samples
 * @param seconds of training and storing, over all attempts that counted
 * @param resumedAt the step of the checkpoint that it last went on from, or zero
 */
public record Outcome(
    int point,
    String method,
    int chain,
    int block,
    int blocks,
    String status,
    String message,
    String engine,
    String device,
    long steps,
    long samples,
    long entries,
    double seconds,
    double storeSeconds,
    long resumedAt,
    int threads,
    boolean vectorised,
    boolean telemetryOff)
    implements ChainRow, Serializable {
  public static final RunTable<Outcome> TABLE = RunTable.of("chains", Outcome.class);
  public static final String DONE = "done";
  public static final String DIVERGED = "diverged";

  /** The point's input or settings were at fault. */
  public static final String REFUSED = "refused";

  public static final String FAILED = "failed";

  /** The values that a field has among some chains, separated by commas. */
  public static String listed(List<Outcome> chains, Function<Outcome, String> field) {
    Set<String> values = new TreeSet<>(chains.stream().map(field).toList());
    values.remove("");
    return String.join(",", values);
  }

  public boolean done() {
    return status.equals(DONE);
  }

  public ChainKey key() {
    return new ChainKey(point, method, chain, block);
  }

  public Outcome renumbered(int place, int number) {
    return new Outcome(
        place,
        method,
        number,
        block,
        blocks,
        status,
        message,
        engine,
        device,
        steps,
        samples,
        entries,
        seconds,
        storeSeconds,
        resumedAt,
        threads,
        vectorised,
        telemetryOff);
  }
}
