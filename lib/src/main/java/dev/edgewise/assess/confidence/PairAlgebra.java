package dev.edgewise.assess.confidence;

import java.util.List;

/**
 * The operations of the {@link GraphNetwork}. A table has a cell for each target and source, and
 * each cell has as many channels. A table of one row or column stands for one that repeats it.
 */
public interface PairAlgebra<T> {
  /** Added to a variance before it divides. */
  float LEAST_VARIANCE = 1e-4f;

  /** Subtracted before a gate's sigmoid, so that most pairs begin shut. */
  float SHUT = 2;

  /** The next layer's affine map of each cell. Its weights start {@code gain} times the usual. */
  T dense(T table, int channels, double gain);

  T add(T one, T other);

  /** The channels of some tables of one shape, side by side. */
  T join(List<T> tables);

  /** With targets and sources exchanged. */
  T turned(T table);

  T relu(T table);

  /** Between 0 and 1. */
  T gate(T table);

  /** Each cell's channels, with a mean of zero and a variance of one. */
  T standard(T table);

  /** In each channel, the logarithm of one plus the products of the rows of two tables. */
  T overlap(T one, T other);

  /** A table of one column. */
  T rowMeans(T table);

  T rowMaxima(T table);
}
