package dev.edgewise.jobs.read.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.jobs.cli.Edgewise;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each table holds the same readings as a clean one. */
class TableShapesTest {
  private static final int ROWS = 60;
  private static final List<String> NODES = List.of("a", "b", "c", "d");

  @TempDir Path folder;

  private static double value(int row, int node) {
    return Math.round(
                1000
                    * new Random(31L * row + 977L * node * node + node)
                        .doubles()
                        .skip(3)
                        .findFirst()
                        .orElseThrow())
            / 100.0
        + 0.005;
  }

  private static String rows(IntFunction<String> row) {
    return IntStream.range(0, ROWS).mapToObj(row).collect(Collectors.joining("\n", "", "\n"));
  }

  private static String cells(int row, String between) {
    return IntStream.range(0, NODES.size())
        .mapToObj(i -> String.format(Locale.ROOT, "%.3f", value(row, i)))
        .collect(Collectors.joining(between));
  }

  private static String day(int row) {
    return LocalDate.of(2022, 1, 1).plusDays(row).toString();
  }

  private Reading read(String text, String... settings) throws IOException {
    return Reading.series(
        Edgewise.file(folder, "s.csv", text), ArrayUtils.add(settings, "model=linear"));
  }

  private static void assertWhole(Reading reading) {
    assertThat(reading.lengths()).containsExactly(ROWS);
    assertThat(reading.names()).hasSameSizeAs(NODES);
    for (int i = 0; i < NODES.size(); i++) {
      int node = i;
      assertThat(reading.data().column(i))
          .containsExactly(
              IntStream.range(0, ROWS).mapToDouble(t -> value(t, node)).toArray(), within(1e-9));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Place:,Field 1\nEasting:,412300,Northing:,5511200,zone B\nHeight:,210 m\n\nDaily means\n",
        "Lat,52.1,Lon,4.3,WGS84\n",
        "Date,2024-03-01,Time,12:30,UTC\n",
        "Made by,the logger,in,field,one\n\n"
      })
  void theHeaderIsTheRowOfNamesOnTheReadings(String preamble) throws IOException {
    Reading reading = read(preamble + "Päivä,a,b,c,d\n" + rows(t -> day(t) + "," + cells(t, ",")));
    assertThat(reading.names()).isEqualTo(NODES);
    assertWhole(reading);
  }

  @Test
  void theTimeIsToldByItsCells() throws IOException {
    assertWhole(read("a,b,c,d,fecha_lectura\n" + rows(t -> cells(t, ",") + "," + day(t))));
    Reading counted = read("aika,a,b,c,d\n" + rows(t -> t / 4.0 + "," + cells(t, ",")));
    assertWhole(counted);
    assertThat(counted.data().series().get(0).step(0)).isEqualTo(0.25);
  }

  @Test
  void fourColumnsOfBareNumbersAreFourNodes() throws IOException {
    for (String first : List.of("0.2 0.6 1.5 0.8", "1.1 0.9 0.4 0.7")) {
      assertThat(
              read("# Four probes\n" + first + "\n" + rows(t -> cells(t, " ")), "Data.dt=1")
                  .names())
          .hasSize(4);
    }
  }

  @Test
  void sensorsThatArePolledInTurnShareARow() throws IOException {
    Reading reading =
        read(
            "time,node,level\n"
                + rows(
                    t ->
                        IntStream.range(0, NODES.size())
                            .mapToObj(
                                i ->
                                    60 * t
                                        + 2 * i
                                        + t * i % 2
                                        + ","
                                        + NODES.get(i)
                                        + ","
                                        + value(t, i))
                            .collect(Collectors.joining("\n"))));
    assertWhole(reading);
    assertThat(reading.notes()).anyMatch(note -> note.contains("read in turn"));
  }

