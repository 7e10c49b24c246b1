package example;

import ai.djl.ndarray.NDArray;
import dev.edgewise.dynamics.Dynamics;
import java.util.Map;

/** An SIS epidemic. The infected share x of each node follows x' = (1 - x)(Ax) - recovery * x. */
public record Sis(double recovery) implements Dynamics {
  public Sis() {
    this(1);
  }

  @Override
  public String name() {
    return "sis";
  }

  @Override
  public Map<String, Double> parameters() {
    return Map.of("recovery", recovery);
  }

  @Override
  public Dynamics with(Map<String, Double> values) {
    return new Sis(values.get("recovery"));
  }

  @Override
  public NDArray force(NDArray state, NDArray network, NDArray drive) {
    NDArray exposure = state.matMul(network.transpose());
    return state.neg().add(1).mul(exposure).sub(state.mul(recovery));
  }
}
