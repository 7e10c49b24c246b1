package dev.edgewise.jobs.read.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.edgewise.jobs.cli.Edgewise;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.spark.sql.functions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The forms in which people save one table. Each must read as the clean file does. */
class SeriesFormsTest {
  private static final String CLEAN =
      """
      series,time,aÄø,b,c
      0,0.0,0.11,1.52,2.93
      0,0.5,0.24,1.61,3.05
      0,1.0,0.36,1.75,3.21
      1,0.0,2.15,0.42,1.13
      1,0.5,2.31,0.55,1.22
      1,1.0,2.42,0.61,1.38
      1,1.5,2.58,0.79,1.47
      """;
  private static final String ROWS = CLEAN.substring(CLEAN.indexOf('\n') + 1);
  private static final String UNLABELLED = CLEAN.replaceAll("(?m)^\\w+,", "");

  @TempDir Path folder;

  private static String cells(UnaryOperator<List<String>> change) {
    return CLEAN
        .lines()
        .map(line -> String.join(",", change.apply(List.of(line.split(",")))))
        .collect(Collectors.joining("\n"));
  }

  private static String longForm() {
    return "Node,Series,Time,Value\n"
        + ROWS.lines()
            .map(line -> line.split(","))
            .flatMap(
                c ->
                    Stream.of(
                        "c," + c[0] + "," + c[1] + "," + c[4],
                        "aÄø," + c[0] + "," + c[1] + "," + c[2],
                        "b," + c[0] + "," + c[1] + "," + c[3]))
            .sorted()
            .collect(Collectors.joining("\n"));
  }

  static Stream<Arguments> texts() {
    AtomicInteger index = new AtomicInteger(-1);
    return Stream.of(
        arguments("semicolons", CLEAN.replace(',', ';')),
        arguments("tabs", CLEAN.replace(',', '\t')),
        arguments("decimal commas", CLEAN.replace(',', ';').replace('.', ',')),
        arguments(
            "quoted decimal commas",
            cells(row -> row.stream().map(cell -> '"' + cell.replace('.', ',') + '"').toList())),
        arguments("CRLF", CLEAN.replace("\n", "\r\n")),
        arguments("a title", "Phases, as recorded\n\n" + CLEAN),
        arguments("empty rows", CLEAN.replace("\n0,0.5", "\n\n,,,,\n0,0.5") + "\n\n"),
        arguments("padding", CLEAN.replace(",", " , ")),
        arguments("decomposed accents", CLEAN.replace("Ä", "A\u0308")),
        arguments("letter case", CLEAN.replace("series,time", "SERIES,Time")),
        arguments(
            "a pandas index",
            cells(
                row ->
                    Stream.concat(
                            Stream.of(index.incrementAndGet() == 0 ? "" : "" + (index.get() - 1)),
                            row.stream())
                        .toList())),
        arguments(
            "columns in another order",
            cells(row -> List.of(row.get(4), row.get(1), row.get(2), row.get(0), row.get(3)))),
        arguments(
            "rows in another order",
            "series,time,aÄø,b,c\n"
                + ROWS.lines()
                    .sorted(Comparator.comparing(line -> line.charAt(line.length() - 1)))
                    .collect(Collectors.joining("\n"))),
        arguments(
            "timestamps",
            CLEAN.replaceAll("(?m)^(\\d),(\\d)\\.(\\d)", "$1,2024-02-29T23:59:0$2.$3Z")),
        arguments("time starting again", UNLABELLED),
        arguments("blank lines between series", UNLABELLED.replace("\n0.0,2.15", "\n\n0.0,2.15")),
        arguments("long form", longForm()));
  }

  private void assertReadsAsClean(Reading reading) throws IOException {
    assertThat(reading.lengths()).containsExactly(3, 4);
    assertThat(reading.transitions())
        .startsWith(new double[] {0.5, 0.11, 1.52, 2.93, 0.24}, within(1e-12))
        .containsExactly(
            Reading.series(Edgewise.file(folder, "clean.csv", CLEAN)).transitions(), within(1e-12));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("texts")
  void aTextFormReadsAsTheCleanFile(String name, String text) throws IOException {
    Reading reading = Reading.series(Edgewise.file(folder, "form.csv", text));
    assertReadsAsCleanWithNames(reading);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "windows-1252,false"
  })
  void anEncodingIsDetected(String charset, boolean marked) throws IOException {
    assertReadsAsCleanWithNames(
        Reading.series(
            Files.write(
                folder.resolve("form.csv"), ((marked ? "\ufeff" : "") + CLEAN).getBytes(charset))));
  }

  @Test
  void gzipIsDetected() throws IOException {
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve("form")))) {
      out.write(CLEAN.getBytes(StandardCharsets.UTF_8));
    }
    assertReadsAsClean(Reading.series(folder.resolve("form")));
  }

  @Test
  void aTableWithoutAHeaderIsReadWithANote() throws IOException {
    Reading reading = Reading.series(Edgewise.file(folder, "form.csv", ROWS));
    assertReadsAsClean(reading);
    assertThat(reading.notes()).first().asString().contains("no header", "series, time");
  }

  @Test
  void parquetFilesAndPartitionedFoldersAreRead() throws IOException {
    var csv = Edgewise.spark().read().option("header", true).option("inferSchema", true);
    csv.csv(Edgewise.file(folder, "long.csv", longForm()).toString())
        .write()
        .parquet(folder + "/long");
    csv.csv(Edgewise.file(folder, "wide.csv", CLEAN).toString())
        .withColumn("time", functions.timestamp_seconds(functions.col("time").plus(1_700_000_000)))
        .write()
        .partitionBy("series")
        .parquet(folder + "/wide");
    assertReadsAsClean(Reading.series(folder.resolve("wide")));
    try (Stream<Path> files = Files.list(folder.resolve("long"))) {
      assertReadsAsClean(
          Reading.series(
              files
                  .filter(file -> file.toString().endsWith(".parquet"))
                  .findFirst()
                  .orElseThrow()));
    }
  }

  @Test
  void aTransposedTableIsRefusedUntilTheFlagIsGiven() throws IOException {
    Path file =
        Edgewise.file(
            folder,
            "form.csv",
            IntStream.range(0, 5)
                .mapToObj(
                    c ->
                        CLEAN
                            .lines()
                            .map(line -> line.split(",")[c])
                            .collect(Collectors.joining(",")))
                .collect(Collectors.joining("\n")));
    assertThatThrownBy(() -> Reading.series(file)).hasMessageContaining("--transpose");
    assertReadsAsClean(Reading.series(file, "Data.transpose=true"));
  }

  private void assertReadsAsCleanWithNames(Reading reading) throws IOException {
    assertThat(reading.names()).containsExactly("aÄø", "b", "c");
    assertReadsAsClean(reading);
  }
}
