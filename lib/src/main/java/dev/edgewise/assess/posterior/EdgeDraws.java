package dev.edgewise.assess.posterior;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Sample;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The non-zero draws of a range of edges, over any set of samples. It keeps the draws themselves,
 * so that quantiles and R-hat are exact at any scale; the range is chosen to bound its size.
 */
public final class EdgeDraws implements Serializable {
  private static final long serialVersionUID = 1L;

  /** Receives the draws of one edge, by ascending sample. */
  @FunctionalInterface
  public interface Visitor {
    /** The samples are places in the losses' {@link SampleLosses#order}. */
    void visit(long edge, int[] samples, float[] values);
  }

  /**
   * The most keys that one range may span, since draws are held by their distance from its start.
   */
  public static final long WIDEST = 1L << 30;

  private final long from;
  private final long to;
  private final SampleLosses losses = new SampleLosses();
  private int[] starts = new int[16];
  private int[] edges = new int[16];
  private float[] values = new float[16];
  private int size;

  /** For the edges numbered {@code from} up to but excluding {@code to}. */
  public EdgeDraws(long from, long to) {
    if (to - from > WIDEST) {
      throw new IllegalArgumentException("A range of " + (to - from) + " edges is too wide");
    }
    this.from = from;
    this.to = to;
  }

  public SampleLosses losses() {
    return losses;
  }

  /** Roughly the bytes held. */
  public long bytes() {
    return 8L * size + 36L * losses.size();
  }

  /** Adds the part of a sample that lies in this range. */
  public void add(int chain, Sample sample, EdgeIndex index) {
    begin(chain, sample.step(), sample.loss(), sample.dataLoss());
    Network network = sample.network();
    for (int i = index.target(from); i <= index.target(to - 1); i++) {
      long first = index.of(i, 0);
      reserve(network.rowStart()[i + 1] - network.rowStart()[i]);
      for (int at = network.rowStart()[i];
          at < network.rowStart()[i + 1] && index.lists(i, network.sources()[at]);
          at++) {
        long edge = first + network.sources()[at];
        if (edge >= from && edge < to) {
          edges[size] = (int) (edge - from);
          values[size++] = (float) network.weights()[at];
        }
      }
    }
  }

  public EdgeDraws merge(EdgeDraws other) {
    reserve(other.size);
    SampleLosses more = other.losses;
    for (int n = 0; n < more.size(); n++) {
      begin(more.chain(n), more.step(n), more.loss(n), more.dataLoss(n));
      int count = other.end(n) - other.starts[n];
      System.arraycopy(other.edges, other.starts[n], edges, size, count);
      System.arraycopy(other.values, other.starts[n], values, size, count);
      size += count;
    }
    return this;
  }

  /** Drops spare capacity, before the accumulator is sent anywhere. */
  public EdgeDraws trimmed() {
    edges = Arrays.copyOf(edges, size);
    values = Arrays.copyOf(values, size);
    return this;
  }

  /** Visits each edge that is not zero throughout, and each that is {@code wanted} all the same. */
  public void forEach(long[] wanted, Visitor visitor) {
    int[] asked =
        Arrays.stream(wanted)
            .filter(key -> key >= from && key < to)
            .mapToInt(key -> (int) (key - from))
            .sorted()
            .toArray();
    // A range with fewer draws than edges is counted by the edges that occur.
    int[] occurring = to - from <= size ? null : distinct(asked);
    int[] buckets =
        occurring == null
            ? edges
            : Arrays.stream(edges, 0, size)
                .map(edge -> Arrays.binarySearch(occurring, edge))
                .toArray();
    int count = occurring == null ? (int) (to - from) : occurring.length;
    int[] offsets = new int[count + 1];
    for (int at = 0; at < size; at++) {
      offsets[buckets[at] + 1]++;
    }
    for (int edge = 0; edge < count; edge++) {
      offsets[edge + 1] += offsets[edge];
    }
    int[] next = offsets.clone();
    int[] samplesByEdge = new int[size];
    float[] valuesByEdge = new float[size];
    int[] order = losses.order();
    for (int place = 0; place < order.length; place++) {
      for (int at = starts[order[place]]; at < end(order[place]); at++) {
        int slot = next[buckets[at]]++;
        samplesByEdge[slot] = place;
        valuesByEdge[slot] = values[at];
      }
    }
    for (int edge = 0; edge < count; edge++) {
      if (occurring != null
          || offsets[edge + 1] > offsets[edge]
          || Arrays.binarySearch(asked, edge) >= 0) {
        visitor.visit(
            from + (occurring == null ? edge : occurring[edge]),
            Arrays.copyOfRange(samplesByEdge, offsets[edge], offsets[edge + 1]),
            Arrays.copyOfRange(valuesByEdge, offsets[edge], offsets[edge + 1]));
      }
    }
  }

  private void begin(int chain, long step, double loss, double dataLoss) {
    if (losses.size() == starts.length) {
      starts = Arrays.copyOf(starts, 2 * starts.length);
    }
    starts[losses.size()] = size;
    losses.add(chain, step, loss, dataLoss);
  }

  private int end(int sample) {
    return sample + 1 < losses.size() ? starts[sample + 1] : size;
  }

  private void reserve(int more) {
    if (size + more > edges.length) {
      edges = Arrays.copyOf(edges, Math.max(size + more, size + size / 2));
      values = Arrays.copyOf(values, edges.length);
    }
  }

  private int[] distinct(int[] asked) {
    int[] all = Arrays.copyOf(edges, size + asked.length);
    System.arraycopy(asked, 0, all, size, asked.length);
    Arrays.sort(all);
    return IntStream.range(0, all.length)
        .filter(n -> n == 0 || all[n] != all[n - 1])
        .map(n -> all[n])
        .toArray();
  }
}
