package dev.edgewise.model;

import java.util.BitSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Events at exact times. */
final class HawkesFamily extends Family {
  static final String UNIT = "events of the target for each event of the source";

  private static final int MOST_ADDED = 10_000;

  private final Hawkes hawkes;

  HawkesFamily(Hawkes hawkes) {
    super(hawkes);
    this.hawkes = hawkes;
  }

  @Override
  public @Nullable String obstacle(Use use) {
    return switch (use) {
      case STEPS, SQUARES, REGRESSION, SOLVER ->
          "it needs steps, and " + named() + " has exact times";
      case PATH ->
          named()
              + " is of events, which are seen as they are and have no rows. The slow terms of its"
              + " rates follow what the nodes share";
      case UNDIRECTED -> named() + " is always directed: a response follows its cause";
      case SUBJECTS ->
          "is not for "
              + named()
              + ", whose likelihood has no rows for a mixed model. Count the events in bins, with"
              + " --model poisson and --dt";
      default -> super.obstacle(use);
    };
  }

  @Override
  public Defaults defaults() {
    return new Defaults(true, Hawkes.MOST_NODES, Hawkes.LARGEST, Descent.OF_EVENTS);
  }

  @Override
  public Set<Check> checks() {
    return Set.of(Check.ECHOES, Check.UNRECORDED_NODES);
  }

  @Override
  public Hawkes responses() {
    return hawkes;
  }

  @Override
  public List<String> rateNames() {
    return List.of("background");
  }

  @Override
  public BitSet covariates(BitSet inputs) {
    return new BitSet();
  }

  @Override
  public @Nullable String refusal(double state) {
    return state >= 0 && state == Math.rint(state) ? null : "a whole number of events";
  }

  @Override
  public @Nullable String pushRefusal(double amount) {
    return amount >= 0 && amount <= MOST_ADDED
        ? null
        : "adds from 0 to " + MOST_ADDED + " events, and cannot take back one that has happened";
  }

  @Override
  public String usualMethod() {
    return sampler();
  }

  /** The rows of one node's events share their states. */
  @Override
  public int rowSize(int nodes) {
    return 3;
  }

  @Override
  public boolean exactTimes() {
    return true;
  }

  /** A slow change of a rate may. */
  @Override
  public boolean sticky() {
    return true;
  }

  @Override
  public String unit(String time) {
    return UNIT;
  }

  @Override
  public String driverAdvice(@Nullable String flag) {
    return super.driverAdvice(null);
  }

  @Override
  public String memoryWords() {
    return "some node's events depend on its own past in a way that the model does not have";
  }

  @Override
  public List<String> alternatives() {
    return List.of();
  }
}
