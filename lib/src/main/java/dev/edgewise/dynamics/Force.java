package dev.edgewise.dynamics;

import dev.edgewise.data.Network;
import org.jspecify.annotations.Nullable;

/** A model's right-hand side on one fixed network, in double precision. */
@FunctionalInterface
public interface Force {
  /** The force of any model that has one without tensors; otherwise null. */
  static @Nullable Force of(Dynamics model, Network network) {
    return model instanceof Terms terms
        ? Expansion.of(terms).on(network)
        : model instanceof HarrisWilson retail
            ? retail.on(network)
            : model instanceof Formula formula ? formula.on(network) : null;
  }

  void evaluate(double[] state, double[] drive, double[] out);
}
