package dev.edgewise.jobs.read.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.jobs.cli.Edgewise;
import dev.edgewise.jobs.read.file.Limits;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SeriesFaultsTest {
  @TempDir Path folder;

  private Reading read(String rows, String... settings) throws IOException {
    return Reading.series(Edgewise.file(folder, "s.csv", rows.replace('/', '\n')), settings);
  }

  private static String turning(DoubleUnaryOperator saved) {
    return "time,a,b/"
        + IntStream.range(0, 30)
            .mapToObj(
                t ->
                    t
                        + ","
                        + saved.applyAsDouble(0.1 + 0.7 * t)
                        + ","
                        + saved.applyAsDouble(3 - 0.4 * t))
            .collect(Collectors.joining("/"));
  }

  @Test
  void wrappedPhasesAndDegreesReadAsUnwrappedRadians() throws IOException {
    double[] expected = read(turning(x -> x)).transitions();
    assertThat(read(turning(x -> x - 2 * Math.PI * Math.floor(x / 2 / Math.PI))).transitions())
        .containsExactly(expected, within(1e-9));
    assertThat(read(turning(x -> Math.IEEEremainder(x, 2 * Math.PI))).transitions())
        .containsExactly(expected, within(1e-9));
    assertThat(
            read(turning(x -> (Math.toDegrees(x) + 720) % 360), "Data.degrees=true").transitions())
        .containsExactly(expected, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          time,a,b,c/0,10,170,300/1,12,171,305/2,15,175,308 | look like degrees
          time,a,b,c/0,0.1,1,2/1,3.1,1.1,2.1/2,6.1,1.3,2.3 | too large to unwrap
          time,a,b,c/0,1,1.2,2/1,1,1.3,2.1/2,1,1.5,2.3 | constant nodes
          time,a,b,c/0,1.2,1.2,2/1,1.3,1.3,2.1/2,1.5,1.5,2.3 | a and b
          time,a,b/0,1.2,2/1,1.3,2.1/2,1.5,2.3 | only two nodes
          """)
  void aDoubtfulTableGetsAWarning(String rows, String words) throws IOException {
    assertThat(read(rows).notes()).anyMatch(note -> note.contains(words));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "NA", "NaN"})
  void withoutAReconstructionAMissingCellDropsTheTransitionsItTouches(String cell)
      throws IOException {
    Reading reading =
        read(
            "time,a,b/0,0.1,1/1,0.2,1.1/2," + cell + ",1.2/3,0.4,1.3/4,0.5,1.4/5,0.6,1.5",
            "Data.reconstruct=false");
    assertThat(reading.lengths()).containsExactly(2, 3);
    assertThat(reading.notes()).anyMatch(note -> note.contains("2 transitions"));
  }

  @Test
  void aGapSplitsTheSeriesAndUnevenStepsKeepTheirOwnLengths() throws IOException {
    Reading reading =
        read(
            "time,a,b/0,0.1,1/1,0.2,1.1/2.25,0.3,1.2/9,0.4,1.3/10,0.5,1.4/10.75,0.6,1.5",
            "Data.reconstruct=false");
    assertThat(reading.data().series().stream().flatMap(s -> Stream.of(s.step(0), s.step(1))))
        .containsExactly(1.0, 1.25, 1.0, 0.75);
    assertThat(reading.lengths()).containsExactly(3, 3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          time,a,a/0,1,2/1,1,2 | line 1 | appears twice
          time,a,b/0,1,2/1,1,2/1,3,4/2,1,2 | line 4 | duplicate time
          time,a,b/0,1,2/1,high,2/2,1,2 | line 3 | "high" in column a
          time,a,b/0,1,2/1,inf,2/2,1,2 | line 3 | not a finite number
          time,a,b/0,1,2/1,1/2,1,2 | line 3 | 2 cells
          time,a,b/0,1,2/1,"1,2/2,1,2 | line 3 | never closed
          time;a;b/0;1,234;2/1;1,250;2 | line 2 | --decimal
          time;a;b/0;1,5;2/1;1.5;2 | line 3 | one decimal mark
          time,a,b/01-02-2024,1,2/02-02-2024,1,2 | line 2 | day/month
          a,b/0.3,1/0.9,1.4/1.1,1.5 | line 1 | --dt
          time,a,b | line 1 | no rows
          time,a/0,1/1,2 | line 1 | two nodes
          """)
  void aFaultIsRefusedWithItsPlaceAndCause(String rows, String line, String cause) {
    assertThatThrownBy(() -> read(rows))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("s.csv, " + line + ":", cause);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          frequencies | node,frequency/a,1/z,2 | line 3: there is no node "z"
          frequencies | node,frequency/a,1 | no frequency for node b
          frequencies | node,frequency/a,1/b,2/a,3 | line 4: node a has a second
          truth | source,target,weight/a,z,1 | line 2: there is no node "z"
          truth | source,target,weight/a,b,1/b,a,2 | --directed
          """)
  void aSideFileThatDoesNotMatchIsRefused(String key, String rows, String words)
      throws IOException {
    Path side = Edgewise.file(folder, "side.csv", rows.replace('/', '\n'));
    assertThatThrownBy(() -> read(turning(x -> x), "Data." + key + "=" + side))
        .isInstanceOf(InputException.class)
        .hasMessageContainingAll("side.csv", words);
  }

  @Test
  void sideFilesGoThroughTheSameReader() throws IOException {
    Path frequencies =
        Files.write(
            folder.resolve("f.csv"),
            "Powers\r\nNode;FREQUENCY\r\nb;-0,4\r\na;0,7\r\n".getBytes(StandardCharsets.UTF_16));
    Path truth = Edgewise.file(folder, "t.csv", "Target\tSource\tWeight\nb\ta\t0.25\n");
    Dataset data =
        read(
                turning(x -> x),
                "Data.frequencies=" + frequencies,
                "Data.truth=" + truth,
                "Data.directed=true")
            .data();
    assertThat(data.series().get(0).drives()[0]).containsExactly(0.7, -0.4);
    assertThat(data.network(Dataset.Role.TRUTH).dense()).containsExactly(0, 0, 0.25, 0);
  }

  @Test
  void tooManyNodesAreRefused() {
    String names =
        IntStream.range(0, Limits.NODES + 100)
            .mapToObj(n -> "n" + n)
            .collect(Collectors.joining(","));
    assertThatThrownBy(() -> read("time," + names + "/0," + names.replace("n", "")))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(Limits.NODES + " nodes");
  }

  @Test
  void aGzipBombIsRefusedAtItsFirstLongLine() throws IOException {
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("bomb.gz")))) {
      out.write("1".repeat(2 * Limits.LINE_BYTES).getBytes(StandardCharsets.UTF_8));
    }
    assertThatThrownBy(() -> Reading.series(folder.resolve("bomb.gz")))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("over the limit");
  }

  @Test
  void forAReconstructionOnlyALongGapSplitsAndLostRowsArePutBack() throws IOException {
    Reading reading =
        read("time,a,b/0,0.1,1/1,,1.1/2,0.3,1.2/5,0.4,1.3/6,0.5,1.4/7,0.6,1.5/90,1,2/91,1.1,2.1");
    assertThat(reading.lengths()).containsExactly(8, 2);
    assertThat(reading.data().series().get(0).times()).containsExactly(0, 1, 2, 3, 4, 5, 6, 7);
    assertThat(reading.data().series().get(0).column(0))
        .containsExactly(0.1, Double.NaN, 0.3, Double.NaN, Double.NaN, 0.4, 0.5, 0.6);
  }

  @Test
  void irregularStepsAreAllKept() throws IOException {
    assertThat(
            read("time,a,b/0,0.1,1/3,0.2,1.1/6,0.3,1.2/13,0.4,1.3/16,0.5,1.4/23,0.6,1.5/26,0.7,1.6")
                .lengths())
        .containsExactly(7);
  }

  @Test
  void aMissingReadingNeedsNoFrequency() throws IOException {
    Path frequencies =
        Edgewise.file(
            folder,
            "f.csv",
            "time,node,frequency\n0,a,1\n0,b,1\n1,a,1\n1,b,1\n2,b,1\n3,a,1\n3,b,1\n");
    assertThat(
            read(
                    "time,a,b/0,0.1,1/1,0.2,1.1/2,,1.2/3,0.4,1.3/4,0.5,1.4",
                    "Data.frequencies=" + frequencies)
                .lengths())
        .containsExactly(2, 2);
  }
}
