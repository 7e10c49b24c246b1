package dev.edgewise.jobs.analysis.verdict;

import java.util.Locale;

/** How far a result can be believed. */
public enum Verdict {
  TRUSTED("Trusted: the probabilities and intervals passed every check."),
  RANKING_ONLY(
      "Ranking only: there is structure in the data, but the model's own probabilities and"
          + " intervals do not hold, and no edge is claimed by them. Go by the confidence, or where"
          + " there is none by the score."),
  NO_EVIDENCE("No evidence: no edge stands out from chance.");

  private final String sentence;

  Verdict(String sentence) {
    this.sentence = sentence;
  }

  /** Its name in files. */
  public String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String sentence() {
    return sentence;
  }
}
