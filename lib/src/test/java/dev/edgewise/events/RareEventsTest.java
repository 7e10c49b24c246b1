package dev.edgewise.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.Problems;
import dev.edgewise.dynamics.Events;
import dev.edgewise.events.EventTable.Column;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Problem;
import dev.edgewise.solver.EventSeries;
import dev.edgewise.solver.Solver;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RareEventsTest {
  @ParameterizedTest
  @CsvSource({"epidemic,0", "poisson,0", "poisson,0.5"})
  void theProductIsTheLikelihoodOfTheRow(String name, double decay) {
    Events model = ((Events) Problems.model(name)).decaying(decay);
    Map<String, Double> settings = new HashMap<>(model.simulation());
    settings.put("background", 0.02);
    Network truth = Network.of(3, 3, (i, j) -> j < i ? 0.4 : 0);
    EventTable table =
        new EventTable(
            new Problem(
                Solver.euler(model),
                new EventSeries(1, 20_000, 1, settings).simulate(model, truth, 0),
                true,
                0.9));
    Column column = table.column(1);
    EventRow present = EventRow.at(table, truth, 2);
    EventRow absent = EventRow.at(table, truth, 2);
    absent.accept(absent.trial(column, -model.link(0.4)));
    RareEvents rare = new RareEvents(table);
    rare.follow(List.of(rare.course(present, column)), model.link(0.4));
    for (double coefficient : new double[] {1e-3, 0.3, 2}) {
      EventRow.Trial trial = absent.trial(column, coefficient);
      assertThat(rare.gain(coefficient)).isCloseTo(trial.gain(), within(1e-6));
      assertThat(rare.tangent(coefficient).slope())
          .isCloseTo(trial.tangent().slope(), withinPercentage(1e-4));
      assertThat(rare.tangent(coefficient).information())
          .isCloseTo(
              (rare.tangent(coefficient - 1e-6).slope() - rare.tangent(coefficient + 1e-6).slope())
                  / 2e-6,
              withinPercentage(1e-2));
    }
  }
}
