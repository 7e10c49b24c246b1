package dev.edgewise.model;

import dev.edgewise.dynamics.Factor;
import dev.edgewise.dynamics.Terms;
import java.util.List;

/**
 * Species that compete, help or eat one another: xᵢ′ = xᵢ·(rᵢ + Σⱼ aᵢⱼ·xⱼ), with noise on log x.
 */
public record LotkaVolterra() implements Terms {
  @Override
  public String name() {
    return "lotka-volterra";
  }

  @Override
  public List<Feature> coupling() {
    return List.of(new Feature("abundance", Factor.ONE, Factor.STATE));
  }

  @Override
  public List<Rate> rates() {
    return List.of(new Rate("growth", Factor.ONE));
  }

  @Override
  public boolean logarithmic() {
    return true;
  }

  @Override
  public boolean signed() {
    return true;
  }

  @Override
  public boolean selfLoops() {
    return true;
  }
}
