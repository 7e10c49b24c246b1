package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.data.Series;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VerdictTest {
  @TempDir Path folder;

  private final double[][] clean = Tables.autoregression(900, 0);
  private String printed;

  private JsonNode infer(String csv, Object... flags) throws IOException {
    printed =
        Edgewise.command(
                Stream.concat(
                        Stream.of(
                            "infer",
                            Edgewise.file(folder, "s.csv", csv),
                            "--out",
                            folder.resolve("run"),
                            "--chains",
                            2),
                        Stream.of(flags))
                    .toArray())
            .succeeds()
            .out();
    JsonNode results = Edgewise.json(folder.resolve("run/summary.json")).get("results");
    return results.get(results.size() - 1);
  }

  private JsonNode linear(String csv) throws IOException {
    return infer(csv, "--model", "linear", "--directed", "--method", "calibrated");
  }

  private void assertRight(JsonNode result, String... assumed) throws IOException {
    assertThat(result.get("verdict").asText()).as(printed).isEqualTo("trusted");
    assertThat(Tables.found(folder.resolve("run")))
        .containsExactlyInAnyOrderElementsOf(Tables.EDGES.keySet());
    assertThat(result.get("assumptions").toString()).contains(assumed);
  }

  private void assertUnclaimed(JsonNode result, String reason) throws IOException {
    assertThat(result.get("verdict").asText()).as(printed).isNotEqualTo("trusted");
    assertThat(result.get("reasons").toString()).contains(reason);
    assertThat(Tables.found(folder.resolve("run"))).isEmpty();
    assertThat(printed).doesNotContain("false discovery rate");
  }

  private double[][] changed(DoubleBinaryOperator addition) {
    return IntStream.range(0, clean.length)
        .mapToObj(
            t ->
                IntStream.range(0, 5)
                    .mapToDouble(i -> clean[t][i] + addition.applyAsDouble(t, i))
                    .toArray())
        .toArray(double[][]::new);
  }

  @Test
  void cleanDataInAnyUnitsAreTrustedWithNoWarningFromAnyMethod() throws IOException {
    assertRight(
        infer(
            Tables.csv(Series.mapped(clean, (i, x) -> x * Math.pow(1e3, i - 2))),
            "--model",
            "linear",
            "--directed"),
        "single Euler step");
    assertThat(Edgewise.json(folder.resolve("run/summary.json")).get("warnings")).isEmpty();
    assertThat(printed)
        .contains("Verdict of calibrated. Trusted", "4 edges at a 5% false discovery rate");
    assertThat(Edgewise.result(folder.resolve("run"), "neural").get("verdict").asText())
        .isEqualTo("ranking_only");
    for (String method : List.of("neural", "calibrated")) {
      assertThat(
              Edgewise.table(folder.resolve("run"), "edges")
                  .where("method = '" + method + "' and source != target")
                  .orderBy(functions.desc("score"))
                  .takeAsList(4))
          .map(row -> row.getAs("source") + "," + row.getAs("target"))
          .containsExactlyInAnyOrderElementsOf(Tables.EDGES.keySet());
    }
  }

  @Test
  void aDriftIsNamedAndTakenOut() throws IOException {
    assertRight(linear(Tables.csv(changed((t, i) -> 0.01 * t * (i - 1.5)))), "drifts");
  }

  @Test
  void levelsThatDifferBetweenSeriesAreNamedAndTakenOut() throws IOException {
    assertRight(
        linear(
            Tables.csv(
                changed((t, i) -> 6 * Math.sin(7 * Math.floor(t / 50) * (i + 1))), 50, t -> t)),
        "differs between series");
  }

  @Test
  void aWildCellAndARowOfCodesAreNamed() throws IOException {
    assertRight(
        linear(
            Tables.csv(
                changed((t, i) -> t == 500 || t == 501 ? -99_999 : t == 300 && i == 1 ? 15 : 0))),
        "node b at line 302 (time 300.0)",
        "the whole row at line 502",
        "the whole row at line 503");
  }

  @Test
  void lostRowsAndCellsAreBridged() throws IOException {
    List<String> lines =
        Tables.csv(changed((t, i) -> (7 * t + i) % 11 == 0 ? Double.NaN : 0)).lines().toList();
    assertRight(
        linear(
            IntStream.range(0, lines.size())
                .filter(n -> n % 9 != 5)
                .mapToObj(lines::get)
                .collect(Collectors.joining("\n"))),
        "bridged",
        "single Euler step");
  }

  @Test
  void aNodeAgainInOtherUnitsIsNamed() throws IOException {
    clean[9][0] = Double.NaN;
    assertUnclaimed(
        linear(
            Tables.csv(
                Arrays.stream(clean)
                    .map(
                        row ->
                            DoubleStream.concat(
                                    Arrays.stream(row), DoubleStream.of(32 + 1.8 * row[0]))
                                .toArray())
                    .toArray(double[][]::new))),
        "a and f");
  }

  @Test
  void sparseCountsAreNotTrusted() throws IOException {
    assertUnclaimed(
        linear(Tables.csv(Series.mapped(clean, (i, x) -> Math.max(0, Math.floor(x - 1))))),
        "oisson");
  }

  @Test
  void shuffledRowsShowNothingToTheModel() throws IOException {
    Collections.shuffle(Arrays.asList(clean), new Random(0));
    // Linked nodes are still correlated, which the confidence of their links may rest on.
    assertUnclaimed(linear(Tables.csv(clean)), "edge is stronger than chance");
    assertThat(Edgewise.table(folder.resolve("run"), "edges").where("confidence >= 0.8").count())
        .isZero();
  }

  @Test
  void aChangeHalfWayIsAllowedForOrElseNotTrusted() throws IOException {
    String csv =
        Tables.csv(changed((t, i) -> t >= 450 && i % 2 == 1 ? 2 * clean[(int) t][(int) i] : 0));
    assertRight(linear(csv), "The wiring changes");
    assertUnclaimed(
        infer(
            csv,
            "--model",
            "linear",
            "--directed",
            "--method",
            "calibrated",
            "--breaks",
            "none",
            "--overwrite"),
        "a to d, near line 4");
  }

  @Test
  void aDirectedNetworkFittedAsUndirectedIsNotTrusted() throws IOException {
    assertUnclaimed(
        infer(Tables.csv(clean), "--model", "linear", "--method", "calibrated"), "--directed");
  }

  @Test
  void simulatedSignalsNeedTheirFlagAndThenGiveTheNetwork() throws IOException {
    Path data = folder.resolve("data");
    Edgewise.command(
            "simulate",
            Edgewise.file(
                folder,
                "c.yml",
                """
                Data:
                  dt: 0.01
                  synthetic_data:
                    {N: 6, training_set_size: 3, num_steps: 2000, sigma: 2e-3, integrator: rk4, signals: true,
                     missing: 0.02, network: {mean_degree: 2},
                     eigen_frequencies: {shared: true, parameters: {lower: 20, upper: 30}}}
                """),
            "--out",
            data)
        .succeeds();
    String csv = Files.readString(data.resolve("series.csv"));
    assertUnclaimed(infer(csv, "--method", "ols"), "--signals");
    JsonNode result =
        infer(
            csv,
            "--signals",
            "--method",
            "calibrated",
            "--truth",
            data.resolve("network.csv"),
            "--overwrite");
    assertThat(result.get("verdict").asText()).as(printed).isEqualTo("trusted");
    assertThat(result.get("relative_l1_error").asDouble()).isLessThan(0.03);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --model linear --coupling learn | for the model kuramoto
          --model linear --signals | oscillators
          --band 1,2 | needs --signals
          --signals --band 2,1 | LOW,HIGH
          --signals --band 7,9 | --band must lie there
          --baseline trend --frequencies f.csv | Leave out --frequencies
          --baseline level | shared, series, trend
          """)
  void flagsThatCannotApplyAreRefused(String flags, String words) throws IOException {
    Edgewise.command(
            Stream.concat(
                    Stream.of(
                        "infer",
                        Edgewise.file(folder, "s.csv", Tables.csv(clean)),
                        "--out",
                        folder.resolve("run")),
                    Stream.of(flags.split(" ")))
                .toArray())
        .isRefused(words);
  }
}
