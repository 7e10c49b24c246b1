package dev.edgewise.infer;

import dev.edgewise.data.Network;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One network with its loss J and the data term of that loss.
 *
 * @param errors the standard errors of a point estimate, NaN where there is none
 * @param parameters all else that it takes to simulate from a draw
 */
public record Sample(
    long step,
    double loss,
    double dataLoss,
    Network network,
    @Nullable Network errors,
    List<Parameter> parameters) {
  public Sample(
      long step, double loss, double dataLoss, Network network, @Nullable Network errors) {
    this(step, loss, dataLoss, network, errors, List.of());
  }

  public Sample(long step, double loss, double dataLoss, Network network) {
    this(step, loss, dataLoss, network, null);
  }

  public Sample with(List<Parameter> others) {
    return new Sample(step, loss, dataLoss, network, errors, others);
  }
}
