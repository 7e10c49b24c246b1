package dev.edgewise.numerics;

import java.util.Arrays;

/**
 * The inner products of many targets' vectors with those of a few sources at a time, in single
 * precision: a matrix product whose right side is packed a panel at a time. For one thread.
 */
public class PairProduct {
  /** The targets whose sums are held in registers together. */
  static final int TILE = 6;

  final int depth;

  /** By tile of targets, then by entry, then by target. */
  final float[][] tiles;

  /** By entry, then by source. */
  final float[] panel;

  /** By target, then by source. */
  final float[] products;

  private final int width;

  PairProduct(int targets, int depth, int width) {
    this.depth = depth;
    this.width = width;
    tiles = new float[(targets + TILE - 1) / TILE][TILE * depth];
    panel = new float[width * depth];
    products = new float[tiles.length * TILE * width];
  }

  /** For vectors of {@code depth} entries. */
  public static PairProduct create(int targets, int depth) {
    return Simd.available()
        ? new VectorPairProduct(targets, depth)
        : new PairProduct(targets, depth, 16);
  }

  /** The sources in a panel. */
  public final int width() {
    return width;
  }

  /** Sets a target's entries from {@code offset} on. */
  public final void target(int target, int offset, double[] values) {
    pack(values, tiles[target / TILE], offset * TILE + target % TILE, TILE);
  }

  /** Sets those of one of the panel's sources. */
  public final void source(int lane, int offset, double[] values) {
    pack(values, panel, offset * width + lane, width);
  }

  private static void pack(double[] values, float[] into, int start, int stride) {
    for (int k = 0; k < values.length; k++) {
      into[start + k * stride] = (float) values[k];
    }
  }

  /** The products by target and then by source. The array is overwritten by the next call. */
  public final float[] multiply() {
    for (int tile = 0; tile < tiles.length; tile++) {
      multiply(tiles[tile], tile * TILE * width);
    }
    return products;
  }

  void multiply(float[] tile, int at) {
    Arrays.fill(products, at, at + TILE * width, 0);
    for (int k = 0; k < depth; k++) {
      for (int n = 0; n < TILE; n++) {
        for (int lane = 0; lane < width; lane++) {
          products[at + n * width + lane] =
              Math.fma(
                  tile[k * TILE + n], panel[k * width + lane], products[at + n * width + lane]);
        }
      }
    }
  }
}
