package dev.edgewise.assess.graph;

import dev.edgewise.Quantiles;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import java.io.Serializable;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * How a stored sample becomes the network that is asked about.
 *
 * @param threshold the size up to which a weight is no edge
 * @param confidences the pairs that have one, where the edges are to be drawn by that; else empty
 */
public record Reading(
    boolean directed, double threshold, SortedMap<Long, Pair> confidences, double usualSize)
    implements Serializable {
  /** A run that is not trusted goes by its confidences, if it has any. */
  public static Reading of(boolean directed, double threshold, List<Pair> pairs, boolean trusted) {
    SortedMap<Long, Pair> known = new TreeMap<>();
    pairs.stream()
        .filter(
            pair -> !trusted && pair.confidence() >= 0 && pair.sourceIndex() != pair.targetIndex())
        .forEach(pair -> known.put(Network.key(pair.targetIndex(), pair.sourceIndex()), pair));
    double[] sizes =
        known.values().stream()
            .mapToDouble(pair -> Math.abs(pair.size()))
            .filter(size -> size > 0)
            .toArray();
    return new Reading(directed, threshold, known, sizes.length == 0 ? 1 : Quantiles.median(sizes));
  }

  public Network network(Network sample, RandomStream random) {
    Network drawn = confidences.isEmpty() ? sample : byConfidence(sample, random);
    Network kept =
        drawn.combined(drawn, (weight, same) -> Math.abs(weight) > threshold ? weight : 0);
    if (directed) {
      return kept;
    }
    Network listed = kept.times((i, j) -> j <= i ? 1 : 0);
    return listed.combined(listed.transposed(), (forth, back) -> forth != 0 ? forth : back);
  }

  /** One variate settles both directions of a pair, so that the link has its own chance too. */
  private Network byConfidence(Network sample, RandomStream random) {
    SortedMap<Long, Double> weights = new TreeMap<>();
    IntStream.range(0, sample.rows())
        .forEach(i -> weights.put(Network.key(i, i), sample.get(i, i)));
    confidences.forEach(
        (key, pair) -> {
          long reverse = Network.key(pair.sourceIndex(), pair.targetIndex());
          Pair back = confidences.get(reverse);
          if (back == null || key < reverse) {
            double uniform = random.uniform();
            if (uniform < pair.confidence()) {
              weights.put(key, weight(sample, pair));
            }
            double link = Math.max(pair.linkConfidence(), back == null ? 0 : back.confidence());
            if (back != null && uniform < link && uniform >= link - back.confidence()) {
              weights.put(reverse, weight(sample, back));
            }
          }
        });
    return Network.of(sample.rows(), sample.columns(), weights);
  }

  private double weight(Network sample, Pair pair) {
    double own = sample.get(pair.targetIndex(), pair.sourceIndex());
    return own != 0 ? own : pair.size() != 0 ? pair.size() : usualSize;
  }
}
