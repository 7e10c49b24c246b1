package dev.edgewise.jobs.table;

import java.io.IOException;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;

/**
 * An array of numbers in a file, not read yet.
 *
 * @param shape as the program that wrote it shows it
 * @param columnMajor whether the first index runs fastest in {@code values}
 */
record StoredArray(
    String name, int[] shape, boolean columnMajor, Format.Reading<IntToDoubleFunction> values) {
  /** The lengths of the axes that are longer than one. */
  public int[] axes() {
    return Arrays.stream(shape).filter(length -> length != 1).toArray();
  }

  double size() {
    return Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b);
  }

  /**
   * The values by series, time and node. With {@code transpose} the last two axes change places.
   */
  double[][][] cube(boolean transpose) throws IOException {
    int[] axes = axes();
    int[] lengths = axes.length == 3 ? axes : new int[] {1, axes[0], axes[1]};
    int[] strides =
        columnMajor
            ? new int[] {1, lengths[0], lengths[0] * lengths[1]}
            : new int[] {lengths[1] * lengths[2], lengths[2], 1};
    int time = transpose ? 2 : 1;
    int node = transpose ? 1 : 2;
    IntToDoubleFunction flat = values.read();
    double[][][] cube = new double[lengths[0]][lengths[time]][lengths[node]];
    for (int s = 0; s < cube.length; s++) {
      for (int t = 0; t < lengths[time]; t++) {
        int start = s * strides[0] + t * strides[time];
        Arrays.setAll(cube[s][t], i -> flat.applyAsDouble(start + i * strides[node]));
      }
    }
    return cube;
  }

  @Override
  public String toString() {
    return name
        + " ("
        + Arrays.stream(shape).mapToObj(Integer::toString).collect(Collectors.joining(" x "))
        + ")";
  }
}
