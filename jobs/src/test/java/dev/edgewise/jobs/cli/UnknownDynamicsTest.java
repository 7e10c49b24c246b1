package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.data.Series;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiConsumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnknownDynamicsTest {
  @TempDir Path folder;

  private final Random random = new Random(0);

  private JsonNode infer(String csv, Object... flags) throws IOException {
    Edgewise.command(
            Stream.concat(
                    Stream.of(
                        "infer",
                        Edgewise.file(folder, "s.csv", csv),
                        "--model",
                        "auto",
                        "--out",
                        folder.resolve("run"),
                        "--overwrite",
                        "--chains",
                        1),
                    Stream.of(flags))
                .toArray())
        .succeeds();
    return Edgewise.result(folder.resolve("run"), "calibrated");
  }

  private List<String> found() throws IOException {
    return Tables.found(folder.resolve("run"));
  }

  private String[] edge(String ends) throws IOException {
    return Files.readAllLines(folder.resolve("run/edges.csv")).stream()
        .filter(line -> line.startsWith(ends + ","))
        .findFirst()
        .orElseThrow()
        .split(",", -1);
  }

  /** Rows of white noise, to each of which a rule adds what the rows so far give. */
  private double[][] noise(int rows, int nodes, BiConsumer<double[][], Integer> rule) {
    double[][] states =
        Stream.generate(() -> DoubleStream.generate(random::nextGaussian).limit(nodes).toArray())
            .limit(rows)
            .toArray(double[][]::new);
    IntStream.range(3, rows).forEach(t -> rule.accept(states, t));
    return states;
  }

  @Test
  void eachEdgeHasItsSignSizeAndLagInAnyUnits() throws IOException {
    double[][] states =
        noise(
            1000,
            5,
            (x, t) -> {
              x[t][1] -= 0.75 * x[t - 3][0];
              x[t][2] += 0.5 * x[t - 1][0] * x[t - 1][0];
              x[t][3] += 0.5 * x[t - 1][4] * x[t - 1][3];
            });
    JsonNode result =
        infer(Tables.csv(Series.mapped(states, (i, x) -> 7 + x * Math.pow(1e3, i - 2))));
    assertThat(result.get("verdict").asText()).as(result.toString()).isEqualTo("trusted");
    assertThat(found()).containsExactlyInAnyOrder("a,b", "a,c", "e,d");
    // In standard units, the effect of a single straight source is its correlation with the target.
    double correlation =
        new PearsonsCorrelation()
            .correlation(
                IntStream.range(3, 1000).mapToDouble(t -> states[t - 3][0]).toArray(),
                IntStream.range(3, 1000).mapToDouble(t -> states[t][1]).toArray());
    assertThat(Double.parseDouble(edge("a,b")[2]))
        .isNegative()
        .isCloseTo(correlation, within(0.02));
    assertThat(List.of(edge("a,b")[10], edge("a,c")[10])).containsExactly("3", "1");
    assertThat(Files.readAllLines(folder.resolve("run/edges.csv"))).hasSize(1 + 5 * 4);
    assertThat(folder.resolve("run/report.html")).content().contains("\"effects\":[{\"source\":0");
  }

  @Test
  void gapsOutliersAndLevelsOfManyShortSeriesDoNoHarm() throws IOException {
    double[][] states = Tables.autoregression(1500, 1);
    for (int t = 0; t < states.length; t++) {
      for (int i = 0; i < 5; i++) {
        states[t][i] +=
            random.nextDouble() < 0.05
                ? Double.NaN
                : 8 * Math.sin(7 * (t / 30) * (i + 1)) + (random.nextDouble() < 0.003 ? 40 : 0);
      }
    }
    assertThat(infer(Tables.csv(states, 30, t -> t)).get("assumptions").toString())
        .contains("differs between series", "bridged", "outliers");
    assertThat(found()).containsExactlyInAnyOrderElementsOf(Tables.EDGES.keySet());
  }

  @Test
  void onlyAllowedEdgesAreLookedAtAndTheyMayBeUndirected() throws IOException {
    Path allowed = Edgewise.file(folder, "allowed.csv", "source,target\na,b\nc,e\n");
    infer(
        Tables.csv(Tables.autoregression(600, 0)),
        "--allowed-edges",
        allowed,
        "--set",
        "Data.directed=false");
    assertThat(found()).containsExactly("a,b");
    assertThat(Files.readAllLines(folder.resolve("run/edges.csv"))).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "linear"})
  void aHiddenCommonDriverIsNamedAndNothingIsClaimed(String model) throws IOException {
    double[] driver = {0};
    String csv =
        Tables.csv(
            noise(
                800,
                6,
                (x, t) -> {
                  driver[0] = 0.7 * driver[0] + 1.5 * random.nextGaussian();
                  Arrays.setAll(x[t], i -> x[t][i] + driver[0]);
                }));
    assertThat(
            infer(
                    csv,
                    "--set",
                    "model=" + model,
                    "--directed",
                    "--method",
                    "calibrated",
                    "--drivers",
                    0)
                .get("reasons")
                .toString())
        .contains("hidden common driver");
    assertThat(found()).isEmpty();
  }

  @Test
  void uncoupledRhythmsThatPredictEachOtherAreExposedByTheirSurrogates() throws IOException {
    double[][] states =
        noise(
            1500,
            4,
            (x, t) -> Arrays.setAll(x[t], i -> Math.sin((0.3 + 1e-4 * i) * t + i) + 0.1 * x[t][i]));
    JsonNode result =
        infer(
            Tables.csv(Arrays.copyOfRange(states, 3, states.length)),
            "--period",
            "none",
            "--drivers",
            0);
    assertThat(result.get("reasons").toString())
        .contains("shifted in time, so that it can have no effect");
    assertThat(result.get("chance_discoveries").asDouble()).isGreaterThan(2);
    assertThat(found()).isEmpty();
  }

  @Test
  void anEffectWithinOneStepAsksForSameTimeAndThenHasLagZeroButNoDirection() throws IOException {
    String csv = Tables.csv(noise(600, 5, (x, t) -> x[t][1] += 0.8 * x[t][0]));
    assertThat(infer(csv, "--no-same-time").get("reasons").toString())
        .contains("a and b", "--same-time");
    assertThat(infer(csv).get("reasons").toString()).contains("cannot tell cause from effect");
    assertThat(edge("a,b")[10]).isEqualTo("0");
    assertThat(found()).isEmpty();
  }

  @Test
  void theDefaultModelOnOtherDataSuggestsThisOne() throws IOException {
    assertThat(
            infer(
                    Tables.csv(Tables.autoregression(300, 0)),
                    "--set",
                    "model=kuramoto",
                    "--method",
                    "calibrated")
                .get("reasons")
                .toString())
        .contains("try --model auto");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --model auto --method neural | needs equations
          --model auto --method ols | needs equations
          --model auto --method mala | needs equations
          --model auto --method bounded_ls | needs equations
          --model auto --lags 0 | whole number from 1
          --model auto --max-weight 2 | has none
          --lags 2 | is for --model auto
          --same-time | is for --model auto
          """)
  void whatCannotApplyIsRefusedBeforeAnyWork(String flags, String words) throws IOException {
    Edgewise.command(
            Stream.concat(
                    Stream.of("infer", "s.csv", "--out", folder.resolve("run")),
                    Stream.of(flags.split(" ")))
                .toArray())
        .isRefused(words);
  }

  @Test
  void anUndirectedEdgeHasTheLagOfItsStrongerDirection() throws IOException {
    infer(
        Tables.csv(noise(400, 3, (x, t) -> x[t][0] += x[t - 2][2])),
        "--set",
        "Data.directed=false");
    assertThat(edge("a,c")[10]).isEqualTo("2");
  }

  @Test
  void aNodeThatIsRecordedInEveryOtherRowIsNamed() throws IOException {
    assertThat(
            infer(
                    Tables.csv(
                        noise(
                            400,
                            3,
                            (x, t) -> x[t][1] = t % 2 == 0 ? Double.NaN : x[t - 1][0] + x[t][1])))
                .get("reasons")
                .toString())
        .contains("cannot be learnt: b");
  }
}
