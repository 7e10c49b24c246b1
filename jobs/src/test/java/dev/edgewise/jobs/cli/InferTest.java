package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.RandomStream;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.run.Job;
import dev.edgewise.jobs.run.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.apache.spark.api.java.JavaSparkContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Element;

class InferTest {
  @TempDir Path folder;

  private Path simulate(String yaml) throws IOException {
    Edgewise.command(
            "simulate", Edgewise.file(folder, "c.yml", yaml), "--out", folder.resolve("data"))
        .succeeds();
    return folder.resolve("data");
  }

  private Edgewise infer(Path series, Object... flags) {
    return Edgewise.command(
        Stream.concat(Stream.of("infer", series, "--out", folder.resolve("run")), Stream.of(flags))
            .toArray());
  }

  private double error(String method) throws IOException {
    return Edgewise.result(folder.resolve("run"), method)
        .get("relative_l1_error")
        .asDouble(Double.NaN);
  }

  @ParameterizedTest
  @ValueSource(strings = {"fused", "autograd"})
  void aSimulatedFileIsRecoveredOnEitherEngine(String engine) throws IOException {
    Path data =
        simulate("Data: {dt: 0.02, synthetic_data: {N: 10, training_set_size: 150, sigma: 1e-4}}");
    infer(
            data.resolve("series.csv"),
            "--frequencies",
            data.resolve("frequencies.csv"),
            "--truth",
            data.resolve("network.csv"),
            "--method",
            "neural",
            "--engine",
            engine,
            "--chains",
            2,
            "--epochs",
            15)
        .succeeds();
    assertThat(error("neural")).isLessThan(0.03);
    JsonNode manifest = Edgewise.json(folder.resolve("run/run.json"));
    assertThat(manifest.get("engine").asText()).isEqualTo(engine);
    assertThat(manifest.get("format_version").asInt()).isEqualTo(2);
    assertThat(manifest.get("inputs")).hasSize(3);
  }

  @Test
  void withNoFlagsTheCalibratedAnswerAndTheFrequenciesAreWritten() throws IOException {
    Path data =
        simulate(
            "Data: {dt: 0.02, synthetic_data: {N: 8, sigma: 1e-4, eigen_frequencies: {shared:"
                + " true}}}");
    assertThat(
            infer(data.resolve("series.csv"), "--truth", data.resolve("network.csv"))
                .succeeds()
                .out())
        .contains("from the method calibrated", "chains done")
        .doesNotContain("cannot be trusted");
    assertThat(error("calibrated")).isLessThan(0.005);
    assertThat(Files.readAllLines(folder.resolve("run/edges.csv")))
        .first()
        .isEqualTo(
            "source,target,estimate,mean,sd,lower,upper,prob_edge,score,found,lag,confidence,link_confidence,spread");
    assertThat(numbers(folder.resolve("run/estimated_frequencies.csv")))
        .containsExactly(numbers(data.resolve("frequencies.csv")), within(0.005));
  }

  private static double[] numbers(Path file) throws IOException {
    return Files.readAllLines(file).stream()
        .skip(1)
        .mapToDouble(line -> Double.parseDouble(line.split(",")[1]))
        .toArray();
  }

