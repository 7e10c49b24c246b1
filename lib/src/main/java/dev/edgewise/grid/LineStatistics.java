package dev.edgewise.grid;

/**
 * The names of the statistics that give a verdict on each line, in the order of {@link Line#of}.
 */
public final class LineStatistics {
  /** The statistic that holds each line's probability of failure. */
  public static final String PROBABILITY = "prob_failed";

  /** The statistic that is 1 for a line that carries too little to tell whether it has failed. */
  public static final String SILENT = "no_flow";

  /** The statistic that holds the line that the data cannot tell from each line, or −1. */
  public static final String TWIN = "confusable_with";

  /** The statistic that holds the bus that the verdict explains worst, or −1 if all fit. */
  public static final String UNEXPLAINED = "unexplained_bus";

  /** When the grid was disturbed, since the first reading; NaN if not within the recording. */
  public static final String TIME = "failure_time";

  /** For each bus, the probability that its power changed, and no line failed. */
  public static final String POWER_CHANGED = "prob_power_changed";

  /**
   * The buses whose readings were used. Only a verdict from their shift has this and the last two.
   */
  public static final String MEASURED = "measured_buses";

  private LineStatistics() {}
}
