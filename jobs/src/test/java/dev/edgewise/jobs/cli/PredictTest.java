package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Forecasts and scenarios, against what a known autoregression gives exactly. */
class PredictTest {
  private static final double[][] STATES = Tables.autoregression(1500, 1);
  private static final double[] LAST = STATES[STATES.length - 1];

  @TempDir static Path folder;
  private static Path run;

  @BeforeAll
  static void fit() throws IOException {
    run = Runs.fitted(folder.resolve("run"), Tables.csv(STATES), "--model auto");
  }

  private static double effect(Path of, String flags, String cell) throws IOException {
    return Runs.number(Runs.forecast(of, "--steps 2 " + flags).get(cell), "effect");
  }

  @Test
  void aForecastHasTheExactMeanAndWidth() throws IOException {
    var rows = Runs.forecast(run, "--steps 12");
    var next = rows.get("1,b");
    assertThat(Runs.number(next, "time")).isEqualTo(1500);
    assertThat(Runs.number(next, "mean")).isCloseTo(LAST[1] / 2 + 0.4 * LAST[0], within(0.2));
    assertThat(Runs.number(next, "upper") - Runs.number(next, "lower"))
        .isCloseTo(3.29, within(0.35));
    assertThat(Runs.number(rows.get("12,a"), "upper"))
        .isCloseTo(1.645 / Math.sqrt(0.75), within(0.3));
    JsonNode result = Edgewise.result(run, "calibrated");
    assertThat(result.get("held_out_sd").asDouble())
        .isPositive()
        .isLessThan(result.get("own_past_sd").asDouble());
  }

  @Test
  void scenariosActThroughTheEdges() throws IOException {
    assertThat(effect(run, "--push a=1", "1,b")).isCloseTo(0.4, within(0.07));
    assertThat(effect(run, "--push a=1", "2,c")).isCloseTo(-0.16, within(0.05));
    assertThat(effect(run, "--push a=1 --cut a,b", "1,b")).isCloseTo(-0.4 * LAST[0], within(0.12));
    assertThat(effect(run, "--hold a=2", "2,b")).isCloseTo(0.4 * (2 - LAST[0] / 2), within(0.17));
  }

  @Test
  void theRootOfTheNetworkRanksFirst() throws IOException {
    Path file = folder.resolve("rank.csv");
    Runs.with("--steps 5 --rank push", "predict", run, "--out", file).succeeds();
    assertThat(Runs.rows(file, "node").keySet()).startsWith("a").hasSize(5);
  }

  @Test
  void aScenarioBeyondTheDataSaysSo() {
    assertThat(
            Runs.with("--steps 2 --hold a=50", "predict", run, "--out", folder.resolve("far.csv"))
                .succeeds()
                .out())
        .contains("Warning", "range");
  }

  @ParameterizedTest
  @CsvSource({
    "--steps 0,--steps",
    "--steps 2 --hold z=1,z",
    "--steps 2 --push a=much,much",
    "--steps 2 --subject p,--subject"
  })
  void aBadQuestionIsRefused(String flags, String words) {
    Runs.with(flags, "predict", run, "--out", folder.resolve("bad.csv")).isRefused(words);
  }

  @Test
  void aFileThatIsNoForecastIsKept() {
    Runs.with("--steps 2", "predict", run, "--out", folder.resolve("run.csv"))
        .isRefused("no forecast");
  }

  @Test
  void theNeuralMethodForecastsToo() throws IOException {
    Path neural =
        Runs.fitted(
            folder.resolve("neural"),
            Tables.csv(STATES),
            "--model linear --directed --method neural --set num_epochs=10");
    assertThat(effect(neural, "--push a=1", "1,b")).isCloseTo(0.4, within(0.15));
  }

  @Test
  void anInputsFutureIsFollowed() throws IOException {
    Path dosed =
        Runs.fitted(
            folder.resolve("dosed"),
            Tables.csv(STATES),
            "--model linear --directed --method calibrated --inputs a");
    Path high = Edgewise.file(folder, "high.csv", "a\n2\n2\n");
    Path low = Edgewise.file(folder, "low.csv", "a\n0\n0\n");
    assertThat(
            Runs.number(Runs.forecast(dosed, "--steps 2 --future " + high).get("2,b"), "mean")
                - Runs.number(Runs.forecast(dosed, "--steps 2 --future " + low).get("2,b"), "mean"))
        .isBetween(0.65, 1.35);
  }
}
