package dev.edgewise.targets.steps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.Problems;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Events;
import dev.edgewise.simulate.EventSeries;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.steps.EventTable.Column;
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
    EventLikelihood present = EventLikelihood.at(table, truth, 2);
    EventLikelihood absent = EventLikelihood.at(table, truth, 2);
    absent.accept(absent.trial(column, -model.link(0.4)));
    RareEvents rare = new RareEvents(table);
    rare.follow(List.of(rare.course(present, column)), model.link(0.4));
    for (double coefficient : new double[] {1e-3, 0.3, 2}) {
      EventLikelihood.Trial trial = absent.trial(column, coefficient);
      assertThat(rare.gain(coefficient)).isCloseTo(trial.gain(), within(1e-6));
      assertThat(rare.quadratic(coefficient).slope())
          .isCloseTo(trial.quadratic().slope(), withinPercentage(1e-4));
      assertThat(rare.quadratic(coefficient).information())
          .isCloseTo(
              (rare.quadratic(coefficient - 1e-6).slope()
                      - rare.quadratic(coefficient + 1e-6).slope())
                  / 2e-6,
              withinPercentage(1e-2));
    }
  }
}
