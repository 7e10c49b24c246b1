package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.data.Series;
import dev.edgewise.formula.Equations;
import dev.edgewise.formula.Expression;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TypedEquationsTest {
  private static final int NODES = 4;
  private static final List<String> RING = List.of("d,a", "a,b", "b,c", "c,d");

  @TempDir Path folder;

  private static String example(String name) throws IOException {
    return Files.readString(Path.of("../examples/equations", name + ".txt"));
  }

  private static double weight(Equations equations) {
    return Math.min(0.8, equations.weights().highest() / 2);
  }

  private static double constant(Equations equations, int unknown) {
    return equations.unknowns().get(unknown).range().guess(0.45);
  }

  @Test
  void aSimulationWritesTheConstantsThatInferThenFinds() throws IOException {
    String text = example("wilson-cowan");
    Path made = folder.resolve("made");
    Edgewise.command(
            "simulate",
            "models",
            "--model",
            text,
            "--set",
            "Data.synthetic_data.N=5",
            "--out",
            made)
        .succeeds();
    List<String> truth = Files.readAllLines(made.resolve("parameters.csv"));
    assertThat(
            infer(
                    List.of(made.resolve("series.csv")),
                    "--model",
                    text,
                    "--truth",
                    made.resolve("network.csv"))
                .succeeds()
                .out())
        .contains("the intervals hold");
    List<String> found = Files.readAllLines(folder.resolve("parameters.csv"));
    assertThat(truth).hasSize(7).hasSameSizeAs(found);
    for (int n = 1; n < truth.size(); n++) {
      String[] real = truth.get(n).split(",");
      String[] ours = found.get(n).split(",");
      assertThat(ours).startsWith(real[0], real[1]);
      assertThat(Double.parseDouble(ours[2])).isCloseTo(Double.parseDouble(real[2]), within(0.4));
    }
  }

  /** On a ring, in which each node acts on the next. */
  private static double at(Expression part, Equations equations, double[][] states, int i, int j) {
    return switch (part.kind) {
      case NUMBER, KNOWN -> part.value;
      case UNKNOWN -> constant(equations, part.index);
      case STATE, SOURCE ->
          equations
              .states()
              .get(part.index)
              .range()
              .clip(states[part.index][part.ofSource ? j : i]);
      case WEIGHT -> weight(equations);
      case SUM -> at(part.first(), equations, states, i, (i + NODES - 1) % NODES);
      default ->
          part.kind.of(
              at(part.first(), equations, states, i, j), at(part.last(), equations, states, i, j));
    };
  }

  /**
   * By Euler's method in small steps. The readings have some error, and with {@code gaps} one in
   * ten is lost.
   */
  private List<Object> simulated(String text, double error, boolean gaps) throws IOException {
    Equations equations = Equations.parse(text, List.of());
    int recorded = equations.recorded();
    List<String> columns =
        IntStream.range(0, NODES * recorded)
            .mapToObj(
                c ->
                    (char) ('a' + c / recorded)
                        + (recorded == 1 ? "" : "_" + equations.states().get(c % recorded).leaf()))
            .toList();
    StringBuilder table = new StringBuilder("series,time," + String.join(",", columns) + "\n");
    Random random = new Random(2);
    double step = equations.map() ? 1 : 0.0001;
    for (int series = 0; series < 20; series++) {
      double[][] states =
          equations.states().stream()
              .map(
                  state ->
                      random
                          .doubles(
                              NODES,
                              0.1,
                              state.angle()
                                  ? 6
                                  : state.range().finite() || equations.map() ? 0.7 : 2)
                          .toArray())
              .toArray(double[][]::new);
      for (int row = 0; row < 12; row++) {
        table.append(series + "," + row * 0.1);
        for (int c = 0; c < columns.size(); c++) {
          table.append(
              gaps && random.nextInt(10) == 0
                  ? ","
                  : "," + (states[c % recorded][c / recorded] + error * random.nextGaussian()));
        }
        table.append("\n");
        for (int n = 0; n < (equations.map() ? 1 : 1000); n++) {
          double[][] last = Series.mapped(states, (i, x) -> x);
          for (int a = 0; a < states.length; a++) {
            for (int i = 0; i < NODES; i++) {
              states[a][i] +=
                  step * at(equations.changes().get(a), equations, last, i, i)
                      + (a < recorded ? 0.004 * Math.sqrt(step) * random.nextGaussian() : 0);
            }
          }
        }
      }
    }
    Path series = Edgewise.file(folder, "s.csv", table.toString());
    return recorded == 1
        ? List.of(series)
        : List.of(
            series,
            "--variables",
            Edgewise.file(
                folder,
                "v.csv",
                columns.stream()
                    .map(column -> column + "," + column.charAt(0))
                    .collect(Collectors.joining("\n", "column,node\n", ""))));
  }

  private Edgewise infer(List<Object> data, Object... flags) {
    return Edgewise.command(
        Stream.of(
                Stream.of(
                    "infer",
                    "--out",
                    folder,
                    "--overwrite",
                    "--method",
                    "ensemble",
                    "--chains",
                    100),
                data.stream(),
                Stream.of(flags))
            .flatMap(words -> words)
            .toArray());
  }

  private void assertRing(Equations equations) throws IOException {
    assertThat(Tables.found(folder))
        .as(Edgewise.result(folder, "ensemble").get("reasons").toString())
        .containsExactlyInAnyOrderElementsOf(RING);
    assertThat(
            Files.readAllLines(folder.resolve("edges.csv")).stream()
                .filter(line -> RING.contains(line.substring(0, 3)))
                .map(line -> Double.parseDouble(line.split(",")[2])))
        .allSatisfy(
            estimate ->
                assertThat(estimate).isCloseTo(weight(equations), Assertions.withinPercentage(20)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "wilson-cowan",
        "hill-genes",
        "fitzhugh-nagumo",
        "stuart-landau",
        "sir-places",
        "heat-flow",
        "car-following",
        "logistic-maps",
        "kuramoto"
      })
  void anExampleFindsItsOwnNetwork(String name) throws IOException {
    infer(simulated(example(name), 0, false), "--model", "../examples/equations/" + name + ".txt")
        .succeeds();
    assertRing(Equations.parse(example(name), List.of()));
    assertThat(Files.readString(folder.resolve("parameters.csv")))
        .startsWith("name,node,estimate,lower,upper\n");
  }

  @Test
  void noiseAndGapsAreAllowedForAndTheRunForecasts() throws IOException {
    Equations equations = Equations.parse(example("hill-genes"), List.of());
    assertThat(
            infer(simulated(equations.text(), 0.004, true), "--model", equations.text())
                .succeeds()
                .out())
        .contains("The readings have errors")
        .containsPattern("Constants of the equations, with 90% intervals:\\R  h +[\\d.]+  \\[");
    assertRing(equations);
    String[] exponent = Files.readAllLines(folder.resolve("parameters.csv")).get(1).split(",");
    assertThat(exponent).startsWith("h", "");
    assertThat(Double.parseDouble(exponent[2]))
        .isCloseTo(constant(equations, 0), Assertions.within(0.2));
    Edgewise.command("analyse", folder).succeeds();
    assertRing(equations);
    Edgewise.command("predict", folder, "--steps", 2, "--out", folder.resolve("ahead.csv"))
        .succeeds();
    assertThat(Files.readAllLines(folder.resolve("ahead.csv"))).hasSize(1 + 2 * NODES);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "x' = sum(A_ij * x_j^h / (K^h + x_j^h)) - d_i * x; x in [0, inf]; K in [0.1, 5]; h = 1.5 |"
            + " another value of h",
        "x' = sum(A_ij * x_j^1.5 / (0.4 + x_j^1.5)) - d_i * x; x in [0, inf] | Ranking only",
        "x' = g * sum(A_ij * x_j^h / (K^h + x_j^h)) - d_i * x; x in [0, inf]; K in [0.1, 5]; h in"
            + " [1, 6] | cannot tell g from",
        "x' = sum(A_ij * x_j^h / (K^h + x_j^h)) - d_i * x; x in [0, inf]; K in [0.1, 5]; h in [1,"
            + " 2] | take h beyond its range"
      })
  void aWrongOrOpenFormIsNotTrusted(String text, String words) throws IOException {
    assertThat(infer(simulated(example("hill-genes"), 0, false), "--model", text).succeeds().out())
        .containsIgnoringCase(words);
    assertThat(Tables.found(folder)).isEmpty();
  }

  /** The last rows of a simulation are cut off, and then forecast. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "x' = v; v' = sum(A_ij * (x_j - x)) - k * x; k in [1, 4]; A_ij in [0, 1]; hidden v",
        "x' = v; v' = sum(A_ij * (x_j - x)) - k * x; k in [1, 4]; A_ij in [0, 1]",
        "x' = sum(A_ij * tanh(x_j)) - 2 * x + k * sin(3 * t); k in [1, 4]; A_ij in [0, 1]"
      })
  void severalStatesAndTheTimeAreSimulatedAndForecast(String text) throws IOException {
    Path config =
        Edgewise.file(
            folder,
            "c.yml",
            "{equations: \""
                + text
                + "\", Data: {dt: 0.1, synthetic_data: {N: 4, network: {mean_degree: 1},"
                + " integrator: rk4, training_set_size: 6, num_steps: 40, sigma: 1e-3}}}");
    Path made = folder.resolve("made");
    Edgewise.command("simulate", config, "--out", made).succeeds();
    List<String> rows = Files.readAllLines(made.resolve("series.csv"));
    Path series = Files.write(folder.resolve("s.csv"), rows.subList(0, rows.size() - 8));
    boolean two = Files.exists(made.resolve("variables.csv"));
    infer(
            two ? List.of(series, "--variables", made.resolve("variables.csv")) : List.of(series),
            "--model",
            text)
        .succeeds();
    Edgewise.command("predict", folder, "--steps", 8, "--out", folder.resolve("ahead.csv"))
        .succeeds();
    List<String> ahead = Files.readAllLines(folder.resolve("ahead.csv"));
    int mean = List.of(ahead.get(0).split(",")).indexOf("mean");
    String[] last = rows.get(rows.size() - 1).split(",");
    List<String> ends = ahead.stream().filter(line -> line.startsWith("8,")).toList();
    assertThat(ends).hasSize(NODES);
    for (int i = 0; i < NODES; i++) {
      assertThat(Double.parseDouble(ends.get(i).split(",")[mean]))
          .isCloseTo(Double.parseDouble(last[2 + (two ? 2 * i : i)]), within(0.02));
    }
  }

  @Test
  void typedLotkaVolterraHasTheEdgesOfTheBuiltInOne() throws IOException {
    Random random = new Random(4);
    String table =
        Tables.trials(
            50,
            100,
            () -> random.doubles(NODES, 0.2, 2).toArray(),
            (last, i) ->
                last[i]
                    * Math.exp(
                        0.01 * (1 - last[i] - 0.3 * last[(i + 3) % NODES])
                            + 1e-3 * random.nextGaussian()));
    Path series = Edgewise.file(folder, "s.csv", table);
    infer(List.of(series), "--model", "x' = r_i * x + s_i * x * x + sum(A_ij * x * x_j)")
        .succeeds();
    assertThat(Tables.found(folder)).containsExactlyInAnyOrderElementsOf(RING);
  }

  @Test
  void ofSeveralModelsTheBestIsUsed() throws IOException {
    assertThat(
            infer(
                    simulated(example("hill-genes"), 0, false),
                    "--model",
                    example("hill-genes"),
                    "--model",
                    "x' = sum(A_ij * x_j) - d_i * x")
                .succeeds()
                .out())
        .containsSubsequence("number 1 predicts", "beyond chance");
    assertRing(Equations.parse(example("hill-genes"), List.of()));
  }

  @Test
  void checkListsTheUnknownsAndAFitNamesAnUndefinedTerm() throws IOException {
    List<Object> data = simulated(example("hill-genes"), 0, false);
    assertThat(
            Edgewise.command("check", data.get(0), "--model", "x' = sum(A_ij * x_j) / tua - x")
                .succeeds()
                .out())
        .contains("tua (shared by all nodes)");
    assertThat(infer(data, "--model", "x' = sum(A_ij * x_j) + log(x - 1)").err())
        .contains("log(x - 1) has no value for a at line");
  }
}
