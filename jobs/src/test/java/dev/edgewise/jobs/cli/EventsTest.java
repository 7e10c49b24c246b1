package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.RandomStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Spins, infections and counts, through the commands. */
class EventsTest {
  @TempDir Path folder;

  @Test
  void countsWhoseRateLeapsAreNotRescaled() throws IOException {
    RandomStream random = new RandomStream(1, "leap");
    StringBuilder table = new StringBuilder("time,a,b,c\n");
    for (int t = 0; t < 1200; t++) {
      table.append(
          t
              + ","
              + random.poisson(t < 600 ? 1 : 20)
              + ","
              + random.poisson(2)
              + ","
              + random.poisson(2)
              + "\n");
    }
    Path series = Edgewise.file(folder, "s.csv", table.toString());
    Edgewise.command(
            "infer", series, "--model", "poisson", "--chains", 1, "--out", folder.resolve("run"))
        .succeeds();
    assertThat(Files.readString(folder.resolve("run/breaks.csv")))
        .contains(",a,level")
        .doesNotContain("scale");
  }

  /** All three rates swing with a period of 24 rows, and only a acts on b. */
  @Test
  void aSharedCycleMakesNoEdgesAndIsForecast() throws IOException {
    RandomStream random = new RandomStream(1, "cycle");
    StringBuilder table = new StringBuilder("time,a,b,c\n");
    double last = 0;
    for (int t = 0; t < 2400; t++) {
      double rate = 2 + 1.5 * Math.sin(2 * Math.PI * t / 24);
      double a = random.poisson(rate);
      table.append(
          t
              + ","
              + a
              + ","
              + random.poisson(rate + 0.3 * last)
              + ","
              + random.poisson(rate)
              + "\n");
      last = a;
    }
    Path series = Edgewise.file(folder, "s.csv", table.toString());
    Path run = folder.resolve("run");
    String said =
        Edgewise.command(
                "infer",
                series,
                "--model",
                "poisson",
                "--directed",
                "--period",
                24,
                "--chains",
                2,
                "--out",
                run)
            .succeeds()
            .out();
    assertThat(Tables.found(run)).as(said).containsExactly("a,b");
    Edgewise.command("predict", run, "--steps", 19, "--out", folder.resolve("next.csv")).succeeds();
    List<String> ahead = Files.readAllLines(folder.resolve("next.csv"));
    int mean = List.of(ahead.get(0).split(",")).indexOf("mean");
    Map.of("7,", 3.5, "19,", 0.5)
        .forEach(
            (step, rate) ->
                assertThat(
                        ahead.stream()
                            .filter(line -> line.startsWith(step) && line.contains(",c,"))
                            .map(line -> Double.parseDouble(line.split(",")[mean]))
                            .toList())
                    .singleElement(InstanceOfAssertFactories.DOUBLE)
                    .isCloseTo(rate, within(0.25)));
  }

  /** A drives b, and c is on its own. */
  private static String spins(String down, String up) {
    RandomStream random = new RandomStream(0, "spins");
    StringBuilder text = new StringBuilder("time,a,b,c\n");
    boolean driver = false;
    for (int t = 0; t < 400; t++) {
      boolean follower = random.uniform() < (driver ? 0.8 : 0.2);
      driver = random.uniform() < 0.5;
      text.append(t);
      Stream.of(driver, follower, random.uniform() < 0.3)
          .forEach(spin -> text.append(',').append(spin ? up : down));
      text.append('\n');
    }
    return text.toString();
  }

  private Edgewise check(String text, Object... flags) throws IOException {
    return Edgewise.command(
        Stream.concat(
                Stream.of("check", Edgewise.file(folder, "input.csv", text)), Stream.of(flags))
            .toArray());
  }

