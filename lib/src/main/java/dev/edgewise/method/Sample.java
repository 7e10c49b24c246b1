package dev.edgewise.method;

import dev.edgewise.graph.Network;
import org.jspecify.annotations.Nullable;

/**
 * One network with its loss J and the data term of that loss.
 *
 * @param errors the standard errors of a point estimate, NaN where there is none
 */
public record Sample(
    long step, double loss, double dataLoss, Network network, @Nullable Network errors) {
  public Sample(long step, double loss, double dataLoss, Network network) {
    this(step, loss, dataLoss, network, null);
  }
}
