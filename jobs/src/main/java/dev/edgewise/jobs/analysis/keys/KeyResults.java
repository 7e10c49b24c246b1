package dev.edgewise.jobs.analysis.keys;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * What the driver learns of a run of keys. Its size does not grow with their number.
 *
 * @param verdicts how many keys have each, or have failed
 * @param failures the first few keys that failed, with their causes
 * @param common the commonest edges
 * @param unlike the keys that are least like the rest
 * @param listed the first keys of each verdict
 */
@DefaultSerializer(JavaSerializer.class)
public record KeyResults(
    List<String> by,
    long keys,
    Map<String, Long> verdicts,
    List<Failure> failures,
    List<CommonEdge> common,
    List<Unlike> unlike,
    List<Listed> listed)
    implements Serializable {
  public static final String FAILED = "failed";

  /** A key is written as its columns and their values. */
  public record Failure(String key, String cause) implements Serializable {}

  /**
   * One edge, over the keys that have both its nodes: their number, in how many it was found or is
   * likely, and its mean probability.
   */
  public record CommonEdge(
      String source, String target, long keys, long found, long likely, double probability)
      implements Serializable {}

  /**
   * The distance is the sum over edges of the squared difference between the key's probability and
   * the mean: about the number of edges in which it differs.
   */
  public record Unlike(String key, double distance) implements Serializable {}

  /** A key with its strongest edges, of the {@code count} that are found or likely. */
  public record Listed(String key, String verdict, long count, List<Edge> edges)
      implements Serializable {}

  /** An edge's probability is its confidence, or where it has none its share of the samples. */
  public record Edge(
      String source,
      String target,
      double estimate,
      double probability,
      boolean found,
      boolean likely)
      implements Serializable {}

  public long failed() {
    return verdicts.getOrDefault(FAILED, 0L);
  }

  public String sentence() {
    return keys
        + (keys == 1 ? " key: " : " keys: ")
        + verdicts.entrySet().stream()
            .map(count -> count.getValue() + " " + count.getKey().replace('_', ' '))
            .collect(Collectors.joining(", "))
        + ".";
  }
}
