package dev.edgewise.jobs.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.InputException;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Storage;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanningTest {
  private static Plan plan(String yaml) throws IOException {
    return new Plan(Config.parse(yaml, "c.yml", List.of()), new Storage(new Configuration()));
  }

  @Test
  void tenThousandTinyChainsMakeAFewHundredTasksWithTheLongestFirst() throws IOException {
    List<PlannedChain> units =
        plan("{seed: !sweep {range: [2500]}, chains: 2, num_epochs: !sweep [100, 900]}").units();
    List<List<PlannedChain>> tasks = TaskPacking.tasks(units, 2);
    assertThat(tasks).hasSizeBetween(8, 301);
    assertThat(tasks.stream().flatMap(List::stream).map(PlannedChain::key).toList())
        .hasSize(10_000)
        .doesNotHaveDuplicates();
    assertThat(tasks.stream().map(task -> task.stream().mapToDouble(TaskPacking::seconds).sum()))
        .isSortedAccordingTo(Comparator.reverseOrder());
  }

  @Test
  void theWholeRunAddsAnAnalysisThatGrowsWithTheSamples() throws IOException {
    Cluster cluster = new Cluster(Map.of("spark.master", "yarn"), false);
    ResourceEstimate few = ResourceEstimate.of(plan("{chains: 2}"), cluster);
    ResourceEstimate many = ResourceEstimate.of(plan("{chains: 200}"), cluster);
    assertThat(few.wholeSeconds() - few.trainingSeconds())
        .isPositive()
        .isLessThan(many.wholeSeconds() - many.trainingSeconds());
    assertThat(many.trainingSeconds()).isGreaterThan(10 * few.trainingSeconds());
  }

  @Test
  void aLargeRegressionIsSpreadOverTasks() throws IOException {
    assertThat(
            TaskPacking.tasks(
                plan("{methods: [ols], Data: {synthetic_data: {N: 1000, training_set_size: 1400,"
                        + " num_steps: 1}}}")
                    .units(),
                2))
        .hasSizeGreaterThan(10);
  }

  @Test
  void aRunThatCannotFitNamesTheSetting() throws IOException {
    Cluster cluster =
        new Cluster(Map.of("spark.master", "yarn", "spark.executor.memory", "1g"), false);
    assertThat(
            ResourceEstimate.of(plan("Data: {synthetic_data: {N: 3000}}"), cluster)
                .memoryObstacle(cluster))
        .contains("spark.executor.memory=");
    assertThat(
            ResourceEstimate.of(plan("Data: {synthetic_data: {N: 300}}"), cluster)
                .memoryObstacle(cluster))
        .isNull();
  }

  @ParameterizedTest
  @CsvSource({
    "cuda,2,4,gpu2",
    "cuda:1,3,4,gpu3",
    "cuda:1,,2,gpu1",
    "auto,1,2,gpu1",
    "auto,,0,cpu",
    "cpu,0,1,cpu"
  })
  void theGpuThatSparkAssignsWins(String wanted, String assigned, int visible, String chosen) {
    assertThat(Devices.choose(wanted, Stream.ofNullable(assigned).toList(), () -> visible))
        .isEqualTo(chosen);
  }

  @Test
  void aGpuThatIsHeldButUnseenGetsAWarning() {
    assertThat(Devices.warning("auto", List.of("0"), "cpu"))
        .contains("DJL cannot see", "libcudart.so");
    assertThat(Devices.warning("auto", List.of("0"), "gpu0")).isEmpty();
    assertThat(Devices.warning("auto", List.of(), "cpu")).isEmpty();
  }

  @Test
  void aMissingGpuIsAClearError() {
    assertThatThrownBy(() -> Devices.choose("cuda", List.of(), () -> 0))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("finds no GPU");
  }

  @Test
  void theMemoryOfTheAnalysisCounts() throws IOException {
    // Training a block of rows fits in a gigabyte; the summaries of nine million edges do not.
    Cluster cluster =
        new Cluster(Map.of("spark.master", "yarn", "spark.executor.memory", "1g"), false);
    ResourceEstimate estimate =
        ResourceEstimate.of(
            plan("{methods: [ols], Data: {directed: true, synthetic_data: {N: 3000}}}"), cluster);
    assertThat(estimate.heapBytes()).isLessThan(800L << 20);
    assertThat(estimate.memoryObstacle(cluster)).contains("spark.executor.memory=");
  }
}
