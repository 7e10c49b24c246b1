package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.assess.posterior.Histogram;
import dev.edgewise.numerics.Dense;
import java.io.Serializable;
import java.util.Arrays;

/** A marginal for the report: its range, and its heights as letters from A to Z. */
public record MarginalSketch(double from, double to, String heights) implements Serializable {
  public static final MarginalSketch NONE = new MarginalSketch(0, 0, "");
  private static final int BINS = 30;

  public static MarginalSketch of(Histogram grid, float[] density) {
    double[] heights =
        Dense.vector(BINS, bin -> density[(2 * bin + 1) * density.length / (2 * BINS)]);
    double highest = Arrays.stream(heights).reduce(Float.MIN_NORMAL, Math::max);
    StringBuilder letters = new StringBuilder();
    for (double height : heights) {
      letters.append((char) ('A' + Math.round(25 * height / highest)));
    }
    return new MarginalSketch(grid.from(), grid.to(), letters.toString());
  }
}
