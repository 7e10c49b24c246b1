package dev.edgewise.jobs.report;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.jobs.config.Config;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReportTest {
  @ParameterizedTest
  @CsvSource({
    "study/mice.csv, mice.csv",
    "study/mice/series.csv, mice/series.csv",
    "../series.csv, ../series.csv",
    "file:/tmp/edgewise-1/.inputs/series.parquet, series.parquet"
  })
  void aNameThatSaysNothingKeepsItsFolderUnlessThatIsHidden(String given, String shown) {
    assertThat(Report.files(Config.forSeries(given, List.of()))).containsExactly(shown);
  }
}
