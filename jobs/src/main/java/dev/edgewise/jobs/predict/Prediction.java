package dev.edgewise.jobs.predict;

import dev.edgewise.InputException;
import dev.edgewise.assess.posterior.Ranking;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Readings;
import dev.edgewise.forecast.Backtest;
import dev.edgewise.forecast.Forecaster;
import dev.edgewise.forecast.Interval;
import dev.edgewise.forecast.Origin;
import dev.edgewise.forecast.Question;
import dev.edgewise.forecast.Scenario;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.IOException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An {@link Inquiry} on one problem: its question, and the table that the answers make. */
final class Prediction {
  private static final int MOST_RANKED = 1000;
  private static final double MOST_CELLS = 1e7;

  /**
   * The rows of a table, with what the user should know: where it starts, and what speaks against
   * it.
   */
  record Answer(List<List<Object>> rows, String start, List<String> doubts)
      implements Serializable {}

  /** What some of a run's draws answer. */
  interface Draws {
    List<Interval> answer(Forecaster forecaster, Question question) throws IOException;
  }

  final Forecaster forecaster;
  private final PreparedProblem prepared;
  final Question question;
  private final Inquiry inquiry;
  private final Scenario scenario;
  private final ScenarioReader reader;
  private final List<String> doubts = new ArrayList<>();

  Prediction(Inquiry inquiry, PreparedProblem prepared) {
    this.inquiry = inquiry;
    this.prepared = prepared;
    Request request = inquiry.request();
    forecaster = new Forecaster(prepared, inquiry.origin(prepared));
    int nodes = forecaster.nodes().size();
    if (request.rank() != null && nodes > MOST_RANKED) {
      throw new InputException("--rank is for networks of up to " + MOST_RANKED + " nodes");
    } else if ((double) nodes * request.steps() > MOST_CELLS) {
      throw new InputException(
          "--steps: a forecast may have up to 10 million rows, one for each node and step");
    }
    reader = new ScenarioReader(prepared.posed(), forecaster, inquiry.unit(), doubts);
    scenario = reader.read(request, inquiry.future());
    question =
        request.rank() == null
            ? new Question.Forecast(scenario, request.steps(), nodes)
            : Question.Influence.of(
                forecaster, request.rank() == Request.Rank.HOLD, request.steps());
  }

  static List<String> header(Request request) {
    if (request.rank() != null) {
      return List.of("node", "influence", "lower", "upper");
    }
    Stream<String> effects =
        request.whatIf() ? Stream.of("effect", "effect_lower", "effect_upper") : Stream.empty();
    return Stream.concat(Stream.of("step", "time", "node", "mean", "lower", "upper"), effects)
        .toList();
  }

  /**
   * A few draws are tried on the run's own last rows first. Without equations, a forecast that
   * loses there gives way to the winner. A scenario cannot, since only the network has effects.
   */
  Answer answer(Draws few, Draws all) throws IOException {
    Forecaster own =
        inquiry.start() == null
            ? forecaster
            : new Forecaster(prepared, inquiry.ownOrigin(prepared));
    Backtest test = new Backtest(own, inquiry.request().steps());
    Backtest.Defeat defeat = test.possible() ? test.defeat(few.answer(own, test)) : null;
    if (defeat == null) {
      return answer(all.answer(forecaster, question));
    }
    String lost =
        String.format(
            Locale.ROOT,
            "On the last fifth of the run's own rows, the network's forecast lost to %s: at step %d"
                + " its error was %.2f times as large",
            defeat.winner().words,
            defeat.step(),
            defeat.ratio());
    if (prepared.unitless()
        && forecaster.inputs().isEmpty()
        && !inquiry.request().whatIf()
        && question instanceof Question.Forecast plain) {
      doubts.add(lost + ". So the table has that simpler forecast, and not the network's");
      return answer(
          Interval.of(test.plainFutures(defeat.winner(), forecaster.origin().last(), plain)));
    }
    doubts.add(lost);
    return answer(all.answer(forecaster, question));
  }