  @Test
  void aNodeWithOneReadingIsSkipped() throws IOException {
    Reading reading =
        read("time,a,b,c,d,rare\n" + rows(t -> t + "," + cells(t, ",") + (t == 7 ? ",1.5" : ",")));
    assertWhole(reading);
    assertThat(reading.notes()).anyMatch(note -> note.endsWith("read only once: rare"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\nAnnual means\n\ntime,a,b,c,d\n2001,1,2,3,4\n", "\nnode,mean\na,1.5\n"})
  void aSecondTableIsNamedAndLeftOut(String second) throws IOException {
    Reading reading = read("time,a,b,c,d\n" + rows(t -> t + "," + cells(t, ",")) + second);
    assertWhole(reading);
    assertThat(reading.notes()).anyMatch(note -> note.contains("line 63: a second table"));
  }

  @Test
  void aFileForEachNodeIsJoinedByTime() throws IOException {
    for (int i = 0; i < NODES.size(); i++) {
      int node = i;
      Edgewise.file(
          folder,
          NODES.get(i) + ".csv",
          "date,value\n"
              + rows(
                  t ->
                      day(node == 1 ? ROWS - 1 - t : t)
                          + ","
                          + value(node == 1 ? ROWS - 1 - t : t, node)));
    }
    assertThatThrownBy(() -> Reading.series(folder, "model=linear")).hasMessageContaining("--join");
    Reading reading = Reading.series(folder, "model=linear", "Data.join=true");
    assertThat(reading.names()).isEqualTo(NODES);
    assertWhole(reading);
    Edgewise.file(folder, "more.csv", "date,a,e\n" + rows(t -> day(t) + ",1.5,2.5"));
    assertThatThrownBy(() -> Reading.series(folder, "model=linear", "Data.join=true"))
        .hasMessageContaining("both have a node a");
  }

  @Test
  void aFileOfEventsForEachNodeIsJoined() throws IOException {
    Edgewise.file(folder, "x.csv", "time\n0.5\n1.7\n2.25\n");
    Edgewise.file(folder, "y.csv", "time\n0.75\n3\n");
    Reading reading = Reading.series(folder, "model=hawkes", "Data.join=true");
    assertThat(reading.names()).containsExactly("x", "y");
    assertThat(reading.data().column(1)).containsExactly(0, 1, 0, 0, 1);
  }

  @ParameterizedTest
  @CsvSource({"7,7.0,7,7.0", "7.0,8.0,7,8"})
  void aSubjectLosesItsDecimalsUnlessItWouldBecomeAnother(
      String one, String other, String first, String second) throws IOException {
    Reading reading =
        read(
            "who,time,a,b,c,d\n"
                + rows(t -> (t < 30 ? one : other) + "," + t % 30 + "," + cells(t, ",")),
            "Data.subject=who");
    assertThat(reading.data().series())
        .extracting(series -> series.membership().subject())
        .containsExactlyInAnyOrder(first, second);
  }

  @Test
  void aLateByteOfAnotherEncodingIsRefusedAndCanBeNamed() throws IOException {
    Path file =
        Files.write(
            folder.resolve("s.csv"),
            ("# remark\n".repeat(40_000) + "time,a,b,c,é\n" + rows(t -> t + "," + cells(t, ",")))
                .getBytes("windows-1252"));
    assertThatThrownBy(() -> Reading.series(file)).hasMessageContaining("--encoding");
    assertThat(Reading.series(file, "Data.encoding=windows-1252").names()).contains("é");
  }

  @Test
  void checkSpeaksOfPhaseStepsOnlyIfItIsToldOfPhases() throws IOException {
    Path file =
        Edgewise.file(
            folder,
            "s.csv",
            "time,a,b\n" + rows(t -> t + "," + 3 * (t % 2) + "," + value(t, 0) / 2));
    assertThat(Edgewise.command("check", file).succeeds().out())
        .contains("--model auto")
        .doesNotContain("phase steps");
    assertThat(Edgewise.command("check", file, "--model", "kuramoto").succeeds().out())
        .contains("phase steps");
  }
}
