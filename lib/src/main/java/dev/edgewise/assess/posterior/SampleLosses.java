package dev.edgewise.assess.posterior;

import dev.edgewise.numerics.Dense;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;

/** The chain, step and losses of a set of samples. Merging appends. */
public final class SampleLosses implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final int FIELDS = 4;

  private double[] rows = new double[FIELDS * 8];
  private int size;

  public void add(int chain, long step, double loss, double dataLoss) {
    if (FIELDS * size == rows.length) {
      rows = Arrays.copyOf(rows, 2 * rows.length);
    }
    int at = FIELDS * size++;
    rows[at] = chain;
    rows[at + 1] = (double) step;
    rows[at + 2] = loss;
    rows[at + 3] = dataLoss;
  }

  public void merge(SampleLosses other) {
    for (int n = 0; n < other.size; n++) {
      add(other.chain(n), other.step(n), other.loss(n), other.dataLoss(n));
    }
  }

  public int size() {
    return size;
  }

  public int chain(int sample) {
    return (int) rows[FIELDS * sample];
  }

  public long step(int sample) {
    return (long) rows[FIELDS * sample + 1];
  }

  public double loss(int sample) {
    return rows[FIELDS * sample + 2];
  }

  public double dataLoss(int sample) {
    return rows[FIELDS * sample + 3];
  }

  /** The samples by chain and then by step, whatever order they came in. */
  public int[] order() {
    return IntStream.range(0, size)
        .boxed()
        .sorted(Comparator.comparingInt(this::chain).thenComparingLong(this::step))
        .mapToInt(n -> n)
        .toArray();
  }

  /** A function from a sample's losses to its weight. The weights of all samples sum to one. */
  public DoubleBinaryOperator weight(Weighting weighting) {
    DoubleBinaryOperator logWeight = weighting.logWeight(Dense.vector(size, this::dataLoss));
    double[] logs = Dense.vector(size, n -> logWeight.applyAsDouble(loss(n), dataLoss(n)));
    Arrays.sort(logs);
    double largest = logs[size - 1];
    double total = Arrays.stream(logs).map(log -> Math.exp(log - largest)).sum();
    return (loss, dataLoss) -> Math.exp(logWeight.applyAsDouble(loss, dataLoss) - largest) / total;
  }

  /** The weight of each sample, in the order in which they were added. */
  public double[] weights(Weighting weighting) {
    DoubleBinaryOperator weight = weight(weighting);
    return Dense.vector(size, n -> weight.applyAsDouble(loss(n), dataLoss(n)));
  }

  /** Kish's effective number of samples, 1/Σw². */
  public double effectiveSize(Weighting weighting) {
    return 1 / Arrays.stream(weights(weighting)).map(w -> w * w).sorted().sum();
  }
}
