package dev.edgewise.assess.confidence;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.lang3.ArrayUtils;

/**
 * The evidence on some nodes: numbers for each ordered pair, and numbers on them all. Each is about
 * 1 in size. What the recording shows comes first, and then what a fit of it adds.
 */
public final class EvidenceTable {
  /** No number is larger than this. */
  public static final float REACH = 6;

  private final int nodes;
  private final List<Network.Entries> channels = new ArrayList<>();
  private final List<Float> whole = new ArrayList<>();

  /** Its first channel marks the diagonal, where all others are zero. */
  EvidenceTable(int nodes, Timeline timeline) {
    this.nodes = nodes;
    channels.add((i, j) -> 0);
    double rows = Math.min(LaggedProducts.MOST_ROWS, timeline.length());
    double each = Math.min(rows, (double) timeline.length() / timeline.seriesCount());
    addWhole(Math.log(nodes / 10.0), Math.log(rows / 300) / 2, Math.log(each / 300) / 2);
  }

  /** That of a recording which nothing was fitted to. */
  public static EvidenceTable of(Dataset data, EvidenceKind kind) {
    Timeline timeline = new Timeline(data.series(), 0);
    EvidenceTable table = new EvidenceTable(data.rows(), timeline);
    kind.addUnfitted(data, timeline, table);
    return table;
  }

  /** Those of events, on some members of the network. */
  void addPairNumbers(List<Network.Entries> numbers, int[] members) {
    numbers.forEach(each -> add((a, b) -> each.get(members[a], members[b]) / 2));
  }

  /** A number for each target and source. */
  void add(Network.Entries entries) {
    channels.add(entries);
  }

  void addWhole(double... numbers) {
    Arrays.stream(numbers).forEach(number -> whole.add(bounded(number)));
  }

  /** What is not a number counts as zero. */
  private static float bounded(double value) {
    return Double.isNaN(value) ? 0 : (float) Math.max(-REACH, Math.min(REACH, value));
  }

  /** By target, source and channel. */
  public float[][][] pairs() {
    float[][][] pairs = new float[nodes][nodes][channels.size()];
    for (int i = 0; i < nodes; i++) {
      pairs[i][i][0] = REACH;
      for (int j = 0; j < nodes; j++) {
        for (int c = 1; i != j && c < channels.size(); c++) {
          pairs[i][j][c] = bounded(channels.get(c).get(i, j));
        }
      }
    }
    return pairs;
  }

  public float[] whole() {
    return ArrayUtils.toPrimitive(whole.toArray(Float[]::new));
  }
}
