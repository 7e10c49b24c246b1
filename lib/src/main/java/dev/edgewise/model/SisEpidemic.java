package dev.edgewise.model;

import dev.edgewise.dynamics.Factor;
import dev.edgewise.dynamics.Terms;
import java.util.List;

/** The infected share of each place: xᵢ′ = (1 − xᵢ)·Σⱼ aᵢⱼ·xⱼ − δᵢ·xᵢ. */
public record SisEpidemic() implements Terms {
  @Override
  public String name() {
    return "sis";
  }

  @Override
  public List<Feature> coupling() {
    return List.of(new Feature("infection", Factor.ONE.minus(Factor.STATE), Factor.STATE));
  }

  @Override
  public List<Rate> rates() {
    return List.of(new Rate("recovery", Factor.STATE.times(-1)));
  }

  @Override
  public double lowest() {
    return 0;
  }

  @Override
  public double highest() {
    return 1;
  }
}
