package dev.edgewise.jobs.predict;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.InputException;
import dev.edgewise.assess.posterior.Weighting;
import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Layers;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import dev.edgewise.data.Variables;
import dev.edgewise.forecast.Forecaster;
import dev.edgewise.forecast.Origin;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.numerics.Dense;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A request with the files that it names, as every task gets it.
 *
 * @param start the recording to start from; null for one of the run's own series
 * @param unit the user's units in one of a state's
 */
@DefaultSerializer(JavaSerializer.class)
record Inquiry(
    Request request,
    Experiment experiment,
    Method method,
    @Nullable Dataset start,
    @Nullable FutureInputs future,
    double unit)
    implements Serializable {
  Weighting weighting() {
    return experiment.posterior().forKind(method.kind()).weighting();
  }

  /** What follows for the answer if the run is not trusted. */
  String caution() {
    String doubt =
        request.whatIf()
            ? "Its edges may not be causes, so these effects may be wrong by more than their bands"
            : "The bands may hold the future less often than 9 times in 10";
    boolean exact = method.kind() == SampleKind.POINT_ESTIMATE;
    return doubt + (exact ? ". This method has no draws, so the bands hold the noise alone" : "");
  }

  /** Where the forecast of one problem starts. */
  Origin origin(PreparedProblem prepared) {
    Origin own = ownOrigin(prepared);
    return start == null
        ? own
        : foreign(start, Forecaster.readings(prepared), own.last(), own.member());
  }

  /**
   * The end of the run's own series that is asked for, or that is most like the recording to start
   * from.
   */
  Origin ownOrigin(PreparedProblem prepared) {
    Dataset data = Forecaster.readings(prepared);
    Layers layers = Layers.of(data.series());
    String subject = request.subject();
    String condition = request.condition();
    require(subject, layers.subjects(), "--subject", "--subject");
    require(condition, layers.conditions(), "--condition", "--compare");
    List<Series> all = data.series();
    IntPredicate labelled =
        s -> start != null || request.from() == null || all.get(s).label().equals(request.from());
    IntPredicate own =
        labelled.and(s -> subject == null || all.get(s).membership().subject().equals(subject));
    int asked = data.latest(own.and(s -> all.get(s).membership().condition().equals(condition)));
    int series = asked >= 0 ? asked : data.latest(own);
    if (series < 0) {
      String among = subject == null ? "" : " of that subject";
      String labels = Readings.few(all.stream().map(Series::label).distinct().toList());
      throw new InputException(
          "--from %s: there is no such file, nor such a series%s; the run has %s"
              .formatted(request.from(), among, labels));
    }
    boolean whose = layers.population() && subject == null;
    boolean when = layers.repeated() && condition == null && !data.has(Break.Kind.WIRING::equals);
    if (start != null && (whose || when)) {
      throw new InputException(
          "--from: say whose rows these are, with " + (whose ? "--subject" : "--condition"));
    }
    Membership found = all.get(series).membership();
    Membership member =
        new Membership(found.subject(), Objects.requireNonNullElse(condition, found.condition()));
    return Forecaster.origin(prepared, series, member);
  }

  /** The run has the names if it was made with the flag {@code source}. */
  private static void require(
      @Nullable String name, List<String> known, String flag, String source) {
    if (name != null && !known.contains(name)) {
      String why =
          known.equals(List.of(""))
              ? "was made without " + source
              : "has only " + Readings.few(known);
      throw new InputException(flag + " " + name + ": the run " + why);
    }
  }

  /** The last series of another recording, with the run's nodes and on the run's clock. */
  private Origin foreign(Dataset given, Dataset data, Series like, Membership member) {
    Variables variables = Variables.of(given);
    Dataset columns = variables == null ? given : variables.expanded(given);
    List<String> names = columns.targets().stream().map(Node::name).toList();
    List<String> lacking =
        data.targets().stream().map(Node::name).filter(name -> !names.contains(name)).toList();
    Series last = columns.series().get(columns.series().size() - 1);
    if (!lacking.isEmpty()) {
      throw new InputException(
          request.from() + " lacks nodes that the run has: " + Readings.few(lacking));
    } else if (last.epoch().calendar() != like.epoch().calendar()) {
      throw new InputException(request.from() + " does not write its times as the run's data did");
    }
    if (!totals(last).equals(totals(like))) {
      throw new InputException(
          request.from()
              + " and the run's data do not show the same columns to be running totals. Give more"
              + " rows");
    }
    int[] order = data.targets().stream().mapToInt(node -> names.indexOf(node.name())).toArray();
    double[][] known = like.drives();
    List<Series> pieces = new ArrayList<>();
    for (Series one : columns.series()) {
      if (one.label().equals(last.label())) {
        double shift = one.epoch().origin() - like.epoch().origin();
        double[] times = Arrays.stream(one.times()).map(time -> time + shift).toArray();
        double[][] states =
            Dense.matrix(one.length(), order.length, (t, n) -> one.states()[t][order[n]]);
        double[][] drives =
            known == null ? null : Dense.rows(one.length(), t -> known[known.length - 1]);
        pieces.add(
            new Series(one.label(), times, states, drives, one.places(), member, like.epoch()));
      }
    }
    return new Origin(pieces, member, false);
  }

  private static List<String> totals(Series series) {
    return series.breaks().stream()
        .filter(each -> each.kind() == Break.Kind.TOTAL)
        .map(Break::node)
        .toList();
  }
}
