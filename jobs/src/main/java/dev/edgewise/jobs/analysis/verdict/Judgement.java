package dev.edgewise.jobs.analysis.verdict;

import com.google.errorprone.annotations.FormatMethod;
import com.google.errorprone.annotations.FormatString;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/**
 * A verdict, in plain sentences.
 *
 * @param reasons why, with what to try
 * @param assumptions what the run chose from the data
 * @param checks what each check found
 * @param likely how many links are likely, or why that cannot be said; empty for a fit that has no
 *     confidence
 */
public record Judgement(
    Verdict verdict,
    List<String> reasons,
    List<String> assumptions,
    List<Finding> checks,
    String likely)
    implements Serializable {
  public List<Finding> failures() {
    return checks.stream().filter(Finding::failed).toList();
  }

  /** The reasons and the assumptions. */
  public List<String> sentences() {
    return Stream.concat(reasons.stream(), assumptions.stream()).toList();
  }

  /**
   * What one check found.
   *
   * @param status passed, failed or not_applicable
   * @param reason of a failure, with what to try; it starts in lower case, and has no full stop
   */
  public record Finding(String check, String status, String reason) implements Serializable {
    private static final String FAILED = "failed";
    private static final String NOT_APPLICABLE = "not_applicable";

    /** One that applies, and has failed for a reason. */
    static Finding failure(String check, String reason) {
      return new Finding(check, FAILED, reason);
    }

    static Finding noFailure(String check, boolean applies) {
      return new Finding(check, applies ? "passed" : NOT_APPLICABLE, "");
    }

    public boolean applies() {
      return !status.equals(NOT_APPLICABLE);
    }

    @FormatMethod
    public static String words(@FormatString String format, Object... values) {
      return String.format(Locale.ROOT, format, values);
    }

    public boolean failed() {
      return status.equals(FAILED);
    }

    public String sentence() {
      return Character.toUpperCase(reason.charAt(0)) + reason.substring(1) + ".";
    }
  }
}
