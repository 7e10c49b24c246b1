package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.run.Plan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What acts on a recording besides its network, on eight nodes of which a drives b, b drives c and
 * d drives e.
 */
class SurroundingsTest {
  private static final List<String> EDGES = List.of("a,b", "b,c", "d,e");
  private static final int NODES = 8;

  @TempDir Path folder;
  private final RandomStream random = new RandomStream(5, "surroundings");

  /** The edge from a to b has some delay. The push is by row and node. */
  private double[][] states(int rows, double memory, int delay, Network.Entries push) {
    double[][] x = new double[rows][NODES];
    for (int t = delay; t < rows; t++) {
      for (int i = 0; i < NODES; i++) {
        double input =
            i == 1
                ? 0.4 * x[t - delay][0]
                : i == 2 ? -0.3 * x[t - 1][1] : i == 4 ? 0.35 * x[t - 1][3] : 0;
        x[t][i] = memory * x[t - 1][i] + input + push.get(t, i) + random.gaussian();
      }
    }
    return x;
  }

  private Path infer(double[][] states, IntFunction<String> dose, Object... flags)
      throws IOException {
    Path series =
        Edgewise.file(
            folder,
            "s.csv",
            "time,a,b,c,d,e,f,g,h"
                + (dose == null ? "" : ",dose")
                + "\n"
                + IntStream.range(0, states.length)
                    .mapToObj(
                        t ->
                            t
                                + Arrays.stream(states[t])
                                    .mapToObj(x -> "," + (float) x)
                                    .collect(Collectors.joining())
                                + (dose == null ? "" : "," + dose.apply(t))
                                + "\n")
                    .collect(Collectors.joining()));
    Path run = folder.resolve("run");
    Edgewise.command(
            Stream.concat(
                    Stream.of(
                        "infer", series, "--out", run, "--overwrite", "--directed", "--chains", 2),
                    Stream.of(flags))
                .toArray())
        .succeeds();
    return run;
  }

  private static String said(Path run) throws IOException {
    JsonNode result = Edgewise.result(run, "calibrated");
    return result.get("verdict").asText() + result.get("reasons") + result.get("assumptions");
  }

  /** The numbers of the row of a CSV file that begins in some way. */
  private static double[] row(Path file, String start, int count) throws IOException {
    String line =
        Files.readAllLines(file).stream()
            .filter(each -> each.startsWith(start + ","))
            .findFirst()
            .orElseThrow();
    return Stream.of(line.substring(start.length() + 1).split(",", -1))
        .limit(count)
        .mapToDouble(Double::parseDouble)
        .toArray();
  }

  @Test
  void aCleanRecordingIsGivenNothingAndItsEffectsComeByLag() throws IOException {
    double[][] states = states(1000, 0.5, 1, (t, i) -> 0);
    Path run = infer(states, null, "--model", "auto");
    assertThat(said(run))
        .startsWith("trusted")
        .doesNotContain("cycle", "driver", "sensor", "Delays", "changes over time");
    assertThat(Tables.found(run)).containsExactlyInAnyOrderElementsOf(EDGES);
    assertThat(row(run.resolve("effects.csv"), "f,f,1", 1)[0]).isCloseTo(0.5, within(0.1));
    assertThat(row(run.resolve("effects.csv"), "b,c,1", 3)[2]).isNegative();
    assertThat(run.resolve("drivers.csv")).doesNotExist();
  }

