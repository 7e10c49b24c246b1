package dev.edgewise.model;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.HarrisWilson;
import java.util.List;

/** The models that need no plug-in. */
public final class BuiltInModels {
  private BuiltInModels() {}

  /** The default comes first. */
  public static List<Dynamics> all() {
    return List.of(
        new Kuramoto(),
        new HarrisWilson(),
        new Linear(),
        new LotkaVolterra(),
        new SisEpidemic(),
        new MichaelisMenten(),
        new UnknownDynamics(),
        new Ising(),
        new Epidemic(),
        new PoissonCounts(),
        new Hawkes());
  }

  /** What the key {@code second_order} makes of a model. */
  public static Dynamics secondOrder(Dynamics model) {
    return model instanceof Kuramoto ? new Kuramoto(1, 1, 1) : model;
  }

  /** Whether the paper's settings for London are the defaults. */
  public static boolean retail(Dynamics model) {
    return model instanceof HarrisWilson;
  }

  public static boolean oscillators(Dynamics model) {
    return model instanceof Kuramoto;
  }
}
