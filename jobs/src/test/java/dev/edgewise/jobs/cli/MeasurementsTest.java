package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Events at their exact times, and abundances with zeros and as shares. */
class MeasurementsTest {
  private static final String ABUNDANCES = "--model lotka-volterra --directed --method calibrated";

  @TempDir Path folder;

  /**
   * Four cells fire at 5 Hz. A spike of a causes 0.4 of b, and one of b 0.4 of c, some 2 + 10 ms
   * later.
   */
  private static String spikes() {
    Random random = new Random(1);
    StringBuilder text = new StringBuilder("node,time\n");
    for (int n = 0; n < 4000; n++) {
      double time = 200 * random.nextDouble();
      char cell = (char) ('a' + n % 4);
      do {
        text.append(cell).append(',').append(time).append('\n');
        time += 0.002 + 0.01 * random.nextExponential();
      } while (cell++ < 'c' && random.nextDouble() < 0.4);
    }
    return text.toString();
  }

  /** Species that return to a level of one, and act on each other as {@link Tables#EDGES} say. */
  private static double[][] abundances() {
    Random random = new Random(1);
    double[][] states = new double[800][5];
    for (int t = 0; t < states.length; t++) {
      double[] last = t % 100 == 0 ? random.doubles(5, 0.5, 1.5).toArray() : states[t - 1];
      double[] next = states[t];
      Arrays.setAll(
          next, i -> last[i] * Math.exp(0.4 * (1 - last[i]) + 0.15 * random.nextGaussian()));
      Tables.EDGES.forEach(
          (ends, weight) ->
              next[ends.charAt(2) - 'a'] *= Math.exp(weight * (last[ends.charAt(0) - 'a'] - 1)));
    }
    return states;
  }

  @Test
  void aChainOfSpikesHasItsWeightsAndNoShortcut() throws IOException {
    Path run = Runs.fitted(folder.resolve("run"), spikes(), "--model hawkes");
    assertThat(Tables.found(run)).containsExactlyInAnyOrder("a,b", "b,c");
    var edges = Runs.edges(run);
    assertThat(Runs.number(edges.get("a,b"), "estimate")).isCloseTo(0.4, within(0.06));
    assertThat(Runs.number(edges.get("a,b"), "confidence")).isGreaterThan(0.8);
    assertThat(Runs.number(edges.get("a,c"), "confidence")).isLessThan(0.5);
    Edgewise.command("analyse", run).succeeds();
    assertThat(Runs.edges(run)).isEqualTo(edges);
    assertThat(
            Runs.forecast(run, "--steps 20 --cut a,b").entrySet().stream()
                .filter(row -> row.getKey().endsWith(",b"))
                .mapToDouble(row -> Runs.number(row.getValue(), "effect"))
                .sum())
        .isNegative();
  }

  @Test
  void aStimulusIsASourceAndNoTarget() throws IOException {
    Path run = Runs.fitted(folder.resolve("run"), spikes(), "--model hawkes --inputs a");
    assertThat(Tables.found(run)).contains("a,b");
    assertThat(Runs.edges(run).keySet()).noneMatch(edge -> edge.endsWith(",a"));
  }

  @Test
  void simulatedEventsGiveTheirNetworkBack() throws IOException {
    Path run = folder.resolve("run");
    Runs.with(
            "--model hawkes --set Data.synthetic_data.N=8 --set"
                + " Data.synthetic_data.network.mean_degree=1.5 --set"
                + " Data.synthetic_data.num_steps=3000",
            "run",
            "events",
            "--out",
            run)
        .succeeds();
    assertThat(Edgewise.result(run, "calibrated").get("relative_l1_error").asDouble())
        .isLessThan(0.35);
  }

  @Test
  void binsThatAreTooCoarseAreNamed() throws IOException {
    Path run = Runs.fitted(folder.resolve("run"), spikes(), "--model poisson --directed --dt 0.05");
    assertThat(Runs.verdict(run)).isNotEqualTo("trusted");
    assertThat(Runs.said(run)).contains("bins", "hawkes");
  }

  @Test
  void eachKindOfTableIsPointedToItsModel() throws IOException {
    Runs.tried(folder.resolve("list"), spikes(), "--model auto").isRefused("hawkes");
    Runs.tried(folder.resolve("wide"), Tables.csv(abundances()), "--model hawkes")
        .isRefused("poisson");
  }

  @Test
  void zerosAreReadingsBelowALimit() throws IOException {
    double[][] states = abundances();
    for (int t = 0; t < states.length; t++) {
      double[] row = states[t];
      Arrays.setAll(row, i -> row[i] < 0.6 ? 0 : row[i]);
    }
    long zeros = Arrays.stream(states).flatMapToDouble(Arrays::stream).filter(x -> x == 0).count();
    Path run = Runs.fitted(folder.resolve("run"), Tables.csv(states, 100, t -> t), ABUNDANCES);
    assertThat(Runs.said(run)).contains(zeros + " zeros");
    var edges = Runs.edges(run);
    Tables.EDGES.forEach(
        (edge, weight) ->
            assertThat(Runs.number(edges.get(edge), "estimate") / weight).isBetween(0.6, 1.6));
    assertThat(Runs.number(Runs.forecast(run, "--steps 5 --hold a=0").get("5,b"), "effect"))
        .isNegative();
  }

  @Test
  void sharesAreNamedAndNeverTrusted() throws IOException {
    double[][] states = abundances();
    for (double[] row : states) {
      double sum = Arrays.stream(row).sum();
      Arrays.setAll(row, i -> row[i] / sum);
    }
    Path run = Runs.fitted(folder.resolve("run"), Tables.csv(states, 100, t -> t), ABUNDANCES);
    assertThat(Runs.verdict(run)).isNotEqualTo("trusted");
    assertThat(Runs.said(run)).contains("same sum", "Shares cannot show");
  }
}
