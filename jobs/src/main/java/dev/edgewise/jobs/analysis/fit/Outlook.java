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
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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

  /** The chains that it is made from. A large network has none. */
  public static @Nullable StoredDraws draws(PooledRuns pool, SampleGroup group) {
    if (!group.discovers()
        || Math.max(group.index().rows(), group.index().columns()) > MOST_NODES) {
      return null;
    }
    StoredDraws first = StoredDraws.of(pool, group.point(), group.method()).get(0);
    return first.hasParameters() || !group.kind().sparse() ? first : null;
  }

  public static List<Outlook> of(
      Storage storage, PreparedProblem prepared, SampleGroup group, StoredDraws draws)
      throws IOException {
    List<Series> all = prepared.posed().data().series();
    SampleLosses losses = draws.losses(storage, prepared.posed().data());
    if (losses.size() == 0) {
      return List.of();
    }
    int latest = prepared.posed().data().latest(series -> true);
    Origin origin = Forecaster.origin(prepared, latest, all.get(latest).membership());
    Forecaster forecaster = new Forecaster(prepared, origin);
    int nodes = forecaster.nodes().size();
    Question question = new Question.Forecast(Scenario.NONE, STEPS, nodes);
    DrawChoice choice = DrawChoice.of(losses, group.settings().weighting(), question, FUTURES);
    List<Interval> cells = Interval.of(draws.answers(storage, choice, forecaster, question));
    Variables variables = prepared.variables();
    Series last = forecaster.origin().last();
    List<Outlook> outlooks = new ArrayList<>();
    for (int i : Indices.where(nodes, n -> !forecaster.inputs().get(n))) {
      List<Interval> own = Indices.list(STEPS, t -> cells.get(t * nodes + i));
      outlooks.add(
          new Outlook(
              variables == null ? i : variables.owner(i),
              forecaster.nodes().get(i).name(),
              origin.time(1) - origin.time(0),
              Arrays.copyOfRange(last.column(i), Math.max(0, last.length() - PAST), last.length()),
              Dense.vector(STEPS, t -> own.get(t).mean()),
              Dense.vector(STEPS, t -> own.get(t).lower()),
              Dense.vector(STEPS, t -> own.get(t).upper()),
              own.get(STEPS - 1).blown() / (double) own.get(STEPS - 1).futures()));
    }
    return outlooks;
  }
}
