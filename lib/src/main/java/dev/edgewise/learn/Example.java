package dev.edgewise.learn;

import dev.edgewise.assess.confidence.EvidenceTable;
import dev.edgewise.data.Network;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The evidence on some nodes of a world, with the truth.
 *
 * @param fitted whether the evidence goes on to what a fit adds
 * @param pairs by target, source and channel, in steps of {@link #STEP}
 * @param real by target and source, 1 for an edge
 */
public record Example(
    long world,
    int nodes,
    boolean fitted,
    byte[] pairs,
    float[] whole,
    byte[] real,
    double[] traits) {
  static final float STEP = EvidenceTable.REACH / Byte.MAX_VALUE;

  /** The table is of some {@code members} of the true network. */
  public static Example of(
      long world, EvidenceTable table, int[] members, Network truth, double @Nullable [] traits) {
    float[][][] cells = table.pairs();
    int nodes = members.length;
    ByteBuffer pairs = ByteBuffer.allocate(nodes * nodes * cells[0][0].length);
    byte[] real = new byte[nodes * nodes];
    for (int a = 0; a < nodes; a++) {
      for (int b = 0; b < nodes; b++) {
        real[a * nodes + b] = (byte) (truth.get(members[a], members[b]) != 0 ? 1 : 0);
        for (float value : cells[a][b]) {
          pairs.put((byte) Math.round(value / STEP));
        }
      }
    }
    double[] known = Objects.requireNonNullElse(traits, new double[0]);
    return new Example(world, nodes, traits != null, pairs.array(), table.whole(), real, known);
  }

  public int channels() {
    return pairs.length / real.length;
  }

  /** As {@link EvidenceTable#pairs} gave them, but for rounding. */
  public float[][][] cells() {
    float[][][] cells = new float[nodes][nodes][channels()];
    for (int n = 0; n < pairs.length; n++) {
      int pair = n / channels();
      cells[pair / nodes][pair % nodes][n % channels()] = STEP * pairs[n];
    }
    return cells;
  }

  /** One of {@link GraphNetwork#OUTCOMES}. */
  public int outcome(int target, int source) {
    return real[target * nodes + source] + 2 * real[source * nodes + target];
  }
}
