package dev.edgewise.jobs.store;

/** The files of a run that people open, in the order in which they are listed for the user. */
public enum ResultFile {
  REPORT("report.html", "plots and tables"),
  OUTAGES("outages.csv", "each line's probability of failure"),
  KEYS("keys.csv", "the verdict of each key, or why it failed"),
  EDGES("edges.csv", "each edge"),
  SUBJECTS("subjects.csv", "each subject's own weights"),
  DIFFERENCES("differences.csv", "how each edge differs between conditions"),
  COMMON_EDGES("common_edges.csv", "how common each edge is"),
  CONSTANTS("parameters.csv", "the unknown constants of the equations"),
  BREAKS("breaks.csv", "where the recording is not the same throughout"),
  PAIR_EFFECTS("pair_effects.csv", "how what is known of pairs bears on the edges"),
  FREQUENCIES("estimated_frequencies.csv", "the constant of each node"),
  NODE_PARAMETERS("node_parameters.csv", "what was inferred of each node"),
  EFFECTS("effects.csv", "each effect by its lag, those of a node on itself too"),
  DRIVERS("drivers.csv", "the paths of the hidden drivers"),
  METHODS("methods.md", "a paragraph for a paper"),
  SUMMARY("summary.json", "metrics and warnings; the folders are Parquet tables"),
  GRAPH("network.graphml", "");

  public final String fileName;

  /** What it holds; empty for one that is not listed. */
  public final String contents;

  ResultFile(String fileName, String contents) {
    this.fileName = fileName;
    this.contents = contents;
  }
}