  @Test
  void everySpellingOfSpinsGivesTheSameWeights() throws IOException {
    Set<String> results = new HashSet<>();
    for (String[] states : new String[][] {{"-1", "1"}, {"0", "1"}, {"False", "TRUE"}}) {
      Path run = folder.resolve("run" + states[0]);
      Edgewise.command(
              "infer",
              Edgewise.file(folder, "spins.csv", spins(states[0], states[1])),
              "--model",
              "ising",
              "--directed",
              "--chains",
              1,
              "--out",
              run)
          .succeeds();
      results.add(Files.readString(run.resolve("edges.csv")));
    }
    assertThat(results).hasSize(1);
    assertThat(
            Edgewise.table(folder.resolve("run0"), "edges")
                .where("prob_edge > 0.5")
                .select("source", "target", "estimate")
                .collectAsList())
        .singleElement()
        .satisfies(
            edge -> {
              assertThat(edge.getString(0) + edge.getString(1)).isEqualTo("ab");
              assertThat(edge.getDouble(2)).isCloseTo(Math.log(4) / 2, within(0.15));
            });
  }

  @Test
  void theNeuralMethodTrainsOnTheLikelihood() throws IOException {
    Edgewise.command(
            "run",
            "events",
            "--model",
            "epidemic",
            "--method",
            "neural",
            "--chains",
            1,
            "--set",
            "Data.synthetic_data.N=12",
            "--set",
            "num_epochs=200",
            "--out",
            folder.resolve("run"))
        .succeeds();
    assertThat(Edgewise.result(folder.resolve("run"), "neural").get("relative_l1_error").asDouble())
        .isLessThan(0.3);
  }

  @ParameterizedTest
  @CsvSource({"ising,0.5", "ising,2", "epidemic,3", "poisson,-1", "poisson,1.5"})
  void anImpossibleValueIsRefusedWithItsLine(String model, String value) throws IOException {
    check(spins("0", "1") + "400,0," + value + ",1\n", "--model", model).isRefused("402", model);
  }

  @Test
  void aMethodThatDoesNotApplySaysSo() throws IOException {
    check(spins("0", "1"), "--model", "ising", "--method", "ols").isRefused("ols", "calibrated");
  }

  @Test
  void aListOfEventsIsBinned() throws IOException {
    String events = "node,time\na,0.1\nb,0.25\na,0.26\nb,0.9\na,1.5\n";
    check(events, "--model", "poisson").isRefused("--dt");
    assertThat(check(events, "--model", "poisson", "--dt", 0.2).succeeds().out())
        .contains("5 events were counted in 8 bins");
  }

  @Test
  void severalColumnsMakeOneNode() throws IOException {
    RandomStream random = new RandomStream(0, "variables");
    double[] state = new double[6];
    StringBuilder text = new StringBuilder("ax,ay,bx,by,cx,cy\n");
    for (int t = 0; t < 400; t++) {
      double[] last = state.clone();
      // Each y follows its x, and ay drives bx.
      Arrays.setAll(
          state,
          k -> 0.4 * last[k] + (k % 2 == 1 || k == 2 ? 0.5 * last[k - 1] : 0) + random.gaussian());
      text.append(
          Arrays.stream(state)
              .mapToObj(Double::toString)
              .collect(Collectors.joining(",", "", "\n")));
    }
    Path run = folder.resolve("run");
    Edgewise.command(
            "infer",
            Edgewise.file(folder, "series.csv", text.toString()),
            "--model",
            "auto",
            "--dt",
            1,
            "--variables",
            Edgewise.file(folder, "v.csv", "column,node\nax,a\nay,a\nbx,b\nby,b\ncx,c\ncy,c\n"),
            "--out",
            run)
        .succeeds();
    assertThat(
            Edgewise.table(run, "edges")
                .where("prob_edge > 0.5 and source != target")
                .selectExpr("concat(source, target)")
                .collectAsList())
        .extracting(row -> row.getString(0))
        .containsExactly("ab");
    assertThat(Files.readString(run.resolve("report.html"))).containsPattern("ay to bx");
  }
}
