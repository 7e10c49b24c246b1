package dev.edgewise.dynamics;

import java.util.List;

/**
 * Species that compete, help or eat one another: xᵢ′ = xᵢ·(rᵢ + Σⱼ aᵢⱼ·xⱼ), with noise on log x.
 */
record LotkaVolterra() implements Terms {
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
