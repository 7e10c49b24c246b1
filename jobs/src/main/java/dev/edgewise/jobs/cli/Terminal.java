package dev.edgewise.jobs.cli;

import static dev.edgewise.jobs.analysis.verdict.Judgement.Finding.words;

import dev.edgewise.jobs.run.Progress;
import java.io.PrintWriter;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.StringUtils;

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

  /** Prints a line that may hold the user's names. */
  void say(String line) {
    out.println(plain(line));
  }

  /** The same, after an empty line. */
  void paragraph(String line) {
    out.println();
    say(line);
  }

  /** Prints a value after its label. */
  void field(String label, Object value) {
    say(words("  %-16s %s", label, value));
  }

  /** Prints rows in columns. */
  void table(List<List<String>> rows) {
    int[] widths = new int[rows.get(0).size()];
    rows.forEach(row -> Arrays.setAll(widths, c -> Math.max(widths[c], row.get(c).length())));
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder();
      for (int c = 0; c < widths.length; c++) {
        line.append("  ").append(StringUtils.rightPad(row.get(c), widths[c]));
      }
      say(line.toString().stripTrailing());
    }
  }

  /** Users' names and messages may hold control characters, which a terminal would obey. */
  private static String plain(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }

  static String duration(double seconds) {
    long whole = Math.round(seconds);
    if (whole < 120) {
      return whole + " s";
    }
    return whole < 7200 ? (whole + 30) / 60 + " min" : words("%.1f h", seconds / 3600);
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
    String at = step == 0 ? "" : words(", step %d, loss %.3g", step, loss);
    String left = Double.isNaN(secondsLeft) ? "" : ", " + duration(secondsLeft) + " left";
    String line = "Training: " + done + "/" + chains + " chains done" + at + left;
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
