package dev.edgewise.infer.gibbs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.Problems;
import dev.edgewise.RecordedChain;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.model.Events;
import dev.edgewise.simulate.EventSeries;
import dev.edgewise.simulate.Solver;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The samplers of events, against posteriors that are summed on a grid from the models'
 * definitions.
 */
class EventSamplerTest {
  private static final int CELLS = 26;
  private static final double BOUND = 0.6;

  /** Half of the edges are present, with uniform weights. */
  private static final Hyperprior FIXED = new Hyperprior(0, 0, 1e9, 1e9, 1e3, 1e3);

  private static Problem problem(
      String name, Network truth, boolean directed, int steps, double bound) {
    Events model = ((Events) Problems.model(name)).decaying(0);
    Map<String, Double> settings = new HashMap<>(model.simulation());
    settings.put("epsilon", 0.15);
    return new Problem(
        Solver.euler(model),
        new EventSeries(1, steps, 1, settings).simulate(model, truth, 3),
        directed,
        bound);
  }

  /** Of a node's step, if its inputs add up to {@code input}: for an epidemic, as hazards. */
  private static double logLikelihood(String model, double input, double before, double after) {
    return switch (model) {
      case "ising" -> -Math.log1p(Math.exp(-2 * input * after));
      case "poisson" -> after * Math.log(input) - input;
      default -> before != 0 ? 0 : after == 1 ? Math.log(1 - Math.exp(-input)) : -input;
    };
  }

  private static double[] cells(double from, double to) {
    return IntStream.range(0, CELLS)
        .mapToDouble(k -> from + (k + 0.5) * (to - from) / CELLS)
        .toArray();
  }

  /** By baseline and by the cell of the weight from the other node, the last being zero. */
  private static double[][] rowMass(
      String model, Problem problem, int target, double[] coefficients) {
    double[][] states = problem.data().series().get(0).states();
    Map<List<Double>, Long> steps =
        IntStream.range(1, states.length)
            .mapToObj(
                t -> List.of(states[t - 1][1 - target], states[t - 1][target], states[t][target]))
            .collect(Collectors.groupingBy(step -> step, Collectors.counting()));
    double[] baselines =
        cells(model.equals("ising") ? -0.9 : 0, model.equals("epidemic") ? 0.5 : 0.9);
    double[][] mass = new double[CELLS][CELLS + 1];
    for (int b = 0; b < CELLS; b++) {
      for (int a = 0; a <= CELLS; a++) {
        for (double self : model.equals("poisson") ? coefficients : new double[1]) {
          double sum = self == 0 ? Math.log(CELLS) : 0;
          for (var step : steps.entrySet()) {
            List<Double> x = step.getKey();
            sum +=
                step.getValue()
                    * logLikelihood(
                        model,
                        baselines[b] + coefficients[a] * x.get(0) + self * x.get(1),
                        x.get(1),
                        x.get(2));
          }
          mass[b][a] += Math.exp(sum);
        }
      }
    }
    return mass;
  }

  @ParameterizedTest
  @CsvSource({
    "ising,true",
    "ising,false",
    "epidemic,true",
    "epidemic,false",
    "poisson,true",
    "poisson,false"
  })
  void twoNodesHaveTheExactPosterior(String model, boolean directed) {
    Problem problem =
        problem(
            model,
            Network.of(2, 2, (i, j) -> 0.12 * (i != j || model.equals("poisson") ? 1 : 0)),
            directed,
            120,
            BOUND);
    boolean hazards = model.equals("epidemic");
    double[] coefficients =
        Arrays.copyOf(
            cells(problem.minWeight(), hazards ? -Math.log(1 - BOUND) : BOUND), CELLS + 1);
    double[][] own = rowMass(model, problem, 0, coefficients);
    double[][] other = rowMass(model, problem, 1, coefficients);
    double[] exact = new double[CELLS + 1];
    for (int b = 0; b < CELLS * CELLS; b++) {
      for (int a = 0; a < exact.length * exact.length; a++) {
        int forth = a / exact.length;
        int back = a % exact.length;
        if ((!hazards || b / CELLS == b % CELLS) && (directed || forth == back)) {
          exact[forth] +=
              own[b / CELLS][forth]
                  * other[b % CELLS][back]
                  * (forth == CELLS ? CELLS : 1)
                  * (directed && back == CELLS ? CELLS : 1);
        }
      }
    }
    double total = Arrays.stream(exact).sum();
    double[] draws =
        RecordedChain.of(new CalibratedMethod(new DrawSchedule(200, 60_000, 1), FIXED), problem, 1)
            .samples
            .stream()
            .mapToDouble(sample -> sample.network().get(0, 1))
            .toArray();
    assertThat(exact[CELLS] / total).isBetween(0.01, 0.99);
    for (int power = 0; power <= 2; power++) {
      int moment = power;
      double expected =
          IntStream.range(0, CELLS)
              .mapToDouble(
                  a ->
                      exact[a]
                          / total
                          * Math.pow(
                              hazards ? 1 - Math.exp(-coefficients[a]) : coefficients[a], moment))
              .sum();
      assertThat(
              Arrays.stream(draws).filter(a -> a != 0).map(a -> Math.pow(a, moment)).sum()
                  / draws.length)
          .as("moment " + power)
          .isCloseTo(expected, withinPercentage(6));
    }
  }

