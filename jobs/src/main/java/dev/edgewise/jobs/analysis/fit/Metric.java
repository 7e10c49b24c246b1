package dev.edgewise.jobs.analysis.fit;

import java.util.Locale;

/**
 * The columns of the metrics table, each named as its constant in lower case, and what the report
 * calls them.
 */
public enum Metric {
  L1_ERROR("Total error", "The differences from the true weights, added up."),
  RELATIVE_L1_ERROR("Relative error", "The total error as a share of the true weights' sum."),
  DEGREE_ERROR("Error in degrees", "The relative error in the sum of each node's inputs."),
  UNIFORM_L1_ERROR("Total error of a guess", "That of equal weights, to compare with."),
  UNIFORM_DEGREE_ERROR("Error in degrees of a guess", "That of equal weights, to compare with."),
  AUROC("Ranking (AUROC)", "How often a true edge outranks an absent one. Chance gives 0.5."),
  AVERAGE_PRECISION("Average precision", "How pure the top of the ranking is. The best is 1."),
  COVERAGE("Coverage", "The share of true weights inside their 90% intervals."),
  DEGREE_HELLINGER(
      "Doubt in degrees (Hellinger)", "How far the samples' degrees differ from the best one's."),
  DEGREE_RELATIVE_ENTROPY("Doubt in degrees (entropy)", "The same, as a relative entropy."),
  DEGREE_TOTAL_DEVIATION("Doubt in degrees (band)", "The area of the band in the plot of degrees."),
  TRIANGLES_HELLINGER(
      "Doubt in triangles (Hellinger)",
      "How far the samples' triangles differ from the best one's."),
  TRIANGLES_RELATIVE_ENTROPY("Doubt in triangles (entropy)", "The same, as a relative entropy."),
  TRIANGLES_TOTAL_DEVIATION(
      "Doubt in triangles (band)", "The area of the band in the plot of triangles."),
  EFFECTIVE_SAMPLES(
      "Samples that count", "How many are left once they are weighted by their loss."),
  CHAIN_SPREAD(
      "Disagreement of chains", "How far independent runs differ, as a share of the weights."),
  MAX_RHAT("Worst R-hat", "Near 1 if the chains agree on every edge."),
  MIN_ESS_BULK("Independent draws", "What the samples are worth for the worst edge's estimate."),
  MIN_ESS_TAIL(
      "Independent draws in the tails", "What they are worth for the worst edge's interval."),
  MAX_MCSE("Sampling error", "The most that a mean weight is off because the samples are few."),
  ACCEPTANCE("Acceptance", "The share of the sampler's proposals that it took."),
  NOISE_SD("Noise", "The inferred standard deviation of one step's noise."),
  DENSITY("Density", "The inferred share of pairs that have an edge."),
  DISCOVERIES("Edges found", "The edges that are claimed, of which about 5% at most are false."),
  DISCOVERY_THRESHOLD("Least probability found", "That of the least probable edge that was found."),
  CONVEXITY("Independent inputs", "How many inputs the data tell apart, at the worst node."),
  RANKED_NODES("Nodes checked for that", "How many nodes' inputs were examined."),
  BEST_LOSS("Lowest loss", "The misfit of the best sample."),
  RESIDUAL_SD("Prediction error", "The typical error in predicting one step."),
  HELD_OUT_SD("Prediction error on other data", "The same on steps that the fit had not seen."),
  EXPLAINED("Explained", "The share of the variation in the steps that the network accounts for."),
  RESIDUAL_AUTOCORRELATION(
      "Pattern in the errors", "Near 0 if one step's error says nothing of the next."),
  ALARMS("Alarms", "The lines that are more likely failed than not."),
  OUTAGE_EXACT("Exactly right", "1 if the alarms are the lines that were cut."),
  WORST_CUT_RANK("Rank of the cut", "The place of the least suspected cut among all lines."),
  CUT_OFF_STEP("Step of release", "When training stopped holding the weights to the known grid."),
  TRAIN_SECONDS("Training time", "In seconds, summed over chains."),
  STORE_SECONDS("Storing time", "In seconds, summed over chains."),
  CHANCE_DISCOVERIES(
      "Edges by chance", "How many would be found if the sources were shifted in time."),
  SHARED_NOISE(
      "Shared noise",
      "How far the nodes' errors move together, as a hidden driver would make them."),
  FAILURE_TIME("Time of the disturbance", "In seconds since the first reading."),
  CREDIBLE_LINES("Suspect lines", "The fewest lines that hold 90% of the probability."),
  CUTS_CREDIBLE("Cuts among the suspects", "1 if every line that was cut is one of those."),
  PROB_POWER_CHANGED(
      "Chance of a lost load",
      "The probability that a load or generator changed, and no line failed."),
  LIKELY_EDGES("Likely edges", "Those with a confidence of 0.8 or more."),
  LIKELY_LINKS(
      "Likely links",
      "The pairs of nodes with such a confidence in an edge, whichever way it runs."),
  OWN_PAST_SD(
      "Prediction error without the network",
      "On those other steps, from each node's own past alone."),
  WORSE_VALLEYS(
      "Nets in a worse valley",
      "How many of the nets ended at a clearly higher loss, and so gave no draws."),
  NET_LOSS_RATIO("Loss of the net alone", "Where the net ended, over the loss of a finished draw.");

  private final String title;
  private final String meaning;

  Metric(String title, String meaning) {
    this.title = title;
    this.meaning = meaning;
  }

  public String column() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String title() {
    return title;
  }

  public String meaning() {
    return meaning;
  }
}
