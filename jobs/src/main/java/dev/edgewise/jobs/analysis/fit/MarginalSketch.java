package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.assess.posterior.Histogram;
import java.io.Serializable;
import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A marginal for the report: its range, and its heights as letters from A to Z. */
public record MarginalSketch(double from, double to, String heights) implements Serializable {
  private static final int BINS = 30;

  public static MarginalSketch of(Histogram grid, float[] density) {
    double[] heights =
        IntStream.range(0, BINS)
            .mapToDouble(bin -> density[(2 * bin + 1) * density.length / (2 * BINS)])
            .toArray();
    double highest = Arrays.stream(heights).reduce(Float.MIN_NORMAL, Math::max);
    return new MarginalSketch(
        grid.from(),
        grid.to(),
        Arrays.stream(heights)
            .mapToObj(height -> Character.toString('A' + (int) Math.round(25 * height / highest)))
            .collect(Collectors.joining()));
  }
}
