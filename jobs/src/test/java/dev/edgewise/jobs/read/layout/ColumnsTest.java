package dev.edgewise.jobs.read.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.data.Series;
import dev.edgewise.jobs.cli.Edgewise;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Columns that are not nodes, times of every kind, and recordings in several files. */
class ColumnsTest {
  private static final String[] VALUES = {
    "0.11,1.52", "0.24,1.31", "0.16,1.75", "0.45,1.42", "0.31,1.55", "0.22,1.61"
  };

  @TempDir Path folder;

  private Reading read(String text, String... settings) throws IOException {
    return Reading.series(
        Edgewise.file(folder, "s.csv", text),
        Stream.concat(Stream.of("model=linear"), Stream.of(settings)).toArray(String[]::new));
  }

  /** The two nodes a and b, after the given cells. */
  private static String table(String header, String rows) {
    String[] cells = rows.split(" ; ");
    return header
        + ",a,b\n"
        + IntStream.range(0, cells.length)
            .mapToObj(t -> cells[t] + "," + VALUES[t] + "\n")
            .collect(Collectors.joining());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Subject ID,Year | 1,2011 ; 1,2012 ; 1,2013 ; 2,2011 ; 2,2012 ; 2,2013 | 2 | 1 | column Year. Told apart by: column Subject ID
          subject,trial,Time [ms] | x,1,0 ; x,1,5 ; x,2,0 ; x,2,5 ; y,1,0 ; y,1,5 | 3 | 5 | subject and trial
          arm,time,spare | drug,0, ; drug,2, ; drug,4, | 1 | 2 | skipped as empty: spare
          arm,time | drug,0 ; drug,2 ; none,4 | 1 | 2 | --series-column or --by): arm
          frame,time | 1,0 ; 2,0.5 ; 3,1 | 1 | 0.5 | counting rows or series: frame
          time | 1970-11 ; 1970-12 ; 1971-01 ; 1971-02 | 1 | 1 | per month
          month | Nov 1999 ; Dec 1999 ; Jan 2000 | 1 | 1 | per month
          year,month | 1999,11 ; 1999,12 ; 2000,1 | 1 | 1 | year and month
          date | 199911 ; 199912 ; 200001 | 1 | 1 | per month
          time | 2019Q3 ; 2019Q4 ; 2020Q1 | 1 | 1 | per quarter
          time | 2020-W52 ; 2020-W53 ; 2021-W01 | 1 | 1 | per week
          date | 2024-01-31 ; 2024-02-29 ; 2024-03-31 ; 2024-04-30 | 1 | 2629746 | Every month
          date | 2024-03-30T00:00+01:00 ; 2024-03-31T00:00+01:00 ; 2024-04-01T00:00+02:00 | 1 | 86400 | Every day
          date | 11/02/2024 ; 12/02/2024 ; 13/02/2024 | 1 | 86400 | day first
          date | 2/11/24 ; 2/12/24 ; 2/13/24 | 1 | 86400 | month first
          date | 45350 ; 45351 ; 45352 | 1 | 86400 | serial numbers
          time | 45350 ; 45351 ; 45352 | 1 | 1 | could be a spreadsheet
          date | 20240228 ; 20240229 ; 20240301 | 1 | 86400 | per second
          date,time | 2024-02-28,23:30 ; 2024-02-29,00:00 ; 2024-02-29,00:30 | 1 | 1800 | date and time
          time | 0 days 23:59:59.5 ; 1 days 00:00:00 ; 1 days 00:00:00.5 | 1 | 0.5 | per second
          time | 0 h ; 6 h ; 12 h | 1 | 6 | labels such as
          """)
  void theOtherColumnsAreRecognisedAndNamed(
      String header, String rows, int series, double step, String note) throws IOException {
    Reading reading = read(table(header, rows));
    assertThat(reading.names()).containsExactly("a", "b");
    assertThat(reading.data().series())
        .hasSize(series)
        .allSatisfy(
            one ->
                assertThat(IntStream.range(0, one.length() - 1).mapToObj(one::step))
                    .containsOnly(step));
    assertThat(reading.notes()).anyMatch(said -> said.contains(note));
  }

  @Test
  void columnsCanBeChosenByName() throws IOException {
    Reading reading =
        read(
            table("mouse,age,weight", "7,1,20.5 ; 7,3,21.5 ; 9,1,19.5 ; 9,3,20.1"),
            "Data.series_column=mouse",
            "Data.time_column=AGE",
            "Data.ignore=weight");
    assertThat(reading.names()).containsExactly("a", "b");
    assertThat(reading.data().series()).extracting(Series::label).containsExactly("7", "9");
    assertThatThrownBy(() -> read(table("time", "0 ; 1"), "Data.ignore=c"))
        .hasMessageContainingAll("--ignore", "no column c");
  }

  @Test
  void aMeasurementKeepsANameThatCouldBeALabel() throws IOException {
    assertThat(read(table("time,run,day", "0,0.4,0.9 ; 1,0.2,0.1 ; 2,0.7,0.5")).names())
        .containsExactly("a", "b", "day", "run");
  }

  @Test
  void aColumnThatCountsOrLabelsGetsANote() throws IOException {
    String rows =
        IntStream.range(0, 30)
            .mapToObj(t -> t + "," + t / 10 + "," + Math.sin(t) + "," + Math.cos(2 * t) + "\n")
            .collect(Collectors.joining());
    assertThat(read("k,cage,a,b\n" + rows, "Data.dt=1").notes())
        .anyMatch(note -> note.contains("k rises in equal steps"))
        .anyMatch(note -> note.contains("cage only labels blocks"));
  }

  @Test
  void unitsAreSkippedAndErrorCellsAreMissing() throws IOException {
    Reading reading = read("time,a,b\ns,mV,mV\n0,0.1,1\n1,#DIV/0!,1.1\n2,0.3,#WERT!\n3,0.2,1.4\n");
    assertThat(reading.data().series().get(0).column(0)).containsExactly(0.1, Double.NaN, 0.3, 0.2);
    assertThat(reading.notes()).anyMatch(note -> note.contains("line 2 was taken for units"));
  }

  @Test
  void textAmongNumbersStopsTheRunWhereverItComes() {
    assertThatThrownBy(
            () ->
                read(
                    "time,a,b,c\n"
                        + IntStream.range(0, 99)
                            .mapToObj(t -> t + ",1,2," + (t < 90 ? "low" : "3") + "\n")
                            .collect(Collectors.joining())))
        .hasMessageContainingAll("line 2", "\"low\" in column c", "--ignore");
    assertThatThrownBy(() -> read(table("time,c", "0,1.5 V ; 1,1.7 V")))
        .hasMessageContaining("not a finite number");
  }

  @Test
  void anAmbiguousDateOrderCanBeGiven() throws IOException {
    String text = table("date", "01/02/2023 ; 01/03/2023 ; 01/04/2023");
    assertThatThrownBy(() -> read(text)).hasMessageContaining("Data.day_first");
    assertThat(read(text, "Data.day_first=false").data().series().get(0).step(0)).isEqualTo(86_400);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "gene,t0,t1,t2,t3\n",
        ",0,1,2,3\n",
        "id,0,0.5,1,1.5\n",
        "V1,V2,V3,V4\n",
        "\"probe\",T_1,T_2,T_3,T_4\n",
        ""
      })
  void nodesInRowsAreReadWhateverHeadsTheTimes(String top) throws IOException {
    Reading reading =
        read(top + "b,1.5,1.3,1.7,1.4\na,0.1,0.4,0.2,0.3\n", "Data.transpose=true", "Data.dt=0.5");
    assertThat(reading.names()).containsExactly("a", "b");
    assertThat(reading.transitions()).startsWith(0.5, 0.1, 1.5, 0.4, 1.3, 0.5);
  }

  @ParameterizedTest
  @CsvSource({"windows-1251,Москва,Петербург", "Shift_JIS,とうきょう,おおさか", "windows-1250,Łódź,Plzeň"})
  void aCodePageIsNamedAndCanBeGiven(String charset, String first, String second)
      throws IOException {
    Path file =
        Files.write(
            folder.resolve("s.csv"),
            ("time," + first + "," + second + "\n0,1,2\n1,2,4\n").getBytes(charset));
    assertThat(Reading.series(file).notes()).anyMatch(note -> note.contains("--encoding"));
    assertThat(Reading.series(file, "Data.encoding=" + charset).names())
        .containsExactlyInAnyOrder(first, second);
  }

  @Test
  void aFolderHasASeriesInEachFileJoinedByName() throws IOException {
    Edgewise.file(folder, "trial10.csv", "b,time,a\n4,0,3\n6,1,5\n");
    Edgewise.file(folder, "trial2.csv", "time,a,b,c\n0,1,2,7\n1,2,1,8\n");
    Edgewise.file(folder, "README.txt", "Two trials\n");
    Reading reading = Reading.series(folder, "model=linear");
    assertThat(reading.data().series())
        .extracting(Series::label)
        .containsExactly("trial2", "trial10");
    assertThat(reading.data().series().get(1).states()[1]).containsExactly(5, 6, Double.NaN);
    assertThat(reading.notes()).anyMatch(note -> note.contains("trial10.csv lacks nodes"));
    Edgewise.file(folder, "trial3.csv", "time,x,y\n0,1,2\n1,2,1\n");
    assertThatThrownBy(() -> Reading.series(folder))
        .hasMessageContaining("trial3.csv has no node in common");
  }

  @Test
  void checkShowsHowARecordingIsRead() throws IOException {
    Path file =
        Edgewise.file(
            folder, "s.txt", table("arm,time", "x,0 ; x,2 ; x,4 ; x,6").replace("0.24", "NA"));
    assertThat(Edgewise.command("check", file, "--model", "linear").succeeds().out())
        .containsPattern("nodes +2: a, b")
        .containsPattern("series +1, of 4 rows")
        .containsPattern("step +2\n")
        .containsPattern("missing cells +1 of 8")
        .containsPattern("skipped columns .*arm");
  }

  @Test
  void severalFilesRunAsOneTableDoes() throws IOException {
    Path one = Edgewise.file(folder, "1.csv", table("time", "0 ; 1 ; 2 ; 3 ; 4 ; 5"));
    Path two = Edgewise.file(folder, "2.csv", Files.readString(one).replace("1.", "2."));
    Path both = Edgewise.file(folder, "both.csv", Files.readString(one) + Files.readString(two));
    Edgewise.command(
            "infer",
            two,
            one,
            "--model",
            "linear",
            "--method",
            "ols",
            "--out",
            folder.resolve("apart"))
        .succeeds();
    Edgewise.command(
            "infer",
            both,
            "--model",
            "linear",
            "--method",
            "ols",
            "--out",
            folder.resolve("joined"))
        .succeeds();
    assertThat(folder.resolve("apart/edges.csv"))
        .hasSameTextualContentAs(folder.resolve("joined/edges.csv"));
  }
}
