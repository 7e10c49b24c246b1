package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.assess.check.Fragility;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.numerics.Dense;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.ObjIntConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Recordings that are not the same throughout. */
class BreaksTest {
  private static final int ROWS = 800;
  @TempDir Path folder;

  private Path run() {
    return folder.resolve("run");
  }

  private Edgewise infer(String table, Object... flags) throws IOException {
    List<Object> words =
        new ArrayList<>(
            List.of("infer", Edgewise.file(folder, "s.csv", table), "--out", run(), "--overwrite"));
    words.addAll(List.of(flags));
    if (!words.contains("--model")) {
      words.addAll(List.of("--model", "auto", "--chains", 1));
    }
    return Edgewise.command(words.toArray());
  }

  private List<String[]> rows(String file) throws IOException {
    return Files.readAllLines(run().resolve(file)).stream()
        .skip(1)
        .map(line -> line.split(",", -1))
        .toList();
  }

  private static double[][] changed(int from, int to, ObjIntConsumer<double[]> change) {
    double[][] states = Series.mapped(Tables.autoregression(ROWS, 3), (i, x) -> 40 + x);
    IntStream.range(from, to).forEach(t -> change.accept(states[t], t));
    return states;
  }

  static Stream<Arguments> faults() {
    double[] last = changed(0, 0, (row, t) -> {})[299];
    return Stream.of(
        Arguments.of(
            "frozen",
            "",
            changed(300, 430, (row, t) -> System.arraycopy(last, 0, row, 0, row.length))),
        Arguments.of("frozen", "b", changed(300, 400, (row, t) -> row[1] = last[1])),
        Arguments.of("outage", "", changed(300, 310, (row, t) -> Arrays.fill(row, 0))),
        Arguments.of("level", "d", changed(300, ROWS, (row, t) -> row[3] += 6)),
        Arguments.of("scale", "a", changed(300, ROWS, (row, t) -> row[0] *= 10)));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void aFaultIsNamedAndAllowedFor(String kind, String node, double[][] states) throws IOException {
    infer(Tables.csv(states)).succeeds();
    assertThat(rows("breaks.csv"))
        .singleElement()
        .satisfies(
            row -> {
              assertThat(Double.parseDouble(row[1])).isCloseTo(300, within(2.0));
              assertThat(row).endsWith(node, kind);
            });
    assertThat(Tables.found(run())).containsExactlyInAnyOrderElementsOf(Tables.EDGES.keySet());
  }

  @Test
  void aSeriesThatIsStuckThroughoutIsNamed() throws IOException {
    String table = Tables.csv(changed(0, 0, (row, t) -> {}));
    String stuck =
        IntStream.range(0, 30)
            .mapToObj(t -> "dead," + t + ",40,41,39,40,42\n")
            .collect(Collectors.joining());
    Edgewise done = infer(table + "\n" + stuck).succeeds();
    assertThat(done.out() + done.err()).contains("series dead only repeats one row");
  }

  @Test
  void oneWildReadingOfASourceIsNoChangeOfWiring() throws IOException {
    infer(Tables.csv(changed(100, 101, (row, t) -> row[0] += 60))).succeeds();
    assertThat(run().resolve("breaks.csv")).doesNotExist();
    assertThat(Tables.found(run())).containsExactlyInAnyOrderElementsOf(Tables.EDGES.keySet());
  }

  @Test
  void aSteadyRecordingHasNoBreakAndTheSearchCanBeTurnedOff() throws IOException {
    infer(Tables.csv(Tables.autoregression(ROWS, 3))).succeeds();
    assertThat(run().resolve("breaks.csv")).doesNotExist();
    infer(Tables.csv(changed(300, ROWS, (row, t) -> row[3] += 6)), "--breaks", "none").succeeds();
    assertThat(run().resolve("breaks.csv")).doesNotExist();
  }

  @Test
  void aRunningTotalBecomesIncrementsAndASumIsLeftOut() throws IOException {
    double[][] states = changed(0, 0, (row, t) -> {});
    double[][] table =
        Arrays.stream(states)
            .map(row -> ArrayUtils.add(row, row[1] + row[2] + row[4]))
            .toArray(double[][]::new);
    IntStream.range(1, ROWS).forEach(t -> table[t][0] += table[t - 1][0]);
    assertThat(infer(Tables.csv(table)).succeeds().out())
        .contains("Running totals were replaced", "the mean of others");
    assertThat(Tables.found(run())).containsExactlyInAnyOrderElementsOf(Tables.EDGES.keySet());
    assertThat(infer(Tables.csv(table), "--set", "Data.totals=false").succeeds().out())
        .doesNotContain("Running totals", "the mean of others");
  }

  @Test
  void anAgeRunsFromTheOldestRow() throws IOException {
    double[][] states = Tables.autoregression(ROWS, 3);
    ArrayUtils.reverse(states);
    String table = Tables.csv(states).replaceFirst("time", "Time [ka BP]");
    assertThat(infer(table).succeeds().out()).contains("taken for an age");
    assertThat(Tables.found(run())).containsExactlyInAnyOrderElementsOf(Tables.EDGES.keySet());
    infer(table, "--set", "Data.age=false").succeeds();
    assertThat(Tables.found(run())).doesNotContain("a,b");
  }

  /** From row 400 to row 800, b drives c in place of a. */
  private static double[][] rewired() {
    Random random = new Random(1);
    double[][] states = new double[1300][4];
    for (int t = 1; t < states.length; t++) {
      double[] last = states[t - 1];
      Arrays.setAll(states[t], i -> 0.5 * last[i] + random.nextGaussian());
      states[t][2] += 0.9 * last[t >= 400 && t < 800 ? 1 : 0];
    }
    return states;
  }

  private void assertEdgeMoved() throws IOException {
    assertThat(
            rows("differences.csv").stream()
                .filter(row -> row[7].equals("true") && row[0].equals("epoch 2"))
                .map(row -> row[1] + row[2] + Math.signum(Double.parseDouble(row[3]))))
        .containsExactlyInAnyOrder("ac-1.0", "bc1.0");
    assertThat(Tables.found(run())).containsExactlyInAnyOrder("a,c", "b,c");
  }

  @Test
  void aWiringThatComesBackIsDatedAndTheLastEpochIsForecast() throws IOException {
    infer(Tables.csv(rewired()), "--model", "linear", "--directed").succeeds();
    assertThat(rows("breaks.csv").stream().mapToDouble(row -> Double.parseDouble(row[1])).toArray())
        .containsExactly(new double[] {400, 800}, within(15.0));
    assertThat(rows("differences.csv")).allMatch(row -> row[0].equals("epoch 2"));
    assertEdgeMoved();
    Edgewise.command("analyse", run()).succeeds();
    assertThat(rows("breaks.csv")).hasSize(2);
    Edgewise.command(
            "predict",
            run(),
            "--steps",
            12,
            "--hold",
            "a=3",
            "--hold",
            "b=0",
            "--out",
            run().resolve("ahead.csv"))
        .succeeds();
    List<String> header = List.of(Files.readAllLines(run().resolve("ahead.csv")).get(0).split(","));
    String[] last =
        rows("ahead.csv").stream()
            .filter(row -> row[header.indexOf("node")].equals("c"))
            .reduce((a, b) -> b)
            .orElseThrow();
    assertThat(Double.parseDouble(last[header.indexOf("time")])).isEqualTo(1311);
    assertThat(Double.parseDouble(last[header.indexOf("mean")]))
        .isCloseTo(3 * 0.9 / 0.5, within(0.8));
  }

  @Test
  void knownTimesMakeTheEpochs() throws IOException {
    infer(Tables.csv(rewired()), "--breaks", "400,800").succeeds();
    assertEdgeMoved();
    infer(Tables.csv(rewired()), "--breaks", "4000").isRefused("4000 is not within the recording");
    infer(Tables.csv(rewired()), "--breaks", "soon").isRefused("--breaks", "soon");
  }

  @ParameterizedTest
  @ValueSource(strings = {"linear", "next x = sum(A_ij * x_j) + x / tau"})
  void aHeldNodeKeepsItsWeightsAndStillActs(String model) throws IOException {
    Random random = new Random(1);
    double[][] states = new double[ROWS][3];
    StringBuilder held = new StringBuilder("time,node,value\n");
    for (int t = 1; t < ROWS; t++) {
      for (int i = 0; i < 3; i++) {
        states[t][i] =
            0.5 * states[t - 1][i]
                + (i > 0 ? 0.4 * states[t - 1][i - 1] : 0)
                + random.nextGaussian();
      }
      states[t][1] = t % 100 >= 50 ? t / 100 - 4 : states[t][1];
      held.append(
          t % 100 == 50 ? t + ",b," + states[t][1] + "\n" : t % 100 == 0 ? t + ",b,\n" : "");
    }
    infer(
            Tables.csv(states),
            "--model",
            model,
            "--directed",
            "--interventions",
            Edgewise.file(folder, "held.csv", held.toString()))
        .succeeds();
    assertThat(Tables.found(run())).containsExactlyInAnyOrder("a,b", "b,c");
    assertThat(rows("edges.csv").stream().filter(row -> row[9].equals("true")))
        .allSatisfy(row -> assertThat(Double.parseDouble(row[2])).isCloseTo(0.4, within(0.1)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "5,q,1 | there is no node",
        "9000,a,1 | holds no node at any time",
        "5,a,1;5,a,2 | line 3",
        "5,a,high | not a finite number"
      })
  void badInterventionsAreRefused(String lines, String words) throws IOException {
    Path file = Edgewise.file(folder, "held.csv", "time,node,value\n" + lines.replace(';', '\n'));
    infer(Tables.csv(Tables.autoregression(100, 3)), "--interventions", file).isRefused(words);
  }

  @Test
  void walksAndLoneSpikesAreFragileAndARealEdgeIsNot() {
    Random random = new Random(5);
    double[][] real = Tables.autoregression(300, 3);
    double[][] states = new double[300][];
    states[0] = new double[6];
    for (int t = 1; t < states.length; t++) {
      states[t] =
          new double[] {
            real[t][0],
            real[t][1],
            states[t - 1][2] + 0.5 + random.nextGaussian(),
            states[t - 1][3] + 0.3 + random.nextGaussian(),
            random.nextGaussian() + (t == 100 ? 50 : 0),
            random.nextGaussian() + (t == 101 ? 50 : 0)
          };
    }
    Series series = new Series("0", Dense.vector(300, t -> t), states, null);
    Fragility fragility =
        new Fragility(dev.edgewise.data.Dataset.of(Node.numbered("n", 6), List.of(series)), true);
    assertThat(IntStream.of(0, 2, 4).mapToObj(i -> fragility.fragile(i, i + 1, false)))
        .containsExactly(false, true, true);
    assertThat(IntStream.of(2, 4).mapToObj(i -> fragility.fragile(i, i + 1, true)))
        .containsExactly(false, true);
  }

  @Test
  void twoWavesAreFragileUnlessTheyKeepInStep() {
    Random random = new Random(5);
    double[] periods = {12, 12, 12.2};
    double[][] states =
        Dense.matrix(
            300,
            3,
            (t, i) -> Math.sin(2 * Math.PI * t / periods[i] + i) + 0.05 * random.nextGaussian());
    Series series = new Series("0", Dense.vector(300, t -> t), states, null);
    Fragility fragility =
        new Fragility(dev.edgewise.data.Dataset.of(Node.numbered("n", 3), List.of(series)), false);
    assertThat(List.of(fragility.fragile(0, 1, true), fragility.fragile(0, 2, true)))
        .containsExactly(false, true);
  }
}
