package dev.edgewise.forecast;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Series;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * Where a forecast starts: at the end of the last of some series, in the user's units.
 *
 * @param series those that share its levels
 * @param member whose weights it has
 * @param lastOfRun whether that is the end of the run's own last series
 */
public record Origin(List<Series> series, Membership member, boolean lastOfRun)
    implements Serializable {
  public Series last() {
    return series.get(series.size() - 1);
  }

  /** The length of each step of the forecast: the usual one of its series. */
  public double step() {
    return Quantiles.median(Series.steps(series));
  }

  /** Step 0 is the last known row. */
  public double time(int step) {
    return last().times()[last().length() - 1] + step * step();
  }

  /** A node's last reading; NaN if it has none. */
  public double reading(int node) {
    return series.stream()
        .flatMapToDouble(one -> Arrays.stream(one.column(node)))
        .filter(x -> !Double.isNaN(x))
        .reduce(Double.NaN, (earlier, later) -> later);
  }
}
