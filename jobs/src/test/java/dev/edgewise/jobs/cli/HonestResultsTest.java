package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Results that must not claim more than the data show, on recordings that are simulated here. */
class HonestResultsTest {
  @TempDir Path folder;

  private Path infer(String table, Object... flags) throws IOException {
    Path run = folder.resolve("run");
    Edgewise.command(
            ArrayUtils.addAll(
                new Object[] {
                  "infer",
                  Edgewise.file(folder, "s.csv", table),
                  "--out",
                  run,
                  "--method",
                  "calibrated",
                  "--chains",
                  2
                },
                flags))
        .succeeds();
    return run;
  }

  private Edgewise predict(Path run, Object... flags) {
    return Edgewise.command(
            ArrayUtils.addAll(
                new Object[] {"predict", run, "--out", folder.resolve("next.csv")}, flags))
        .succeeds();
  }

  /** The cells of a node's rows of the forecast. */
  private List<String[]> forecast(String node) throws IOException {
    return Files.readAllLines(folder.resolve("next.csv")).stream()
        .map(line -> line.split(","))
        .filter(cells -> cells[2].equals(node))
        .toList();
  }

  @Test
  void aCountThatIsHeldAtZeroIsZero() throws IOException {
    Random random = new Random(1);
    double[][] counts = new double[300][3];
    Arrays.stream(counts)
        .forEach(
            row -> Arrays.setAll(row, i -> random.doubles(4000).filter(x -> x < 0.01).count()));
    predict(
        infer(Tables.csv(counts), "--model", "poisson", "--directed"),
        "--steps",
        2,
        "--hold",
        "a=0");
    assertThat(forecast("a")).hasSize(2).allMatch(cells -> Double.parseDouble(cells[5]) == 0);
  }

  @Test
  void aStudyWithoutEdgesHasAForecast() throws IOException {
    Random random = new Random(2);
    double[][] noise = new double[1200][2];
    Arrays.stream(noise).forEach(row -> Arrays.setAll(row, i -> random.nextGaussian()));
    Path run = infer(Tables.csv(noise, 200, t -> t), "--model", "auto", "--subject", "series");
    predict(run, "--steps", 1, "--push", "a=3");
    assertThat(forecast("b"))
        .singleElement()
        .satisfies(cells -> assertThat(List.of(cells[7], cells[8])).containsOnly("0.0"));
  }

  @Test
  void aForecastThatLosesItsBacktestSaysSo() throws IOException {
    Random random = new Random(3);
    double[][] swings = new double[800][3];
    for (int t = 2; t < swings.length; t++) {
      double[] last = swings[t - 1];
      double[] before = swings[t - 2];
      Arrays.setAll(swings[t], i -> 1.6 * last[i] - 0.95 * before[i] + random.nextGaussian());
    }
    Edgewise said =
        predict(infer(Tables.csv(swings), "--model", "linear", "--directed"), "--steps", 5);
    assertThat(said.out() + said.err()).contains("lost to", "autoregression");
  }

  @Test
  void aRightModelDoesNotLoseItsBacktest() throws IOException {
    Edgewise said =
        predict(
            infer(Tables.csv(Tables.autoregression(1000, 4)), "--model", "auto"), "--steps", 10);
    assertThat(said.out() + said.err()).doesNotContain("lost to");
  }

  @Test
  void aForbiddenEdgeMayBeInTheTruth() throws IOException {
    Path run =
        infer(
            Tables.csv(Tables.autoregression(400, 5)),
            "--model",
            "auto",
            "--truth",
            Edgewise.file(folder, "truth.csv", "source,target,weight\na,b,0.4\nb,c,-0.4\n"),
            "--allowed-edges",
            Edgewise.file(folder, "allowed.csv", "source,target\na,b\nd,e\n"));
    assertThat(Files.readAllLines(run.resolve("edges.csv")))
        .anyMatch(line -> line.startsWith("a,b,0."))
        .noneMatch(line -> line.startsWith("b,c,"));
  }

