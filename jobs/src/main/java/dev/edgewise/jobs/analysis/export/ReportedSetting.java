package dev.edgewise.jobs.analysis.export;

import dev.edgewise.Groups;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Epoch;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.analysis.verdict.Claims;
import dev.edgewise.model.Family;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What the report says of the data and the model behind a fit.
 *
 * @param unit what a weight counts
 * @param inputs the nodes that are outside causes
 * @param tally null unless the truth is known
 * @param raster the time and the node of each of the first events, under a model of events
 */
public record ReportedSetting(
    String model,
    int series,
    long rows,
    boolean events,
    String unit,
    int[] inputs,
    List<HiddenDriver> drivers,
    @Nullable Tally tally,
    List<double[]> raster)
    implements Serializable {
  private static final int DRIVER_POINTS = 1000;
  private static final int RASTER_EVENTS = 3000;

  /**
   * The edges between two nodes that are true; those that are found, and true among them; likewise
   * for likely ones.
   */
  record Tally(long real, long found, long foundTrue, long likely, long likelyTrue)
      implements Serializable {}

  static ReportedSetting of(Fit fit, Claims claims) {
    Problem problem = fit.problem();
    List<Series> series = problem.data().series();
    return new ReportedSetting(
        problem.dynamics().name(),
        Groups.of(series, one -> List.of(one.label(), one.membership().subject())).size(),
        series.stream().mapToLong(Series::length).sum(),
        problem.family().exactTimes(),
        problem.family().unit(time(series.get(0).epoch().calendar())),
        fit.prepared().inputs().stream().toArray(),
        HiddenDriver.of(fit).stream().map(driver -> driver.first(DRIVER_POINTS)).toList(),
        tally(fit, claims),
        problem.family().obstacle(Family.Use.PATH) != null
                && problem.family().obstacle(Family.Use.SQUARES) != null
                && problem.family().typed() == null
            ? raster(series.get(0), fit.prepared().inputs())
            : List.of());
  }

  private static List<double[]> raster(Series series, BitSet inputs) {
    List<double[]> events = new ArrayList<>();
    for (int t = 0; t < series.length() && events.size() < RASTER_EVENTS; t++) {
      for (int node = 0; node < series.states()[t].length; node++) {
        if (series.states()[t][node] > 0 && !inputs.get(node)) {
          events.add(new double[] {series.times()[t], node});
        }
      }
    }
    return events;
  }

  private static String time(Epoch.Calendar calendar) {
    return switch (calendar) {
      case NUMBER -> "as in the data";
      case DATE, MONTHLY_DATE -> "in seconds";
      default -> "in " + calendar.name().toLowerCase(Locale.ROOT) + "s";
    };
  }

  private static @Nullable Tally tally(Fit fit, Claims claims) {
    Network truth = fit.truth();
    if (truth == null) {
      return null;
    }
    Predicate<EdgeSummary> real = edge -> truth.get(edge.target(), edge.source()) != 0;
    Predicate<EdgeSummary> found = claims::found;
    Predicate<EdgeSummary> likely = edge -> claims.joinsTwo(edge) && claims.likely(edge);
    SampleGroup group = fit.group();
    Network listed =
        truth.times((i, j) -> group.index().lists(i, j) && (group.bipartite() || i != j) ? 1 : 0);
    return new Tally(
        listed.size(),
        fit.count(found),
        fit.count(found.and(real)),
        fit.count(likely),
        fit.count(likely.and(real)));
  }
}
