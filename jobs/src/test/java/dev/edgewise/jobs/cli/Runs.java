package dev.edgewise.jobs.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Short ways to fit a table and to read what a command wrote. */
final class Runs {
  private Runs() {}

  /** The flags are words with spaces between. */
  static Edgewise tried(Path run, String table, String flags) throws IOException {
    Path file = Edgewise.file(run.getParent(), run.getFileName() + ".csv", table);
    return with(flags, "infer", file, "--out", run, "--chains", 2);
  }

  static Path fitted(Path run, String table, String flags) throws IOException {
    tried(run, table, flags).succeeds();
    return run;
  }

  static Edgewise with(String flags, Object... command) {
    return Edgewise.command(
        Stream.concat(
                Stream.of(command), Stream.of(flags.split(" ")).filter(word -> !word.isEmpty()))
            .toArray());
  }

  /** A file's rows, each by the values of some columns with commas between. */
  static Map<String, Map<String, String>> rows(Path file, String... keys) throws IOException {
    List<String> lines = Files.readAllLines(file);
    String[] header = lines.get(0).split(",");
    Map<String, Map<String, String>> rows = new LinkedHashMap<>();
    for (String line : lines.subList(1, lines.size())) {
      String[] cells = line.split(",", -1);
      Map<String, String> row =
          IntStream.range(0, header.length)
              .boxed()
              .collect(Collectors.toMap(n -> header[n], n -> cells[n]));
      rows.put(Stream.of(keys).map(row::get).collect(Collectors.joining(",")), row);
    }
    return rows;
  }

  static double number(Map<String, String> row, String column) {
    return Double.parseDouble(row.get(column));
  }

  static Map<String, Map<String, String>> edges(Path run) throws IOException {
    return rows(run.resolve("edges.csv"), "source", "target");
  }

  /** By step and node. */
  static Map<String, Map<String, String>> forecast(Path run, String flags) throws IOException {
    Path file = run.resolveSibling("forecast.csv");
    with(flags, "predict", run, "--out", file).succeeds();
    return rows(file, "step", "node");
  }

  static String verdict(Path run) throws IOException {
    return Edgewise.result(run, "calibrated").get("verdict").asText();
  }

  /** Its reasons and its assumptions. */
  static String said(Path run) throws IOException {
    JsonNode result = Edgewise.result(run, "calibrated");
    return result.get("reasons").toString() + result.get("assumptions");
  }
}