  private Answer answer(List<Interval> cells) {
    Origin origin = forecaster.origin();
    Membership member = origin.member();
    int nodes = forecaster.nodes().size();
    int steps = inquiry.request().steps();
    List<List<Object>> rows = new ArrayList<>();
    if (inquiry.request().rank() != null) {
      for (int i : Ranking.descending(IntStream.range(0, nodes), node -> cells.get(node).mean())) {
        rows.add(Stream.concat(Stream.of(name(i)), numbers(cells.get(i), 1)).toList());
      }
    } else {
      double step = origin.step();
      double now = origin.time(0);
      for (int n = 0; n < steps * nodes; n++) {
        if (!forecaster.inputs().get(n % nodes)) {
          String time = origin.last().epoch().written(now + (n / nodes + 1) * step);
          List<Object> row = new ArrayList<>(List.of(n / nodes + 1, time, name(n % nodes)));
          numbers(cells.get(n), inquiry.unit()).forEach(row::add);
          if (!scenario.plain()) {
            numbers(cells.get(steps * nodes + n), inquiry.unit()).forEach(row::add);
          }
          rows.add(row);
        }
      }
      noteStrays(cells, steps * nodes);
    }
    if (forecaster.sameTime() && inquiry.request().whatIf()) {
      doubts.add(
          "The run has effects within a step, whose direction is not known. A scenario acts through"
              + " delayed effects only, which were fitted again without them");
    }
    Interval worst = Collections.max(cells, Comparator.comparingInt(Interval::blown));
    if (worst.blown() > 0) {
      int first =
          IntStream.range(0, cells.size())
              .filter(n -> cells.get(n).blown() > 0)
              .map(n -> n / nodes % steps + 1)
              .min()
              .orElse(1);
      String blown = worst.blown() + " of " + worst.futures() + " simulated futures blew up";
      String when = inquiry.request().rank() == null ? ", the first at step " + first : "";
      doubts.add(
          blown + when + ". From there on the figures are of the others alone, and so too narrow");
    }
    List<String> kept =
        forecaster.inputs().stream()
            .filter(i -> inquiry.future() == null && !scenario.holds().containsKey(i))
            .mapToObj(this::name)
            .toList();
    String time = origin.last().epoch().written(origin.time(0));
    String start = "It starts at time " + time + " of series " + origin.last().label();
    start += member.subject().isEmpty() ? "" : ", for subject " + member.subject();
    start += member.condition().isEmpty() ? "." : ", under condition " + member.condition() + ".";
    start +=
        kept.isEmpty() ? "" : " These inputs keep their last values: " + Readings.few(kept) + ".";
    return new Answer(rows, start, doubts);
  }

  /** The nodes that a scenario drives out of the range of their data. */
  private void noteStrays(List<Interval> cells, int count) {
    int nodes = forecaster.nodes().size();
    Set<String> strays = new LinkedHashSet<>();
    for (int n = 0; !scenario.plain() && n < count; n++) {
      int node = n % nodes;
      double mean = cells.get(n).mean();
      boolean free = !scenario.holds().containsKey(node) && !forecaster.inputs().get(node);
      if (free
          && reader.outside(node, mean)
          && !reader.outside(node, mean - cells.get(count + n).mean())) {
        strays.add(name(node));
      }
    }
    if (!strays.isEmpty()) {
      doubts.add(
          "The scenario drives some nodes outside the range of their data, where the model was not"
              + " tested: "
              + Readings.few(List.copyOf(strays)));
    }
  }

  private String name(int node) {
    return forecaster.nodes().get(node).name();
  }

  /** With digits enough for a narrow band far from zero. */
  private static Stream<Object> numbers(Interval cell, double unit) {
    return DoubleStream.of(cell.mean(), cell.lower(), cell.upper())
        .mapToObj(
            value ->
                Double.isFinite(value)
                    ? new BigDecimal(value * unit, new MathContext(10)).doubleValue()
                    : Double.NaN);
  }
}
