package dev.edgewise.dynamics;

import java.util.List;

/**
 * A logarithmic model, written for z = log x.
 *
 * @param centre what is taken from each source factor; the nodes' constant rates make up for it
 */
public record LogCoordinates(Terms model, double centre) implements Terms {
  private static final Factor X = Factor.STATE.exp();

  @Override
  public List<Feature> coupling() {
    return model.coupling().stream()
        .map(each -> new Feature(each.name(), each.products().stream().map(this::inLogs).toList()))
        .toList();
  }

  private Product inLogs(Product product) {
    return new Product(
        product.target().after(X), product.source().after(X).plus(Factor.of(-centre)));
  }

  @Override
  public List<Rate> rates() {
    return model.rates().stream()
        .map(rate -> new Rate(rate.name(), rate.factor().after(X)))
        .toList();
  }

  @Override
  public String name() {
    return model.name();
  }

  @Override
  public double inertia() {
    return model.inertia();
  }

  @Override
  public double friction() {
    return model.friction();
  }

  @Override
  public Drive drive() {
    return model.drive();
  }

  @Override
  public boolean signed() {
    return model.signed();
  }

  @Override
  public boolean selfLoops() {
    return model.selfLoops();
  }
}