  @Test
  void inputsGoWithConditionsUnderEquations() throws IOException {
    Path run =
        infer(
            Tables.csv(Tables.autoregression(800, 6), 400, t -> t),
            "--model",
            "linear",
            "--directed",
            "--inputs",
            "a",
            "--compare",
            "series");
    assertThat(Tables.found(run)).containsExactlyInAnyOrderElementsOf(Tables.EDGES.keySet());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aNetworkInBlocksTakesInputs(boolean directed) throws IOException {
    Random random = new Random(7);
    StringBuilder table = new StringBuilder("time,u");
    double[] state = new double[520];
    IntStream.range(0, state.length).forEach(i -> table.append(",n").append(i));
    for (int t = 0; t < 100; t++) {
      double input = random.nextGaussian();
      table.append("\n").append(t).append(",").append(input);
      Arrays.stream(state).forEach(x -> table.append(",").append((float) x));
      Arrays.setAll(
          state, i -> state[i] / 2 + (i == 3 || i == 515 ? 2 * input : 0) + random.nextGaussian());
    }
    Path run =
        infer(
            table.toString(),
            "--model",
            "linear",
            "--directed=" + directed,
            "--inputs",
            "u",
            "--set",
            "Calibrated.n_samples=20");
    assertThat(
            Edgewise.table(run, "edges")
                .where("(source = 'u' or target = 'u') and abs(estimate - 2) < 0.4")
                .selectExpr("if(source = 'u', target, source)")
                .collectAsList())
        .extracting(row -> row.getString(0))
        .containsExactlyInAnyOrder("n3", "n515");
  }

  @Test
  void inhibitionThatSilencesANodeIsNotTrusted() throws IOException {
    Random random = new Random(8);
    StringBuilder events = new StringBuilder("node,time");
    double trace = 0;
    for (int t = 0; t < 200_000; t++) {
      boolean[] fired = {
        random.nextDouble() < 0.015,
        random.nextDouble() < 0.015 - 0.3 * trace,
        random.nextDouble() < 0.015 + 0.3 * trace
      };
      for (int i = 0; i < fired.length; i++) {
        events.append(fired[i] ? "\nn" + i + "," + (t + random.nextDouble()) / 1000 : "");
      }
      trace = 0.9 * trace + (fired[0] ? 0.1 : 0);
    }
    JsonNode result = Edgewise.result(infer(events.toString(), "--model", "hawkes"), "calibrated");
    assertThat(result.get("verdict").asText()).isEqualTo("ranking_only");
    assertThat(result.get("reasons").toString()).contains("silences");
  }

  @Test
  void shocksInLoudStretchesAreNoOutliers() throws IOException {
    Random random = new Random(9);
    double[][] states = new double[1500][5];
    for (int t = 1; t < states.length; t++) {
      double[] last = states[t - 1];
      double[] next = states[t];
      double size = Math.exp(1.2 * Math.sin(t / 40.0));
      Arrays.setAll(
          next,
          i -> last[i] / 5 + size * random.nextGaussian() * Math.exp(0.4 * random.nextGaussian()));
      Tables.EDGES.forEach(
          (ends, weight) -> next[ends.charAt(2) - 'a'] += weight * last[ends.charAt(0) - 'a']);
    }
    Path run = infer(Tables.csv(states), "--model", "auto");
    assertThat(Edgewise.result(run, "calibrated").get("assumptions").toString())
        .contains("size of the noise changes")
        .doesNotContain("outliers");
    assertThat(Tables.found(run)).containsExactlyInAnyOrderElementsOf(Tables.EDGES.keySet());
  }

  @Test
  void roundedPhasesAreTrusted() throws IOException {
    Random random = new Random(10);
    double[] speeds = random.doubles(6, 1, 3).toArray();
    double[] phases = new double[6];
    double[][] read = new double[3000][6];
    for (int t = 0; t < read.length; t++) {
      double[] last = t % 100 == 0 ? random.doubles(6, 0, 2 * Math.PI).toArray() : phases.clone();
      IntToDoubleFunction pull =
          i ->
              0.5 * (Math.sin(last[(i + 1) % 6] - last[i]) + Math.sin(last[(i + 5) % 6] - last[i]));
      Arrays.setAll(
          phases,
          i ->
              last[i] + 0.02 * (speeds[i] + pull.applyAsDouble(i)) + 0.003 * random.nextGaussian());
      Arrays.setAll(read[t], i -> Math.rint(10 * phases[i]) / 10);
    }
    Path run = infer(Tables.csv(read, 100, t -> t / 50.0));
    assertThat(Edgewise.result(run, "calibrated").get("residual_autocorrelation").asDouble())
        .isLessThan(-0.1);
    assertThat(Tables.found(run)).hasSize(6);
  }
}
