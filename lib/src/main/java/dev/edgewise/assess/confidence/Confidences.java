package dev.edgewise.assess.confidence;

import dev.edgewise.data.Network;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The confidence of each edge and link of one fit. */
public final class Confidences {
  /** Of a fit that has none. */
  public static final Confidences NONE = new Confidences(null);

  private final @Nullable Findings findings;

  /**
   * By pair, with the later node as the target: the chances of that edge, of its reverse, and of
   * either.
   */
  private final Map<Long, float[]> pairs = new HashMap<>();

  private final Set<String> unlike = new TreeSet<>();

  private Confidences(@Nullable Findings findings) {
    this.findings = findings;
  }

  /** Blocks overlap, and with all members they would take as long as the fit. */
  public static Confidences of(Findings findings, EvidenceNetwork all) {
    EvidenceNetwork network =
        findings.nodes() > PairEvidence.LARGEST_WHOLE ? all.firstMember() : all;
    Confidences found = new Confidences(findings);
    List<List<String>> strange = new ArrayList<>();
    PairEvidence.of(findings, PairEvidence.LARGEST_WHOLE)
        .forEach(
            block -> {
              strange.add(network.unlike(block.traits()));
              found.weigh(findings, block, network);
            });
    // One odd block of a large network is no odd recording.
    if (2 * strange.stream().filter(ways -> !ways.isEmpty()).count() > strange.size()) {
      strange.forEach(found.unlike::addAll);
    }
    return found;
  }

  private void weigh(Findings all, PairEvidence block, EvidenceNetwork network) {
    int[] nodes = block.members();
    double[][][] learnt = network.chances(block.table().pairs(), block.table().whole());
    for (int a = 0; a < nodes.length; a++) {
      for (int b = 0; b < a; b++) {
        int i = nodes[a];
        int j = nodes[b];
        boolean forth = all.allows(i, j);
        boolean back = all.allows(j, i);
        boolean listed =
            nodes.length == all.nodes()
                || !all.edge(i, j).equals(Findings.Edge.ABSENT)
                || !all.edge(j, i).equals(Findings.Edge.ABSENT);
        if ((forth || back) && listed && !pairs.containsKey(key(i, j))) {
          boolean atOnce = all.edge(i, j).withinAStep() || all.edge(j, i).withinAStep();
          double[] chances =
              tilted(
                  atOnce ? tempered(learnt[a][b]) : learnt[a][b], all.tilt(i, j), all.tilt(j, i));
          // What is known to be impossible is left out, and the rest make up the whole.
          double possible = 1 - (forth ? 0 : chances[1]) - (back ? 0 : chances[2]);
          double link = 1 - chances[0] / Math.max(possible, chances[0] + 1e-12);
          boolean both = all.directed() && forth && back;
          pairs.put(
              key(i, j),
              new float[] {
                (float) (both ? chances[1] + chances[3] : forth ? link : 0),
                (float) (both ? chances[2] + chances[3] : back ? link : 0),
                (float) link
              });
        }
      }
    }
  }

  /**
   * With half the log odds between the two directions. Those of an effect within a step rest on the
   * shapes of the graph and of the noise, of which the worlds are too sure for other people's data.
   */
  private static double[] tempered(double[] chances) {
    double forth = Math.sqrt(chances[1]);
    double back = Math.sqrt(chances[2]);
    double share = (chances[1] + chances[2]) / (forth + back + Double.MIN_NORMAL);
    return new double[] {chances[0], share * forth, share * back, chances[3]};
  }

  /** By Bayes' rule. The knowledge of two directions is often the same, and then counts once. */
  private static double[] tilted(double[] chances, double forth, double back) {
    if (forth == 0 && back == 0) {
      return chances;
    }
    double[] tilts = {
      0,
      forth,
      back,
      forth * back > 0
          ? Math.copySign(Math.max(Math.abs(forth), Math.abs(back)), forth)
          : forth + back
    };
    double[] sizes = Dense.vector(chances.length, n -> chances[n] * Math.exp(tilts[n]));
    double total = Arrays.stream(sizes).sum();
    return Arrays.stream(sizes).map(size -> size / total).toArray();
  }

  /** Mixed, since the two halves of a plain key would cancel in its hash. */
  private static long key(int i, int j) {
    return Network.key(Math.max(i, j), Math.min(i, j)) * 0x9E3779B97F4A7C15L;
  }

  /**
   * The ways in which the recording is unlike every training world. If there are any, nothing has a
   * confidence.
   */
  public List<String> unlike() {
    return List.copyOf(unlike);
  }

  public boolean known() {
    return findings != null && unlike.isEmpty();
  }

  /**
   * NaN where there is none. A pair of a large network that no block holds is too improbable to
   * matter, and keeps the sampler's probability.
   */
  public double edge(int target, int source) {
    float[] pair = pairs.get(key(target, source));
    return findings == null || !known() || target == source
        ? Double.NaN
        : pair == null
            ? findings.edge(target, source).probability()
            : pair[target > source ? 0 : 1];
  }

  /** The same for an edge in either direction. */
  public double link(int one, int other) {
    float[] pair = pairs.get(key(one, other));
    return pair == null || !known()
        ? Math.max(edge(one, other), edge(other, one))
        : Math.max(pair[2], Math.max(pair[0], pair[1]));
  }
}
