package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AskTest {
  @TempDir Path folder;

  private Path infer(String name, String table, Object... flags) throws IOException {
    Edgewise.command(
            Stream.concat(
                    Stream.of(
                        "infer",
                        Edgewise.file(folder, name + ".csv", table),
                        "--out",
                        folder.resolve(name),
                        "--model",
                        "linear",
                        "--directed",
                        "--method",
                        "ensemble",
                        "--chains",
                        100),
                    Stream.of(flags))
                .toArray())
        .succeeds();
    return folder.resolve(name);
  }

  private List<String> answer(Object... words) throws IOException {
    Edgewise.command(
            Stream.concat(Stream.of("ask", "--out", folder.resolve("answer.csv")), Stream.of(words))
                .toArray())
        .succeeds();
    return Files.readAllLines(folder.resolve("answer.csv"));
  }

  @Test
  void aRunNamesItsHubItsPathsAndWhatChanged() throws IOException {
    Path run = infer("now", Tables.csv(Tables.autoregression(1000, 3)));
    assertThat(Edgewise.command("ask", run, "nodes").succeeds().out())
        .contains("a sends most, with a chance of 1.00");
    assertThat(answer(run, "paths", "--from", "a"))
        .hasSize(5)
        .contains("a,c,1.0,2,b", "a,e,1.0,2,d");
    assertThat(answer(run, "network").get(1)).startsWith("edges,4.");
    Edgewise.command("ask", run, "paths", "--from", "z").isRefused("the nodes are a; b");
    Edgewise.command("ask", run, "nodes", "--out", folder.resolve("now.csv"))
        .isRefused("is no answer");
    double[][] cut = Tables.autoregression(1000, 4);
    double[][] other = Tables.autoregression(1000, 5);
    IntStream.range(0, cut.length).forEach(t -> cut[t][4] = other[t][0]);
    assertThat(
            answer(run, "changes", "--since", infer("before", Tables.csv(cut))).stream()
                .filter(line -> line.endsWith("true")))
        .singleElement()
        .asString()
        .startsWith("d,e,0.");
    assertThat(Edgewise.command("ask", run, "changes", "--since", run).out())
        .contains("No edge differs", "share 1000 rows");
  }

  @Test
  void eachKeyHasItsOwnAnswer() throws IOException {
    Path run =
        infer("keys", Tables.csv(Tables.autoregression(1200, 3), 600, t -> t), "--by", "series");
    assertThat(answer(run, "paths", "--from", "a"))
        .contains("source,target,prob_path,steps,via,series", "a,c,1.0,2,b,0", "a,c,1.0,2,b,1");
    assertThat(answer(run, "changes", "--since", run))
        .noneMatch(line -> line.contains("true"))
        .anyMatch(line -> line.startsWith("a,b,"));
  }

  @Test
  void everyStoredFormatAnswers() throws IOException {
    try (Stream<Path> files = Files.walk(Path.of("src/test/runs"), 3)) {
      List<Path> runs =
          files.filter(file -> file.endsWith("summary.json")).map(Path::getParent).toList();
      assertThat(runs).hasSizeGreaterThan(5);
      for (Path run : runs) {
        assertThat(answer(run, "network", "--threshold", 0.01))
            .as(run.toString())
            .anyMatch(line -> line.startsWith("spectral_radius,"));
      }
    }
  }
}