  @Test
  void twoCopiesOfASourceShareItsEdge() {
    Problem pair =
        problem("epidemic", Network.of(2, 2, (i, j) -> j < i ? 0.5 : 0), true, 1000, 0.9);
    Series series = pair.data().series().get(0);
    Dataset copied =
        Dataset.of(
            Node.numbered("n", 3),
            List.of(
                series.withStates(
                    Arrays.stream(series.states())
                        .map(x -> new double[] {x[0], x[1], x[0]})
                        .toArray(double[][]::new))));
    List<Sample> draws =
        RecordedChain.of(
                new CalibratedMethod(
                    new DrawSchedule(100, 2000, 1), new Hyperprior(0, 0, 1e6, 1e9, 1e3, 1e3)),
                pair.withData(copied),
                1)
            .samples;
    assertThat(draws.stream().filter(draw -> draw.network().get(1, 0) > 0).count())
        .isBetween(850L, 1150L);
  }

  private static Problem sparse(String model, int nodes, boolean directed, int steps) {
    Network pattern = Problems.network(nodes, 2, directed, 2);
    return problem(
        model,
        pattern.combined(
            pattern,
            (a, same) -> model.equals("ising") ? 0.4 : model.equals("poisson") ? 0.2 : 0.35),
        directed,
        steps,
        0.9);
  }

  @ParameterizedTest
  @CsvSource({"ising,false", "epidemic,true", "poisson,true"})
  void largeNetworksAreFoundInBlocks(String model, boolean directed) {
    Problem problem = sparse(model, 210, directed, 2000);
    Method method = new CalibratedMethod(new DrawSchedule(20, 40, 1), Hyperprior.vague());
    assertThat(method.blocks(problem.dimensions())).isGreaterThan(1);
    assertThat(RecordedChain.relativeError(RecordedChain.posterior(method, problem, 1, 1), problem))
        .isLessThan(0.3);
  }

  @Test
  void aResumedChainGivesTheSameDraws() {
    Problem problem = sparse("poisson", 5, true, 200);
    Method method = new CalibratedMethod(new DrawSchedule(10, 20, 1), Hyperprior.vague());
    RecordedChain whole = new RecordedChain();
    whole.checkpointAt = 16;
    whole.run(method, problem, Chain.seeded(1));
    assertThat(whole.resumed(method, problem).samples)
        .usingRecursiveComparison()
        .isEqualTo(whole.samples.subList(6, 20));
  }

  @Test
  void doubtfulEdgesOfAnEpidemicComeAndGo() {
    Events model = (Events) Problems.model("epidemic");
    Network pattern = Problems.network(25, 4, true, 1);
    Network truth = pattern.combined(pattern, (a, same) -> 0.1 + 0.2 * a);
    Problem problem =
        new Problem(
            Solver.euler(model),
            new EventSeries(1, 1000, 1, model.simulation()).simulate(model, truth, 0),
            true,
            0.99);
    List<Sample> draws = RecordedChain.of(CalibratedMethod.standard(), problem, 0).samples;
    int doubtful = 0;
    for (int pair = 0; pair < 25 * 25; pair++) {
      int at = pair;
      int[] present =
          draws.stream()
              .mapToInt(draw -> draw.network().get(at / 25, at % 25) > 0 ? 1 : 0)
              .toArray();
      if (Math.abs(Arrays.stream(present).average().orElseThrow() - 0.5) < 0.3) {
        doubtful++;
        assertThat(
                IntStream.range(1, present.length)
                    .filter(n -> present[n] != present[n - 1])
                    .count())
            .isGreaterThan(present.length / 20);
      }
    }
    assertThat(doubtful).isPositive();
  }

  @Test
  void aChainThatStopsByItselfResumesToTheSameEnd() {
    Problem problem = sparse("ising", 5, true, 200);
    RecordedChain whole = new RecordedChain();
    whole.checkpointAt = 160;
    whole.run(CalibratedMethod.standard(), problem, Chain.seeded(1));
    assertThat(whole.samples).hasSizeBetween(300, 599);
    assertThat(whole.resumed(CalibratedMethod.standard(), problem).samples)
        .usingRecursiveComparison()
        .isEqualTo(whole.samples.subList(100, whole.samples.size()));
  }
}
