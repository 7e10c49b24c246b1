package dev.edgewise.data;

import dev.edgewise.RandomStream;
import java.io.Serializable;

/**
 * A law to draw from: uniform between {@code first} and {@code second}, normal with mean {@code
 * first} and deviation {@code second}, or beta with those two shapes.
 */
public record Distribution(Family family, double first, double second) implements Serializable {
  /** The kinds of law. */
  public enum Family {
    UNIFORM,
    NORMAL,
    BETA
  }

  public static Distribution uniform(double lower, double upper) {
    return new Distribution(Family.UNIFORM, lower, upper);
  }

  public double draw(RandomStream random) {
    return switch (family) {
      case UNIFORM -> random.uniform(first, second);
      case NORMAL -> first + second * random.gaussian();
      case BETA -> {
        double part = random.gamma(first);
        yield part / (part + random.gamma(second));
      }
    };
  }
}
