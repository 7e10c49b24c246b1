package dev.edgewise.jobs.cli;

import dev.edgewise.jobs.run.Progress;
import java.io.PrintWriter;
import java.util.Locale;

/**
 * Progress and errors. On a terminal progress is one line that changes; in a log, a line now and
 * then.
 */
final class Terminal implements Progress {
  private static final long LOG_NANOS = 10_000_000_000L;

  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean interactive;
  private boolean lineOpen;
  private boolean closed;
  private long lastShown;
  private String last = "";
  private String lastError = "";

  Terminal(PrintWriter out, PrintWriter err, boolean interactive) {
    this.out = out;
    this.err = err;
    this.interactive = interactive;
  }

  PrintWriter out() {
    return out;
  }

  PrintWriter err() {
    return err;
  }

  /** Users' names and messages may hold control characters, which a terminal would obey. */
  static String plain(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }

  static String duration(double seconds) {
    long whole = Math.round(seconds);
    return whole < 120
        ? whole + " s"
        : whole < 7200
            ? (whole + 30) / 60 + " min"
            : String.format(Locale.ROOT, "%.1f h", seconds / 3600);
  }

  synchronized String lastError() {
    return lastError;
  }

  /** Says the last word: whatever fails from now on is the interrupt's doing. */
  synchronized void interrupted() {
    error(
        "The run was interrupted. Give the same command again, without --overwrite, to go on from"
            + " what is stored");
    closed = true;
  }

  synchronized boolean closed() {
    return closed;
  }

  synchronized void error(String message) {
    if (closed) {
      return;
    }
    lastError = "edgewise: " + plain(message);
    endLine();
    err.println(lastError);
  }

  @Override
  public synchronized void stage(String description) {
    endLine();
    out.println(description);
  }

  @Override
  public synchronized void training(
      long done, long chains, long step, double loss, double secondsLeft) {
    if (closed) {
      return;
    }
    String line =
        "Training: "
            + done
            + "/"
            + chains
            + " chains done"
            + (step == 0 ? "" : String.format(Locale.ROOT, ", step %d, loss %.3g", step, loss))
            + (Double.isNaN(secondsLeft) ? "" : ", " + duration(secondsLeft) + " left");
    if (interactive) {
      out.print("\r" + line + "\033[K");
      out.flush();
      lineOpen = true;
    } else if (!line.equals(last)
        && (!last.contains("step")
            ? last.isEmpty() || step > 0 || done == chains
            : done == chains || System.nanoTime() - lastShown > LOG_NANOS)) {
      out.println(line);
      last = line;
      lastShown = System.nanoTime();
    }
  }

  private void endLine() {
    if (lineOpen) {
      out.println();
      lineOpen = false;
    }
  }
}
