package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledIfEnvironmentVariable(
    named = "EDGEWISE_DATA",
    matches = ".+",
    disabledReason = "EDGEWISE_DATA is unset")
class RealDataTest {
  private static final String DATA = System.getenv("EDGEWISE_DATA");

  @TempDir Path run;

  @ParameterizedTest
  @ValueSource(strings = {"gb-grid", "matpower/pglib_opf_case118_ieee.m"})
  void doubleCutsAreFoundThroughNoise(String grid) throws IOException {
    Edgewise.command(
            "run",
            "contingency",
            "--out",
            run,
            "--set",
            "Data.directory=" + DATA + "/" + grid,
            "--set",
            "seed=!sweep {range: [3]}",
            "--set",
            "Power_grid.measurement_noise=1e-5")
        .succeeds();
    assertThat(Edgewise.json(run.resolve("summary.json")).findValuesAsText("outage_exact"))
        .containsExactly("1.0", "1.0", "1.0");
  }

  @Test
  void londonsDegreesBeatAUniformGuessAfterOneEpoch() throws IOException {
    Edgewise.command(
            "run",
            "london",
            "--out",
            run,
            "--set",
            "Data.directory=" + DATA + "/london",
            "--epochs",
            1,
            "--set",
            "write_start=1200")
        .succeeds();
    JsonNode result = Edgewise.result(run, "neural");
    assertThat(result.get("degree_error").asDouble())
        .isLessThan(result.get("uniform_degree_error").asDouble() / 2);
  }

  @Test
  void dream3IsReadAndRankedAboveChance() throws IOException {
    Edgewise.command(
            "infer",
            DATA + "/dream3/yeast1.tsv",
            "--truth",
            DATA + "/dream3/yeast1_gt.txt",
            "--model",
            "linear",
            "--directed",
            "--method",
            "ols",
            "--out",
            run)
        .succeeds();
    assertThat(Edgewise.table(run, "inputs").select("series").distinct().count()).isEqualTo(46);
    assertThat(Edgewise.result(run, "ols").get("auroc").asDouble()).isGreaterThan(0.55);
  }

  @Test
  void theAuthorsSampleIsRead() throws IOException {
    Edgewise.command(
            "run",
            Edgewise.file(
                run,
                "c.yml",
                "{methods: [ols], Data: {load_from_dir: '"
                    + DATA
                    + "/neuralabm/kuramoto_n20.h5'}}"),
            "--out",
            run)
        .succeeds();
    assertThat(run.resolve("summary.json")).content().contains("suggest 0.0200");
    assertThat(Edgewise.table(run, "networks").selectExpr("sum(size(weights))").head().getLong(0))
        .isEqualTo(2 * 54);
    assertThat(Edgewise.table(run, "inputs").count()).isEqualTo(2 * 4);
  }

  @Test
  void theWiringOfAMeasuredOptoelectronicNetworkIsFoundWithoutEquations() throws IOException {
    Path set = Path.of(DATA, "known/opto17");
    Edgewise.command(
            "infer",
            set.resolve("series.csv"),
            "--model",
            "auto",
            "--truth",
            set.resolve("truth.csv"),
            "--chains",
            1,
            "--out",
            run)
        .succeeds();
    JsonNode result = Edgewise.result(run, "calibrated");
    assertThat(result.get("average_precision").asDouble()).isGreaterThan(0.99);
    assertThat(result.get("discoveries").asInt()).isGreaterThan(100);
  }
}
