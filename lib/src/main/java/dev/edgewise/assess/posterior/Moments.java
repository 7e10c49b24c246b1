package dev.edgewise.assess.posterior;

import java.io.Serializable;

/** A count, a mean and a sum of squared deviations, merged by Chan's formula. */
public record Moments(long count, double mean, double squares) implements Serializable {
  public static final Moments NONE = new Moments(0, 0, 0);

  public static Moments of(double value) {
    return new Moments(1, value, 0);
  }

  public Moments merge(Moments other) {
    long total = count + other.count;
    double gap = other.mean - mean;
    return total == 0
        ? this
        : new Moments(
            total,
            mean + gap * other.count / total,
            squares + other.squares + gap * gap * count * other.count / total);
  }

  /** The sample standard deviation; NaN for fewer than two values. */
  public double deviation() {
    return count < 2 ? Double.NaN : Math.sqrt(squares / (count - 1));
  }
}
