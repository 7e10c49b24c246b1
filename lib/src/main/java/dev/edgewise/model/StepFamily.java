package dev.edgewise.model;

import dev.edgewise.dynamics.Terms;
import dev.edgewise.model.likelihood.Likelihood;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Models of events in steps, under their own likelihood. */
final class StepFamily extends Family {
  private final Events events;

  StepFamily(Events events) {
    super(events);
    this.events = events;
  }

  @Override
  public @Nullable String obstacle(Use use) {
    return switch (use) {
      case SQUARES -> "it assumes normal noise, and " + named() + " has events";
      case SOLVER -> named() + " is of events, and takes no steps between its rows";
      case PATH -> named() + " is of events, which are seen as they are and have no normal noise";
      case RAW_CYCLES -> null;
      default -> super.obstacle(use);
    };
  }

  @Override
  public Defaults defaults() {
    return new Defaults(false, 200, events.largestWeight(), Descent.OF_EVENTS);
  }

  @Override
  public Set<Check> checks() {
    return Set.of(Check.CONSTANT_SUM, Check.ECHOES);
  }

  @Override
  public List<String> automaticMethods() {
    return List.of(sampler());
  }

  @Override
  public Terms rough() {
    return new Linear();
  }

  @Override
  public Events steps() {
    return events;
  }

  @Override
  public List<String> rateNames() {
    return events.rateNames();
  }

  /** Events have no velocity. */
  @Override
  public UnaryOperator<double[]> firstRate(int nodes) {
    double[] zeros = new double[nodes];
    return state -> zeros;
  }

  @Override
  public BitSet covariates(BitSet inputs) {
    return new BitSet();
  }

  @Override
  public Likelihood likelihood() {
    return events.scatter();
  }

  @Override
  public double weight(double coefficient) {
    return events.weight(coefficient);
  }

  @Override
  public @Nullable String refusal(double state) {
    return events.refusal(state, state < 0);
  }

  @Override
  public String unit(String time) {
    return switch (events.scatter()) {
      case POISSON -> HawkesFamily.UNIT;
      case HAZARD -> "chance of infection in a step";
      case LOGISTIC -> "half the log odds";
    };
  }

  @Override
  public String driverAdvice(@Nullable String flag) {
    return super.driverAdvice(null);
  }
}