  @Test
  void anEdgeFindsItsOwnDelayUnlessTheLagsArePinned() throws IOException {
    double[][] states = states(1000, 0.5, 24, (t, i) -> 0);
    Path run = infer(states, null, "--model", "auto");
    assertThat(Tables.found(run)).containsExactlyInAnyOrderElementsOf(EDGES);
    assertThat(Files.readAllLines(run.resolve("edges.csv")))
        .anyMatch(line -> line.matches("a,b,.*,true,24,.*"));
    assertThat(Tables.found(infer(states, null, "--model", "auto", "--lags", 3)))
        .doesNotContain("a,b");
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "linear"})
  void aCycleIsNamedAndMakesNoEdges(String model) throws IOException {
    Path run =
        infer(
            states(1000, 0.5, 1, (t, i) -> 1.5 * Math.sin(2 * Math.PI * t / 24 + i)),
            null,
            "--model",
            model,
            "--method",
            "calibrated");
    assertThat(said(run)).startsWith("trusted").contains("A cycle of 24 rows");
    assertThat(Tables.found(run)).containsExactlyInAnyOrderElementsOf(EDGES);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "linear"})
  void aHiddenDriverIsDrawnWithTheNetwork(String model) throws IOException {
    double[] driver = new double[800];
    for (int t = 1; t < driver.length; t++) {
      driver[t] = 0.9 * driver[t - 1] + random.gaussian();
    }
    Path run =
        infer(
            states(driver.length, 0.4, 1, (t, i) -> i == 7 ? 0 : (0.6 + 0.1 * i) * driver[t]),
            null,
            "--model",
            model,
            "--method",
            "calibrated");
    assertThat(said(run)).startsWith("trusted").contains("A hidden common driver acts");
    assertThat(Tables.found(run)).containsExactlyInAnyOrderElementsOf(EDGES);
    List<String> lines = Files.readAllLines(run.resolve("drivers.csv"));
    assertThat(lines.get(0)).isEqualTo("series,time,driver,mean,lower,upper");
    double[] path =
        lines.stream()
            .skip(1)
            .mapToDouble(line -> Double.parseDouble(line.split(",", -1)[3]))
            .toArray();
    assertThat(Math.abs(new PearsonsCorrelation().correlation(path, driver))).isGreaterThan(0.9);
    Map<String, Double> loadings =
        Files.readAllLines(run.resolve("node_parameters.csv")).stream()
            .skip(1)
            .collect(
                Collectors.toMap(
                    line -> line.substring(0, 1),
                    line ->
                        Math.abs(Double.parseDouble(line.substring(line.lastIndexOf(',') + 1)))));
    assertThat(loadings.get("g")).isCloseTo(1.2, within(0.25));
    assertThat(loadings.get("h")).isLessThan(0.2);
  }

  @Test
  void sensorNoiseIsFilteredOut() throws IOException {
    Path run =
        infer(
            Series.mapped(states(3000, 0.8, 1, (t, i) -> 0), (i, x) -> x + 1.5 * random.gaussian()),
            null,
            "--model",
            "auto");
    assertThat(said(run)).startsWith("trusted").contains("sensor noise");
    assertThat(Tables.found(run)).containsExactlyInAnyOrderElementsOf(EDGES);
  }

  @Test
  void noiseThatSwellsForAllNodesIsWeighted() throws IOException {
    List<String> found = new ArrayList<>();
    for (int recording = 0; recording < 8; recording++) {
      Path run =
          infer(
              states(1500, 0.3, 1, (t, i) -> t / 100 % 3 == 0 ? 5 * random.gaussian() : 0),
              null,
              "--model",
              "auto",
              "--set",
              "Calibrated.brief=true");
      assertThat(said(run)).startsWith("trusted").contains("noise changes over time");
      assertThat(Tables.found(run)).containsAll(EDGES);
      found.addAll(Tables.found(run));
    }
    assertThat(found.stream().filter(edge -> !EDGES.contains(edge)).count())
        .isLessThanOrEqualTo(found.size() / 10);
  }

  @Test
  void aSmoothedChannelAndAnUnrecordedNodeAreNamed() throws IOException {
    double[][] states = states(3000, 0.5, 1, (t, i) -> 0);
    double[][] smoothed = Arrays.stream(states).map(double[]::clone).toArray(double[][]::new);
    for (int t = 4; t < states.length; t++) {
      smoothed[t][5] =
          Arrays.stream(states, t - 4, t + 1).mapToDouble(row -> row[5]).average().orElseThrow();
    }
    assertThat(said(infer(smoothed, null, "--model", "auto")))
        .startsWith("ranking_only")
        .contains("smoothing or filtering would make them: f.");
    double[] hidden = DoubleStream.generate(random::gaussian).limit(3000).toArray();
    assertThat(
            said(
                infer(
                    states(3000, 0.5, 1, (t, i) -> i > 5 ? 0.45 * hidden[t] : 0),
                    null,
                    "--model",
                    "auto")))
        .startsWith("ranking_only")
        .contains("g and h move together", "not recorded");
  }

  @ParameterizedTest
  @CsvSource({"auto, calibrated", "linear, 'neural,calibrated'"})
  void anInputOfTextIsASourceForEachLevelButTheFirst(String model, String methods)
      throws IOException {
    IntFunction<String> dose = t -> List.of("control", "high", "low").get(t / 37 * 5 % 7 % 3);
    double[][] states =
        states(1200, 0.5, 1, (t, i) -> i == 5 && dose.apply(t - 1).equals("high") ? -1.5 : 0);
    Path run =
        infer(
            states, dose, "--model", model, "--method", methods, "--inputs", "dose", "--epochs", 5);
    assertThat(Tables.found(run)).containsExactlyInAnyOrder("a,b", "b,c", "d,e", "dose=high,f");
    assertThat(Edgewise.table(run, "edges").where("target like 'dose%'").count()).isZero();
    if (model.equals("linear")) {
      assertThat(
              Edgewise.table(run, "edges")
                  .where("source = 'dose=high' and target = 'f'")
                  .select("estimate")
                  .collectAsList())
          .hasSize(2)
          .allSatisfy(row -> assertThat(row.getDouble(0)).isCloseTo(-1.5, within(0.4)));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--inputs=weather, no column weather",
    "--period=1, at least 2 rows",
    "--drivers=7, at least 9 nodes"
  })
  void aFlagThatCannotBeMetIsRefused(String flag, String message) throws IOException {
    infer(states(100, 0.5, 1, (t, i) -> 0), null, "--model", "auto");
    Edgewise.command(
            "infer",
            folder.resolve("s.csv"),
            "--model",
            "auto",
            flag,
            "--out",
            folder.resolve("other"))
        .isRefused(message);
  }

  @Test
  void anEffectThatALaterLagUndoesKeepsOneSign() throws IOException {
    double[][] states = states(1000, 0.5, 1, (t, i) -> 0);
    for (int t = 2; t < states.length; t++) {
      states[t][6] += 0.8 * (states[t - 1][5] - states[t - 2][5]);
    }
    assertThat(row(infer(states, null, "--model", "auto").resolve("edges.csv"), "f,g", 5)[3])
        .isGreaterThan(0.3);
  }

  @Test
  void ratingsAreNeitherCountsNorOutliers() throws IOException {
    double[][] ratings =
        Series.mapped(
            states(600, 0.5, 1, (t, i) -> 0),
            (i, x) -> random.uniform() < 0.03 ? 100 : Math.max(0, Math.rint(3 * x)));
    assertThat(said(infer(ratings, null, "--model", "auto")))
        .doesNotContain("small counts", "outliers");
  }

  @Test
  void lagsThatAreGivenAreKeptWhereSeriesAreTooShortForASearch() throws IOException {
    Path series =
        Edgewise.file(
            folder, "trials.csv", Tables.csv(states(1200, 0.5, 8, (t, i) -> 0), 40, t -> t));
    Edgewise.command(
            "infer",
            series,
            "--model",
            "auto",
            "--lags",
            10,
            "--chains",
            2,
            "--out",
            folder.resolve("run"))
        .succeeds();
    assertThat(Files.readAllLines(folder.resolve("run/edges.csv")))
        .anyMatch(line -> line.matches("a,b,.*,true,8.*"));
  }

  @Test
  void filesOfOneNameKeepTheirOwnInputsAndShareTheirLevels() throws IOException {
    List<String> levels = List.of("control", "drug");
    for (String level : levels) {
      Edgewise.file(
          folder.resolve(level),
          "data.csv",
          "time,a,b,arm\n0,1,2,@\n1,3,1,@\n2,2,5,@\n".replace("@", level));
    }
    Dataset data =
        Plan.data(
            Config.forSeries(
                    levels.stream()
                        .map(level -> folder.resolve(level + "/data.csv").toString())
                        .toList(),
                    List.of(
                        Config.Assignment.text("model", "linear", ""),
                        Config.Assignment.text("Data.inputs", "arm", "")),
                    Config.SERIES_DEFAULTS)
                .points()
                .get(0),
            new Storage(new Configuration()),
            note -> {});
    assertThat(data.targets()).extracting(Node::name).containsExactly("a", "b", "arm=drug");
    assertThat(data.column(2)).containsExactly(0, 0, 0, 1, 1, 1);
  }

  @Test
  void aDeadChannelDoesNotSpoilADriver() throws IOException {
    double[][] states = Series.mapped(states(400, 0.5, 1, (t, i) -> 0), (i, x) -> i == 7 ? 0 : x);
    Path run = infer(states, null, "--model", "linear", "--method", "calibrated", "--drivers", 1);
    assertThat(row(run.resolve("edges.csv"), "a,b", 1)[0]).isCloseTo(0.4, within(0.15));
  }
}
