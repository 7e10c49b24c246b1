package dev.edgewise.infer.neural;

import dev.edgewise.numerics.AdamStep;
import java.io.Serializable;
import java.util.Map;

/** One of PyTorch's optimisers with all its settings. {@code betas} is beta1 and beta2 here. */
public record Optimiser(Kind kind, double learningRate, Map<String, Double> settings)
    implements Serializable {

  /** The algorithms. */
  public enum Kind implements Signature {
    SGD("SGD momentum=0 dampening=0 weight_decay=0 nesterov=0"),
    ADAM("Adam beta1=0.9 beta2=0.999 eps=1e-8 weight_decay=0 amsgrad=0 decoupled_weight_decay=0"),
    ADAMW("AdamW beta1=0.9 beta2=0.999 eps=1e-8 weight_decay=0.01 amsgrad=0"),
    ADAMAX("Adamax beta1=0.9 beta2=0.999 eps=1e-8 weight_decay=0"),
    NADAM(
        "NAdam beta1=0.9 beta2=0.999 eps=1e-8 weight_decay=0 momentum_decay=0.004"
            + " decoupled_weight_decay=0"),
    RADAM("RAdam beta1=0.9 beta2=0.999 eps=1e-8 weight_decay=0 decoupled_weight_decay=0"),
    RMSPROP("RMSprop alpha=0.99 eps=1e-8 weight_decay=0 momentum=0 centered=0"),
    ADAGRAD("Adagrad lr_decay=0 weight_decay=0 initial_accumulator_value=0 eps=1e-10"),
    ADADELTA("Adadelta rho=0.9 eps=1e-6 weight_decay=0");

    private final String signature;

    Kind(String signature) {
      this.signature = signature;
    }

    @Override
    public String signature() {
      return signature;
    }
  }

  AdamStep adamStep() {
    return new AdamStep(learningRate, get("beta1"), get("beta2"), get("eps"));
  }

  /** A setting's value; zero for one that this kind does not have. */
  public double get(String name) {
    return settings.getOrDefault(name, 0.0);
  }

  public boolean on(String name) {
    return get(name) != 0;
  }

  public boolean plainAdam() {
    return kind == Kind.ADAM && !on("weight_decay") && !on("amsgrad");
  }
}
