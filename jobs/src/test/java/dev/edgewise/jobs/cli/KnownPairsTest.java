package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a user knows of pairs. */
class KnownPairsTest {
  private static final int NODES = 12;
  @TempDir Path folder;

  private static String name(int node) {
    return String.valueOf((char) ('a' + node));
  }

  /** A ring, in which each node acts on the next. Counts have the states as their rates. */
  private Path ring(boolean counts) throws IOException {
    Random random = new Random(4);
    double[][] states = new double[counts ? 600 : 150][NODES];
    for (int t = 1; t < states.length; t++) {
      for (int i = 0; i < NODES; i++) {
        double drive = 0.3 * states[t - 1][(i + NODES - 1) % NODES];
        states[t][i] =
            counts
                ? random.doubles(40).filter(u -> u < (0.5 + drive) / 40).count()
                : 0.4 * states[t - 1][i] + drive + random.nextGaussian();
      }
    }
    return Edgewise.file(folder, "s.csv", Tables.csv(states));
  }

  private String distances() {
    Random random = new Random(1);
    StringBuilder table = new StringBuilder("source,target,distance,lottery,remark\n");
    for (int i = 0; i < NODES; i++) {
      for (int j = 0; j < NODES; j++) {
        table.append(
            name(j)
                + ","
                + name(i)
                + ","
                + Math.abs(Math.IEEEremainder(i - j, NODES))
                + ","
                + random.nextDouble()
                + ",none known\n");
      }
    }
    return table.toString();
  }

  private Edgewise infer(boolean counts, String pairs, String... flags) throws IOException {
    List<Object> words =
        new ArrayList<>(
            List.of(
                "infer",
                ring(counts),
                "--directed",
                "--out",
                folder.resolve("run"),
                "--overwrite"));
    if (!pairs.isEmpty()) {
      words.addAll(List.of("--pairs", Edgewise.file(folder, "pairs.csv", pairs)));
    }
    words.addAll(List.of(flags));
    return Edgewise.command(words.toArray());
  }

  private String[] row(String file, String start) throws IOException {
    return Files.readAllLines(folder.resolve("run").resolve(file)).stream()
        .filter(line -> line.startsWith(start + ","))
        .findFirst()
        .orElse(start + ",0,0,0,0,0,0")
        .split(",", -1);
  }

  @ParameterizedTest
  @CsvSource({"auto, calibrated", "linear, calibrated", "linear, ensemble", "poisson, calibrated"})
  void everySamplerLearnsTheEffectsAndKeepsWhatIsRequiredOrForbidden(String model, String method)
      throws IOException {
    String pairs =
        distances()
            .replace(",remark\n", ",remark,prior\n")
            .replace("known\n", "known,\n")
            .replaceFirst("(?m)^(a,g,.*)$", "$11")
            .replaceFirst("(?m)^(b,h,.*)$", "$11")
            .replaceFirst("(?m)^(a,b,.*)$", "$10");
    assertThat(
            infer(
                    model.equals("poisson"),
                    pairs,
                    "--model",
                    model,
                    "--method",
                    method,
                    "--chains",
                    method.equals("ensemble") ? "100" : "1")
                .succeeds()
                .out())
        .contains(
            "edges are likelier where it is small",
            "were not used: remark",
            "no sign of these required edges");
    assertThat(Double.parseDouble(row("pair_effects.csv", "distance")[3])).isNegative();
    assertThat(Math.abs(Double.parseDouble(row("pair_effects.csv", "lottery")[1]))).isLessThan(0.8);
    String[] given = row("edges.csv", "a,g");
    assertThat(Double.parseDouble(given[7])).isCloseTo(1, within(1e-3));
    assertThat(List.of(given[9], given[given.length - 1])).containsExactly("false", "true");
    assertThat(Double.parseDouble(row("edges.csv", "a,b")[7])).isZero();
  }

  @Test
  void coordinatesMakeNearEdgesSurerAndSurviveAnAnalysis() throws IOException {
    String places =
        IntStream.range(0, NODES)
            .mapToObj(
                i ->
                    name(i)
                        + ","
                        + Math.sin(2 * Math.PI * i / NODES)
                        + ","
                        + Math.cos(2 * Math.PI * i / NODES))
            .collect(Collectors.joining("\n", "node,lat,lon\n", ""));
    ToDoubleFunction<List<String>> sureness =
        lines ->
            lines.stream()
                .map(line -> line.split(",", -1))
                .filter(
                    row ->
                        row[0].length() == 1
                            && (row[1].charAt(0) - row[0].charAt(0) + NODES) % NODES == 1)
                .mapToDouble(row -> Double.parseDouble(row[11]))
                .sum();
    infer(false, "", "--model", "auto", "--chains", "1").succeeds();
    double without = sureness.applyAsDouble(Files.readAllLines(folder.resolve("run/edges.csv")));
    infer(
            false,
            "",
            "--model",
            "auto",
            "--chains",
            "1",
            "--near",
            "--coordinates",
            Edgewise.file(folder, "places.csv", places).toString())
        .succeeds();
    List<String> edges = Files.readAllLines(folder.resolve("run/edges.csv"));
    assertThat(sureness.applyAsDouble(edges)).isGreaterThan(without + 0.5);
    Edgewise.command("analyse", folder.resolve("run")).succeeds();
    assertThat(Files.readAllLines(folder.resolve("run/edges.csv"))).isEqualTo(edges);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "source,target,prior;a,b,1.5 | a chance from 0 to 1",
        "source,target,prior;a,zebra,0.5 | there is no node",
        "source,target,prior;a,b,0.5;a,b,0.2 | has another prior",
        "source,target;a,b | use --allowed-edges"
      })
  void aBadFileIsRefused(String lines, String words) throws IOException {
    infer(false, lines.replace(';', '\n'), "--model", "auto").isRefused(words);
  }
}
