package dev.edgewise.numerics;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link PairProduct} on the Vector API, with the same results to the bit. Twelve sums fill the
 * registers.
 */
final class VectorPairProduct extends PairProduct {
  private static final VectorSpecies<Float> SPECIES = FloatVector.SPECIES_PREFERRED;
  private static final int LANES = SPECIES.length();

  VectorPairProduct(int targets, int depth) {
    super(targets, depth, 2 * LANES);
  }

  @Override
  void multiply(float[] tile, int at) {
    FloatVector low0 = FloatVector.zero(SPECIES);
    FloatVector high0 = low0;
    FloatVector low1 = low0;
    FloatVector high1 = low0;
    FloatVector low2 = low0;
    FloatVector high2 = low0;
    FloatVector low3 = low0;
    FloatVector high3 = low0;
    FloatVector low4 = low0;
    FloatVector high4 = low0;
    FloatVector low5 = low0;
    FloatVector high5 = low0;

    float[] sources = panel;
    for (int k = 0; k < depth; k++) {
      FloatVector low = FloatVector.fromArray(SPECIES, sources, 2 * LANES * k);
      FloatVector high = FloatVector.fromArray(SPECIES, sources, 2 * LANES * k + LANES);
      FloatVector target = FloatVector.broadcast(SPECIES, tile[TILE * k]);
      low0 = low.fma(target, low0);
      high0 = high.fma(target, high0);
      target = FloatVector.broadcast(SPECIES, tile[TILE * k + 1]);
      low1 = low.fma(target, low1);
      high1 = high.fma(target, high1);
      target = FloatVector.broadcast(SPECIES, tile[TILE * k + 2]);
      low2 = low.fma(target, low2);
      high2 = high.fma(target, high2);
      target = FloatVector.broadcast(SPECIES, tile[TILE * k + 3]);
      low3 = low.fma(target, low3);
      high3 = high.fma(target, high3);
      target = FloatVector.broadcast(SPECIES, tile[TILE * k + 4]);
      low4 = low.fma(target, low4);
      high4 = high.fma(target, high4);
      target = FloatVector.broadcast(SPECIES, tile[TILE * k + 5]);
      low5 = low.fma(target, low5);
      high5 = high.fma(target, high5);
    }
    low0.intoArray(products, at);
    high0.intoArray(products, at + LANES);
    low1.intoArray(products, at + 2 * LANES);
    high1.intoArray(products, at + 3 * LANES);
    low2.intoArray(products, at + 4 * LANES);
    high2.intoArray(products, at + 5 * LANES);
    low3.intoArray(products, at + 6 * LANES);
    high3.intoArray(products, at + 7 * LANES);
    low4.intoArray(products, at + 8 * LANES);
    high4.intoArray(products, at + 9 * LANES);
    low5.intoArray(products, at + 10 * LANES);
    high5.intoArray(products, at + 11 * LANES);
  }
}
