package dev.edgewise.model;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Terms;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Models without equations, whose weights are sizes of effects in standard units. */
final class AutoFamily extends Family {
  private final FeatureGroups groups;

  AutoFamily(FeatureGroups groups) {
    super(groups);
    this.groups = groups;
  }

  @Override
  public @Nullable String obstacle(Use use) {
    return switch (use) {
      case STEPS, SQUARES, REGRESSION, SOLVER, UNITS, RAW_READINGS ->
          "it needs equations, and " + named() + " has none";
      case LINEARISATION -> super.obstacle(use);
      default -> null;
    };
  }

  @Override
  public Defaults defaults() {
    return new Defaults(true, 200, Double.NaN, Descent.STEPWISE);
  }

  @Override
  public Set<Check> checks() {
    Set<Check> checks = EnumSet.complementOf(EnumSet.of(Check.UNEXPLAINED, Check.UNEQUAL_NOISE));
    checks.removeIf(check -> check == Check.SAME_TIME && groups.sameTime());
    return checks;
  }

  @Override
  public String usualMethod() {
    return sampler();
  }

  @Override
  public Terms rough() {
    return Family.of(equations()).terms();
  }

  @Override
  public Dynamics equations() {
    return groups.standIn();
  }

  @Override
  public Dynamics withSameTime(boolean allowed) {
    return groups.withSameTime(allowed);
  }

  @Override
  public Delays delays() {
    return new Delays(groups.lags(), groups.window(), groups.sameTime());
  }

  @Override
  public BitSet covariates(BitSet inputs) {
    return new BitSet();
  }

  /** Another source's features may. */
  @Override
  public boolean sticky() {
    return true;
  }

  @Override
  public String unit(String time) {
    return "standard deviations of the target in a step";
  }

  @Override
  public String smoothAdvice() {
    return "--lags and --baseline";
  }

  @Override
  public List<String> alternatives() {
    return List.of();
  }
}