  @Test
  void theSourceOfAOneWayEdgeIsItsCauseAndNamesStayText() throws Exception {
    StringBuilder text = new StringBuilder("time,=cause(),<effect>,other\n");
    double effect = 0;
    for (int t = 0; t < 200; t++) {
      text.append(t / 10.0 + "," + t / 5.0 + "," + effect + "," + -t / 7.0 + "\n");
      effect += 0.1 * (0.5 + 0.75 * Math.sin(t / 5.0 - effect));
    }
    infer(
            Edgewise.file(folder, "s.csv", text.toString()),
            "--directed",
            "--method",
            "calibrated",
            "--chains",
            1)
        .succeeds();
    assertThat(Files.readAllLines(folder.resolve("run/edges.csv")))
        .anyMatch(line -> line.matches("'=cause\\(\\),<effect>,0\\.(75|74999).*"));
    var edges =
        DocumentBuilderFactory.newInstance()
            .newDocumentBuilder()
            .parse(folder.resolve("run/network.graphml").toFile())
            .getElementsByTagName("edge");
    assertThat(edges.getLength()).isOne();
    assertThat(((Element) edges.item(0)).getAttribute("target")).isEqualTo("<effect>");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "time,a,b/0,0.1,1/1,0.3,1.1/2,0.6,1.15",
        "time,a,b,c,d,e/0,1,0.2,0.2,2,3/1,1,0.4,0.4,2.3,3.1"
      })
  void degenerateDataGiveAResultWithAWarningAndNoNaN(String rows) throws IOException {
    assertThat(
            infer(
                    Edgewise.file(folder, "s.csv", rows.replace('/', '\n')),
                    "--chains",
                    1,
                    "--epochs",
                    500,
                    "--method",
                    "ols,mala,neural,calibrated")
                .succeeds()
                .out())
        .contains("Warning")
        .doesNotContain("NaN");
    assertThat(Edgewise.json(folder.resolve("run/summary.json")).get("results")).hasSize(4);
    // They have no lag or spread, and are too short for a confidence.
    assertThat(Files.readAllLines(folder.resolve("run/edges.csv")).stream().skip(1))
        .allMatch(line -> line.matches("([^,N]+,){10},,,"));
  }

  @Test
  void linearDynamicsGoThroughAllFourMethods() throws IOException {
    Path data =
        simulate(
            "{model: linear, Data: {dt: 0.05, directed: true, synthetic_data: {N: 6,"
                + " training_set_size: 80, sigma: 1e-3, eigen_frequencies: {shared: true}, network:"
                + " {mean_degree: 2}}}}");
    infer(
            data.resolve("series.csv"),
            "--truth",
            data.resolve("network.csv"),
            "--model",
            "linear",
            "--directed",
            "--chains",
            1,
            "--method",
            "ols,mala,neural,calibrated")
        .succeeds();
    for (String method : List.of("ols", "mala", "neural", "calibrated")) {
      assertThat(error(method)).as(method).isLessThan(0.08);
    }
  }

  @Test
  void measurementNoiseAndATightBoundAreWarnedOf() throws IOException {
    Path data =
        simulate(
            "Data: {dt: 0.02, synthetic_data: {N: 8, training_set_size: 60, num_steps: 10,"
                + " measurement_noise: 3e-3}}");
    assertThat(
            infer(
                    data.resolve("series.csv"),
                    "--frequencies",
                    data.resolve("frequencies.csv"),
                    "--method",
                    "calibrated",
                    "--chains",
                    1,
                    "--max-weight",
                    0.8)
                .succeeds()
                .out())
        .contains("measurement noise", "raise --max-weight");
  }

  @Test
  void badInputIsRefusedBeforeAnythingIsWritten() throws IOException {
    infer(Edgewise.file(folder, "s.csv", "time,a,b\n0,1,2\n1,x,2\n"))
        .isRefused("s.csv, line 3", "\"x\"");
    infer(folder.resolve("none.csv")).isRefused("none.csv", "no such file");
    infer(
            folder.resolve("s.csv"),
            "--method",
            "ols",
            "--integrator",
            "rk4",
            "--set",
            "Data.reconstruct=false")
        .isRefused("not linear in the network");
    infer(folder.resolve("s.csv"), "--chians", 2).isRefused("--chians");
    assertThat(folder.resolve("run")).doesNotExist();
  }

  @Test
  void outagesNamesTheCutLinesOfASimulatedGrid() throws IOException {
    Path data = simulate("Power_grid: {measurement_noise: 1e-5}");
    Edgewise.command(
            "outages",
            data.resolve("series.csv"),
            "--network",
            data.resolve("network.csv"),
            "--frequencies",
            data.resolve("frequencies.csv"),
            "--out",
            folder.resolve("run"))
        .succeeds();
    Function<String, String> ends = line -> line.replaceFirst("^(\\d+,\\d+),.*", "$1");
    List<String> left = Files.readAllLines(data.resolve("truth.csv")).stream().map(ends).toList();
    List<String> verdicts = Files.readAllLines(folder.resolve("run/outages.csv"));
    assertThat(verdicts.get(0)).startsWith("source,target,prob_failed,p_value,relative_change");
    assertThat(verdicts.subList(1, 3))
        .allMatch(line -> line.contains(",failed,") && !left.contains(ends.apply(line)));
    assertThat(verdicts.subList(3, verdicts.size()))
        .hasSize(761)
        .noneMatch(line -> line.contains(",failed,"));
  }

  @Test
  void harrisWilsonSeriesGiveDegreesBetterThanAUniformGuess() throws IOException {
    Path data =
        simulate(
            "{model: harris-wilson, Data: {synthetic_data: {N_origin: 40, N_destination: 6,"
                + " num_steps: 1000, sigma: 0.01}}}");
    assertThat(
            infer(
                    data.resolve("series.csv"),
                    "--model",
                    "harris-wilson",
                    "--origins",
                    data.resolve("origins.csv"),
                    "--truth",
                    data.resolve("network.csv"),
                    "--chains",
                    1)
                .succeeds()
                .out())
        .contains("weighted degrees");
    JsonNode result = Edgewise.result(folder.resolve("run"), "neural");
    assertThat(result.get("degree_error").asDouble())
        .isLessThan(result.get("uniform_degree_error").asDouble() / 3);
  }

  @ParameterizedTest
  @CsvSource({"lotka-volterra,growth", "sis,recovery", "michaelis-menten,decay"})
  void aModelWithRatesGoesFromSimulationToReport(String model, String rate) throws IOException {
    Path data =
        simulate(
            "{model: "
                + model
                + ", Data: {dt: 0.05, directed: true, synthetic_data: {N: 6, sigma: 1e-4, network:"
                + " {mean_degree: 2}}}}");
    infer(
            data.resolve("series.csv"),
            "--truth",
            data.resolve("network.csv"),
            "--model",
            model,
            "--directed",
            "--chains",
            1,
            "--method",
            "calibrated")
        .succeeds();
    assertThat(error("calibrated")).isLessThan(0.01);
    assertThat(folder.resolve("run/node_parameters.csv")).content().startsWith("node," + rate);
    RandomStream drawn = new RandomStream(0, "frequencies");
    assertThat(numbers(folder.resolve("run/node_parameters.csv")))
        .containsExactly(
            DoubleStream.generate(() -> drawn.uniform(1, 3)).limit(6).toArray(), within(0.02));
    assertThat(folder.resolve("run/report.html")).content().contains("\"forecasts\":[{");
  }

  @ParameterizedTest
  @CsvSource({
    "lotka-volterra,-1,at least 0",
    "sis,1.5,from 0 to 1",
    "michaelis-menten,-2,at least 0"
  })
  void aStateOutsideTheRangeIsRefusedWithItsLine(String model, String state, String range)
      throws IOException {
    infer(
            Edgewise.file(folder, "s.csv", "time,a,b\n0,0.1,0.2\n1,0.3," + state + "\n2,0.5,0.6\n"),
            "--model",
            model)
        .isRefused("s.csv, line 3", "node b is " + state, range);
  }

  @Test
  void aRunThatBeganWithoutAReconstructionIsContinuedWithoutOne() throws IOException {
    Path series = Edgewise.file(folder, "s.csv", Tables.csv(Tables.autoregression(100, 0)));
    Config first =
        Config.forSeries(
            List.of(series.toString()),
            List.of(
                Config.Assignment.text("model", "linear", "--model"),
                Config.Assignment.text("methods", "ols", "--method")),
            List.of());
    new Job(
            new Cluster(JavaSparkContext.fromSparkContext(Edgewise.spark().sparkContext())),
            Progress.SILENT,
            false,
            directory -> {})
        .run(first, folder.resolve("run").toString());
    assertThat(infer(series, "--model", "linear", "--method", "ols").succeeds().out())
        .contains("All chains are stored already")
        .doesNotContain("Euler step");
  }
}
