package dev.edgewise.posterior;

import dev.edgewise.graph.Network;
import dev.edgewise.method.Sample;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntPredicate;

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
    void visit(int edge, int[] samples, float[] values);
  }

  private final int from;
  private final int to;
  private final SampleLosses losses = new SampleLosses();
  private int[] starts = new int[16];
  private int[] edges = new int[16];
  private float[] values = new float[16];
  private int size;

  /** For the edges numbered {@code from} up to but excluding {@code to}. */
  public EdgeDraws(int from, int to) {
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
      int first = index.of(i, 0);
      reserve(network.rowStart()[i + 1] - network.rowStart()[i]);
      for (int at = network.rowStart()[i];
          at < network.rowStart()[i + 1] && index.lists(i, network.sources()[at]);
          at++) {
        int edge = first + network.sources()[at];
        if (edge >= from && edge < to) {
          edges[size] = edge - from;
          values[size++] = (float) network.weights()[at];
        }
      }
    }
  }

  public EdgeDraws merge(EdgeDraws other) {
    reserve(other.size);
    for (int n = 0; n < other.losses.size(); n++) {
      begin(
          other.losses.chain(n),
          other.losses.step(n),
          other.losses.loss(n),
          other.losses.dataLoss(n));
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
  public void forEach(IntPredicate wanted, Visitor visitor) {
    int[] offsets = new int[to - from + 1];
    for (int at = 0; at < size; at++) {
      offsets[edges[at] + 1]++;
    }
    for (int edge = 0; edge < to - from; edge++) {
      offsets[edge + 1] += offsets[edge];
    }
    int[] next = offsets.clone();
    int[] samplesByEdge = new int[size];
    float[] valuesByEdge = new float[size];
    int[] order = losses.order();
    for (int place = 0; place < order.length; place++) {
      for (int at = starts[order[place]]; at < end(order[place]); at++) {
        int slot = next[edges[at]]++;
        samplesByEdge[slot] = place;
        valuesByEdge[slot] = values[at];
      }
    }
    for (int edge = 0; edge < to - from; edge++) {
      if (offsets[edge + 1] > offsets[edge] || wanted.test(from + edge)) {
        visitor.visit(
            from + edge,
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
}
