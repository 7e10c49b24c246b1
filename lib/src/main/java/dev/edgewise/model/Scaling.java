package dev.edgewise.model;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Factor;
import dev.edgewise.dynamics.Terms;
import java.util.List;

/** How far the units of a model's states can be changed without changing its form. */
public enum Scaling {
  /** Not at all: they are angles, shares, or enter through some other curve. */
  FIXED,
  /** Sources act in proportion to their states, so each node may have any zero and any unit. */
  PROPORTIONAL,
  /** The model is one of log x, and nothing else may change. */
  LOGARITHMIC,
  /** Sources act on log x in proportion to x, so each node may have any unit. */
  LOGARITHMIC_PROPORTIONAL;

  public static Scaling of(Dynamics model) {
    if (!(model instanceof Terms terms)) {
      return FIXED;
    }
    boolean proportional =
        terms.coupling().stream()
                .flatMap(feature -> feature.products().stream())
                .toList()
                .equals(List.of(new Terms.Product(Factor.ONE, Factor.STATE)))
            && terms.rates().stream().map(Terms.Rate::factor).toList().equals(List.of(Factor.ONE));
    return terms.logarithmic()
        ? (proportional ? LOGARITHMIC_PROPORTIONAL : LOGARITHMIC)
        : proportional ? PROPORTIONAL : FIXED;
  }

  public boolean logarithmic() {
    return this == LOGARITHMIC || this == LOGARITHMIC_PROPORTIONAL;
  }

  public boolean proportional() {
    return this == PROPORTIONAL || this == LOGARITHMIC_PROPORTIONAL;
  }
}
