package dev.edgewise.model;

import dev.edgewise.dynamics.Factor;
import dev.edgewise.dynamics.Terms;
import java.util.List;

/** Linear dynamics x′ = b + A·x, with signed weights and self-decay on the diagonal. */
public record Linear() implements Terms {

  @Override
  public String name() {
    return "linear";
  }

  @Override
  public Drive drive() {
    return Drive.OFFSET;
  }

  @Override
  public boolean signed() {
    return true;
  }

  @Override
  public boolean selfLoops() {
    return true;
  }

  @Override
  public List<Feature> coupling() {
    return List.of(new Feature("source", Factor.ONE, Factor.STATE));
  }
}
