package dev.edgewise.jobs.store;

import java.io.Serializable;
import java.util.List;
import java.util.Map;

/**
 * What one task produced. It is written after the files that it names, and only files that a commit
 * names are ever read.
 *
 * @param name the name of this record, and part of those of its files
 * @param lengths the length of the task's file in each table
 */
public record Commit(
    String run, String name, Map<String, Long> lengths, List<Outcome> outcomes, List<Data> data)
    implements Serializable {

  /**
   * The dataset of a point whose nodes and networks are in this task's files.
   *
   * @param observationsAt the point under which the observations, shared with it, are stored
   */
  public record Data(
      int point,
      int observationsAt,
      int rows,
      int columns,
      int transitions,
      String fingerprint,
      List<String> notes)
      implements Serializable {}

  public static String fileName(String name) {
    return "part-" + name + ".parquet";
  }
}
