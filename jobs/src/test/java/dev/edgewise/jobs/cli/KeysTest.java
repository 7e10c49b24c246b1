package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A network for each key of a table. */
class KeysTest {
  private static final List<String> EDGES = List.copyOf(Tables.EDGES.keySet());

  @TempDir Path folder;

  /** The lines of one key, each time,a,b,c,d,e,shop. */
  private static List<String> shop(String name, long seed) {
    return Tables.csv(Tables.autoregression(400, seed))
        .lines()
        .skip(1)
        .map(line -> line.substring(2) + "," + name)
        .collect(Collectors.toList());
  }

  @SafeVarargs
  private Path table(String name, List<String>... keys) throws IOException {
    List<String> lines = Stream.of(keys).flatMap(List::stream).collect(Collectors.toList());
    Collections.shuffle(lines, new Random(lines.size()));
    return Edgewise.file(folder, name, "time,a,b,c,d,e,shop\n" + String.join("\n", lines));
  }

  private Edgewise infer(Path table, String out, Object... flags) {
    return Edgewise.command(
        Stream.concat(
                Stream.of("infer", table, "--by", "shop", "--out", folder.resolve(out)),
                flags.length == 0 ? Stream.of("--model", "auto") : Stream.of(flags))
            .toArray());
  }

  private List<String> edges(String run, String key) throws IOException {
    return Files.readAllLines(folder.resolve(run + "/edges.csv")).stream()
        .filter(line -> line.endsWith("," + key))
        .map(line -> line.substring(0, line.lastIndexOf(',')))
        .toList();
  }

  private static List<String> found(List<String> edges) {
    return edges.stream()
        .filter(line -> line.contains(",true,"))
        .map(line -> line.substring(0, 3))
        .toList();
  }

  @Test
  void aKeyGetsWhatItsRowsAloneWouldAndABadKeyStopsNoOther() throws IOException {
    List<String> fewer =
        shop("10", 2).stream().map(line -> line.replaceFirst("[^,]*(,10)$", "$1")).toList();
    List<String> twice = new ArrayList<>(shop("=bad", 3));
    twice.add(twice.get(5));
    Edgewise keyed =
        infer(table("all.csv", shop("007", 1), fewer, twice, shop("9", 4), shop("", 5)), "run")
            .succeeds();

    assertThat(keyed.out())
        .contains(
            "5 keys: 3 trusted, 2 failed.", "shop==bad failed.", "a -> b", "least like the rest");
    List<String> keys = Files.readAllLines(folder.resolve("run/keys.csv"));
    assertThat(keys)
        .hasSize(6)
        .startsWith("shop,verdict,found,likely,error")
        .containsSubsequence("007,trusted,4,4,", "9,trusted,4,4,", "10,trusted,3,3,")
        .anyMatch(line -> line.matches("'=bad,,,,.*duplicate time.*"))
        .anyMatch(line -> line.matches(",,,,.*no value of shop"));
    assertThat(found(edges("run", "007"))).containsExactlyInAnyOrderElementsOf(EDGES);
    assertThat(Files.readAllLines(folder.resolve("run/common_edges.csv")))
        .anyMatch(line -> line.startsWith("a,b,3,3,3,"))
        .anyMatch(line -> line.startsWith("d,e,2,2,2,"));
    assertThat(Edgewise.json(folder.resolve("run/summary.json")).at("/unlike/0/key").asText())
        .isEqualTo("shop=10");
    assertThat(Edgewise.table(folder.resolve("run"), "samples").select("shop").distinct().count())
        .isEqualTo(3);

    Path alone =
        Edgewise.file(
            folder, "alone.csv", "time,a,b,c,d,e,shop\n" + String.join("\n", shop("007", 1)));
    Edgewise.command(
            "infer",
            alone,
            "--ignore",
            "shop",
            "--model",
            "auto",
            "--chains",
            2,
            "--set",
            "Calibrated.brief=true",
            "--out",
            folder.resolve("alone"))
        .succeeds();
    assertThat(edges("run", "007"))
        .isEqualTo(Files.readAllLines(folder.resolve("alone/edges.csv")).stream().skip(1).toList());
  }

  @Test
  void newKeysAreAddedAndOnlyChangedOnesAreFittedAgain() throws IOException {
    Object[] flags = {"--model", "auto", "--set", "Training.checkpoint_seconds=1e-9"};
    List<String> eleven =
        IntStream.range(0, 11).boxed().flatMap(n -> shop("k" + n, n).stream()).toList();
    infer(table("first.csv", eleven), "run", flags).succeeds();
    Path run = folder.resolve("run");
    Function<String, Object> seconds =
        key ->
            Edgewise.table(run, "chains")
                .where("chain = 0 and shop = '" + key + "'")
                .head()
                .getAs("seconds");
    Object before = seconds.apply("k0");
    List<String> kept = edges("run", "k5");
    List<String> replaced = edges("run", "k2");

    infer(table("second.csv", shop("k0", 0), shop("k1", 2), shop("new", 5)), "run", flags)
        .succeeds();
    assertThat(seconds.apply("k0")).isEqualTo(before);
    assertThat(edges("run", "k5")).isEqualTo(kept).isEqualTo(edges("run", "new"));
    assertThat(edges("run", "k1")).isEqualTo(replaced);
    assertThat(Edgewise.table(run, "edges").count()).isEqualTo(12 * 20);
    assertThat(Edgewise.table(run, "keys").count()).isEqualTo(12);
    assertThat(run.resolve("samples").toFile().list()).hasSizeLessThanOrEqualTo(8);
    infer(folder.resolve("second.csv"), "run", "--model", "linear").isRefused("holds another run");
    Edgewise.command("analyse", run).isRefused("--by");
  }

