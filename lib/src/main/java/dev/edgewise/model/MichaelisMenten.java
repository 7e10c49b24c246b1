package dev.edgewise.model;

import dev.edgewise.dynamics.Factor;
import dev.edgewise.dynamics.Terms;
import java.util.List;

/** Genes that switch one another on: xᵢ′ = Σⱼ aᵢⱼ·xⱼ/(1 + xⱼ) − δᵢ·xᵢ. */
public record MichaelisMenten() implements Terms {
  @Override
  public String name() {
    return "michaelis-menten";
  }

  @Override
  public List<Feature> coupling() {
    return List.of(
        new Feature("activation", Factor.ONE, Factor.STATE.over(Factor.STATE.plus(Factor.ONE))));
  }

  @Override
  public List<Rate> rates() {
    return List.of(new Rate("decay", Factor.STATE.times(-1)));
  }

  @Override
  public double lowest() {
    return 0;
  }
}
