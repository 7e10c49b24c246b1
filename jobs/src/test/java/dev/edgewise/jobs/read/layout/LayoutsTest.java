package dev.edgewise.jobs.read.layout;

import static dev.edgewise.jobs.read.layout.WrittenTables.ROWS;
import static dev.edgewise.jobs.read.layout.WrittenTables.STATES;
import static dev.edgewise.jobs.read.layout.WrittenTables.across;
import static dev.edgewise.jobs.read.layout.WrittenTables.dated;
import static dev.edgewise.jobs.read.layout.WrittenTables.inRows;
import static dev.edgewise.jobs.read.layout.WrittenTables.rows;
import static dev.edgewise.jobs.read.layout.WrittenTables.stacked;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.cli.Edgewise;
import dev.edgewise.jobs.read.file.Layout;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each kind of table is read back as the recording that it was written from. */
class LayoutsTest {
  @TempDir Path folder;

  private Reading read(String text, String settings) throws IOException {
    return Reading.series(
        Edgewise.file(folder, "s.csv", text), ("model=auto " + settings).strip().split(" "));
  }

  private static void assertWhole(Reading reading, double step) {
    Series series = reading.data().series().get(0);
    assertThat(reading.lengths()).containsExactly(ROWS);
    assertThat(series.states()).isDeepEqualTo(STATES);
    assertThat(IntStream.range(0, ROWS - 1).mapToObj(series::step)).containsOnly(step);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("dev.edgewise.jobs.read.layout.WrittenTables#all")
  void aTableIsReadWhole(String kind, String text, String settings, String names, int step)
      throws IOException {
    Reading reading = read(text, settings);
    assertThat(String.join(" ", reading.names())).isEqualTo(names);
    assertWhole(reading, step);
    assertThat(reading.notes())
        .filteredOn(Layout::is)
        .singleElement()
        .asString()
        .contains("Time: ", "Missing marks: none");
  }

  @Test
  void aChangedTableIsReadOrRefused() {
    List<String> junk =
        List.of("\n", ",", "", "\"", "-", "Total", "#", "9999", "(", "2", ".", "time", " ");
    RandomStream random = new RandomStream(0, "changes");
    WrittenTables.all()
        .forEach(
            table -> {
              for (int trial = 0; trial < 12; trial++) {
                StringBuilder text = new StringBuilder((String) table.get()[1]);
                for (int edit = 0; edit < 3; edit++) {
                  int at = random.below(edit == 0 ? text.length() : 80);
                  text.replace(at, at + random.below(6), junk.get(random.below(junk.size())));
                }
                Throwable failure =
                    catchThrowable(() -> read(text.toString(), (String) table.get()[2]));
                if (failure != null) {
                  assertThat(failure)
                      .as("%s, trial %d", table.get()[0], trial)
                      .isInstanceOf(InputException.class);
                }
              }
            });
  }

  private String marked(String mark, DoubleUnaryOperator scale) {
    return "time,a,b\n"
        + IntStream.range(0, ROWS)
            .mapToObj(
                t ->
                    t
                        + ","
                        + (t % 20 == 7 ? mark : scale.applyAsDouble(STATES[t][0]))
                        + ","
                        + STATES[t][1]
                        + "\n")
            .collect(Collectors.joining());
  }

  private static long missing(Reading reading) {
    return Arrays.stream(reading.data().column(0)).filter(Double::isNaN).count();
  }

  @ParameterizedTest
  @CsvSource({
    ".,0,1,'',3",
    "..,0,1,'',3",
    "-,0,1,'',3",
    "-99.9,0,1,'',3",
    "-200,0,1,'',3",
    "9999,0,1,'',3",
    "1e20,0,1,'',3",
    "-999,3000,900,'',3",
    "M,0,1,Data.missing=M,3",
    "-5,0,1,Data.missing=-5,3",
    "0,500,1,'',0",
    "30,-70,2,'',0",
    "-13.816,3,1,'',0",
    "100,0,1,'',0",
    "-4,0,1,'',0",
    "99,70,10,'',0",
    "-200,0,1,Data.missing=none,0",
    "-200,0,1,Data.missing=-999,0"
  })
  void aMarkIsMissingAndAFloorIsNot(
      String mark, double level, double spread, String settings, int count) throws IOException {
    Reading reading = read(marked(mark, x -> level + spread * x), settings);
    assertThat(missing(reading)).isEqualTo(count);
    assertThat(reading.notes())
        .anyMatch(note -> note.contains("Missing cells: " + count + " of 120"));
  }

  @Test
  void aCodeThatOneColumnShowsIsOneInTheOthersAndThereMayBeSeveral() throws IOException {
    String text =
        marked("-200", x -> 400 * x)
            .replaceAll("(?m)^([12]3,.*),.*", "$1,-200")
            .replaceAll("(?m)^([34]3,.*),.*", "$1,-999");
    assertThat(read(text, "").notes())
        .anyMatch(note -> note.contains("Missing marks: -999, -200. Missing cells: 7 of"));
  }

  static Stream<Arguments> advice() {
    return Stream.of(
        arguments(
            "year,k,place,x\n" + stacked("%1$s,%2$s,of %2$s,%4$s"),
            "--node-column with one of: k",
            "Data.node_column=k"),
        arguments(
            "year,k,x,y\n"
                + stacked("%1$s,%2$s,%4$s,%4$s").lines().sorted().collect(Collectors.joining("\n")),
            "--node-column k",
            "Data.node_column=k Data.value_column=x"),
        arguments(
            "Title\nName,Code,"
                + across(t -> "" + (1960 + t))
                + inRows(i -> "abc".charAt(i) + ",X,"),
            "--transpose",
            "Data.transpose=true"));
  }

  @ParameterizedTest
  @MethodSource("advice")
  void anErrorsAdviceLeadsToTheReading(String text, String advice, String settings)
      throws IOException {
    assertThatThrownBy(() -> read(text, "")).hasMessageContaining(advice);
    assertWhole(read(text, settings), 1);
  }

  @Test
  void samplesAreOrderedByTheirSheet() throws IOException {
    int[] order = new RandomStream(0, "order").permutation(ROWS);
    String text =
        "#OTU ID,"
            + across(n -> "M1.D" + order[n]).replace("\n", ",taxonomy\n")
            + IntStream.range(0, 3)
                .mapToObj(
                    i ->
                        "abc".charAt(i)
                            + ","
                            + across(n -> "" + STATES[order[n]][i]).replace("\n", ",Bacteria\n"))
                .collect(Collectors.joining());
    Path sheet =
        Edgewise.file(
            folder,
            "sheet.csv",
            "sample,weight,subject,day\n"
                + IntStream.range(0, ROWS)
                    .mapToObj(t -> "M1-D" + t + ",2" + t % 7 + ".5,1," + t + "\n")
                    .collect(Collectors.joining()));
    assertThatThrownBy(() -> read(text, "")).hasMessageContaining("--samples");
    assertThatThrownBy(() -> read(text, "Data.transpose=true Data.dt=1"))
        .hasMessageContaining("--samples");
    assertWhole(read(text, "Data.samples=" + sheet), 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "Data.dt=1", "Data.time_column=dayno,beep", "Data.subject=subjno"})
  void aDiaryHasNoStepAcrossANight(String settings) throws IOException {
    Reading reading =
        read(
            "subjno,dayno,beep,a,b,c\n"
                + rows(t -> t / 30 + "," + t / 6 % 5 + "," + (1 + t % 6) + ","),
            settings);
    assertThat(reading.names()).containsExactly("a", "b", "c");
    assertThat(reading.lengths()).hasSize(10).containsOnly(6);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "spike_time,cluster_id|%1$s,%2$s|Data.dt=2",
        "who,when|%2$s,%1$s|model=hawkes",
        "''|%2$s %1$s|model=hawkes",
        "unit,t,amplitude|%2$s,%1$s,%1$s|model=hawkes",
        "a,b,depth|%2$s,%1$s,%2$s0|model=hawkes Data.node_column=a Data.time_column=b"
      })
  void aListOfEventsMayHaveAnyNames(String header, String form, String settings)
      throws IOException {
    String text =
        header
            + "\n"
            + IntStream.range(0, ROWS)
                .mapToObj(t -> form.formatted(t + Math.abs(STATES[t][0]) / 9, 7 + t % 3) + "\n")
                .collect(Collectors.joining());
    Reading reading = read(text + (header.startsWith("who") ? "Total,60\n" : ""), settings);
    assertThat(reading.names()).containsExactly("7", "8", "9");
    assertThat(Arrays.stream(reading.data().column(0)).sum()).isEqualTo(ROWS / 3.0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"year,month,day,hour,mm|u,M,d,H,", "date,hour,min|uuuu-MM-dd,H,"})
  void aMeasurementKeepsTheNameOfAPartOfTheTime(String header, String form) throws IOException {
    Reading reading =
        read(
            header
                + ",a,b,c\n"
                + dated(form + "'x',", 60)
                    .lines()
                    .map(line -> line.replace("x", "" + Math.abs(line.hashCode() % 9)))
                    .collect(Collectors.joining("\n")),
            "");
    assertThat(reading.names()).hasSize(4);
    assertThat(reading.data().series().get(0).times()[ROWS - 1]).isEqualTo(3600 * (ROWS - 1));
  }

  @Test
  void aMessageShowsATimeAsTheFileWroteIt() {
    assertThatThrownBy(
            () ->
                read(
                    "time,a,b,c\n"
                        + rows(
                            t -> "2023-07-0" + (1 + t / 24) + " " + (t == 5 ? 4 : t % 24) + ":00,"),
                    ""))
        .hasMessageContaining("2023-07-01 4:00 is on line 6");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"580a00000003|readRDS", "524458330a580a|load(FILE)", "ff42494f53454d49|read_raw"})
  void aForeignFormatIsNamedWithItsExport(String start, String advice) throws IOException {
    Path file = folder.resolve("data");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(HexFormat.of().parseHex(start + "00".repeat(40)));
    }
    assertThatThrownBy(() -> Reading.series(file)).hasMessageContaining(advice);
  }
}