  @Test
  void keysThatLostAFileAreDroppedOnlyWhenTheUserSaysSo() throws IOException {
    Path table = table("all.csv", shop("x", 1), shop("y", 2));
    infer(table, "run").succeeds();
    String edges = Files.readString(folder.resolve("run/edges.csv"));
    Files.delete(folder.resolve("run/samples").toFile().listFiles()[0].toPath());
    Edgewise refused = infer(table, "run");
    refused.isRefused("is missing or damaged");
    Files.delete(Path.of(refused.err().strip().replaceFirst(".* delete ", "")));
    infer(table, "run").succeeds();
    assertThat(folder.resolve("run/edges.csv")).hasContent(edges);
    assertThat(Edgewise.table(folder.resolve("run"), "samples").select("shop").distinct().count())
        .isEqualTo(2);
  }

  @Test
  void aPartitionedLongTableTakesEquationsAndTheNeuralMethod() throws IOException {
    Edgewise.spark()
        .read()
        .option("header", true)
        .option("inferSchema", true)
        .csv(table("all.csv", shop("x", 1), shop("y", 2)).toString())
        .selectExpr(
            "shop as device",
            "time",
            "stack(5, 'a', a, 'b', b, 'c', c, 'd', d, 'e', e) as (node, value)")
        .write()
        .partitionBy("device")
        .parquet(folder + "/long");
    Edgewise.command(
            "infer",
            folder.resolve("long"),
            "--by",
            "device",
            "--model",
            "linear",
            "--directed",
            "--epochs",
            3,
            "--out",
            folder.resolve("run"))
        .succeeds();
    assertThat(found(edges("run", "y"))).containsExactlyInAnyOrderElementsOf(EDGES);
    assertThat(
            Edgewise.table(folder.resolve("run"), "chains")
                .select("method", "key_device")
                .distinct()
                .count())
        .isEqualTo(4);
    assertThat(Files.readAllLines(folder.resolve("run/node_parameters.csv")))
        .hasSize(11)
        .first()
        .asString()
        .endsWith(",device");
  }

  @Test
  void aKeyThatIsTooLargeIsRefusedByName() throws IOException {
    assertThat(
            infer(
                    table("all.csv", shop("x", 1)),
                    "run",
                    "--model",
                    "auto",
                    "--set",
                    "Calibrated.n_samples=10000000")
                .err())
        .contains("shop=x", "too large for one task");
  }

  @Test
  void aKeyThatIsNotNamedIsPointedOut() throws IOException {
    Path table = table("all.csv", shop("x", 1), shop("y", 2));
    Edgewise refused =
        Edgewise.command("infer", table, "--model", "auto", "--out", folder.resolve("run"));
    refused.isRefused("--by shop", "--series-column shop");
    assertThat(refused.err()).doesNotContain("duplicate time");
    assertThat(Edgewise.command("check", table, "--by", "shop").succeeds().out())
        .contains("2 keys", "a, b, c, d, e");
    Edgewise.command("infer", table, "--by", "store", "--out", folder.resolve("run"))
        .isRefused("--by: there is no column store");
  }

  @Test
  void aSweepGoesOnPastABadFileAndTakesItOnceItIsMended() throws IOException {
    Path good = Edgewise.file(folder, "good.csv", Tables.csv(Tables.autoregression(200, 1)));
    Path bad = Edgewise.file(folder, "bad.csv", "time,a,b\n0,1,2\n1,2.5x,3\n");
    Object[] command = {
      "infer",
      good,
      "--model",
      "auto",
      "--chains",
      1,
      "--out",
      folder.resolve("run"),
      "--set",
      "Data.series=!sweep ['" + bad + "', '" + good + "']"
    };
    Edgewise.command(command).succeeds();
    JsonNode summary = Edgewise.json(folder.resolve("run/summary.json"));
    assertThat(summary.at("/failures/0/message").asText()).contains("bad.csv, line 3");
    assertThat(summary.get("results")).hasSize(1);
    Files.writeString(bad, Tables.csv(Tables.autoregression(200, 2)));
    Edgewise.command(command).succeeds();
    assertThat(Edgewise.json(folder.resolve("run/summary.json")).get("results")).hasSize(2);
  }

  @Test
  void eachRowKeepsItsOwnInputAcrossFilesAndAShortLineFailsOnlyItsKey() throws IOException {
    for (int part = 0; part < 2; part++) {
      Edgewise.file(
          folder.resolve("parts"),
          part + ".csv",
          "shop,time,a,b,dose\n"
              + IntStream.range(20 * part, 20 * part + 20)
                  .mapToObj(
                      t ->
                          "x,"
                              + t
                              + ","
                              + Math.sin(t)
                              + ","
                              + Math.cos(3 * t)
                              + ","
                              + t * t % 7
                              + "\n")
                  .collect(Collectors.joining())
              + "y,1,2\n");
    }
    assertThat(
            infer(folder.resolve("parts"), "run", "--model", "auto", "--inputs", "dose")
                .succeeds()
                .out())
        .contains("shop=y failed", "line 22");
    assertThat(
            Edgewise.table(folder.resolve("run"), "inputs")
                .where("state[2] = time * time % 7")
                .count())
        .isEqualTo(40);
  }

  @Test
  void aNodeWithTheNameOfACounterDoesNotOrderTheRows() throws IOException {
    Path table =
        Edgewise.file(
            folder,
            "all.csv",
            "volume,b,c,d,e,shop\n"
                + shop("x", 1).stream()
                    .map(line -> line.substring(line.indexOf(',') + 1))
                    .collect(Collectors.joining("\n")));
    infer(table, "run", "--model", "auto", "--dt", 1).succeeds();
    assertThat(edges("run", "x")).anyMatch(line -> line.matches("volume,b,.*,true,.*"));
  }
}
