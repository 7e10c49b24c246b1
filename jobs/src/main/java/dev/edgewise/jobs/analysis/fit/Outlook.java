package dev.edgewise.jobs.analysis.fit;

import dev.edgewise.assess.posterior.SampleLosses;
import dev.edgewise.data.Series;
import dev.edgewise.data.Variables;
import dev.edgewise.forecast.DrawChoice;
import dev.edgewise.forecast.Forecaster;
import dev.edgewise.forecast.Interval;
import dev.edgewise.forecast.Origin;
import dev.edgewise.forecast.Question;
import dev.edgewise.forecast.Scenario;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.IOException;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The forecast that the report shows of one node: from the end of the last series, with a 90% band.
 *
 * @param step the length of one, in the unit of time
 * @param past its last readings
 * @param blown the share of the futures that blew up
 */
public record Outlook(
    int node,
    String name,
    double step,
    double[] past,
    double[] mean,
    double[] lower,
    double[] upper,
    double blown)
    implements Serializable {
  private static final int MOST_NODES = 100;
  private static final int PAST = 60;
  private static final int STEPS = 20;
  private static final int FUTURES = 200;

  /** By method, the chains that it is made from. A large network has none. */
  public static Map<String, StoredDraws> draws(PooledRuns pool, List<SampleGroup> groups) {
    Map<String, StoredDraws> draws = new HashMap<>();
    for (SampleGroup group : groups) {
      StoredDraws.of(pool, group.point(), group.method(), group.index()).stream()
          .limit(1)
          .filter(
              some ->
                  group.discovers()
                      && Math.max(group.index().rows(), group.index().columns()) <= MOST_NODES
                      && (some.hasParameters() || !group.kind().sparse()))
          .forEach(some -> draws.put(group.method(), some));
    }
    return draws;
  }

  public static List<Outlook> of(
      Storage storage, PreparedProblem prepared, SampleGroup group, @Nullable StoredDraws draws)
      throws IOException {
    List<Series> all = prepared.posed().data().series();
    SampleLosses losses =
        draws == null ? new SampleLosses() : draws.losses(storage, prepared.posed().data());
    if (draws == null || losses.size() == 0) {
      return List.of();
    }
    int latest = prepared.posed().data().latest(series -> true);
    Origin origin = Forecaster.origin(prepared, latest, all.get(latest).membership());
    Forecaster forecaster = new Forecaster(prepared, origin);
    int nodes = forecaster.nodes().size();
    Question question = new Question.Forecast(Scenario.NONE, STEPS, nodes);
    List<Interval> cells =
        Interval.of(
            draws.answers(
                storage,
                DrawChoice.of(losses, group.settings().weighting(), question, FUTURES),
                forecaster,
                question));
    Variables variables = prepared.variables();
    Series last = forecaster.origin().last();
    return IntStream.range(0, nodes)
        .filter(i -> !forecaster.inputs().get(i))
        .mapToObj(
            i -> {
              Function<ToDoubleFunction<Interval>, double[]> column =
                  part ->
                      IntStream.range(0, STEPS)
                          .mapToObj(step -> cells.get(step * nodes + i))
                          .mapToDouble(part)
                          .toArray();
              Interval end = cells.get((STEPS - 1) * nodes + i);
              return new Outlook(
                  variables == null ? i : variables.owner(i),
                  forecaster.nodes().get(i).name(),
                  origin.time(1) - origin.time(0),
                  Arrays.copyOfRange(
                      last.column(i), Math.max(0, last.length() - PAST), last.length()),
                  column.apply(Interval::mean),
                  column.apply(Interval::lower),
                  column.apply(Interval::upper),
                  end.blown() / (double) end.futures());
            })
        .toList();
  }
}
