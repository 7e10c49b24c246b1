package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Every feature works with every family, from infer through analyse to predict, or check refuses
 * it.
 */
class FeaturePairsTest {
  private static final int ROWS = 480;
  private static final List<String> FEATURES =
      List.of(
          "--inputs u --directed",
          "--inputs u --set Data.directed=false",
          "--inputs u --directed --subject who",
          "--period 8",
          "--period 8 --subject who",
          "--drivers 1",
          "--compare who",
          "--drivers 1 --subject who");

  /** What is refused, as a pattern of the model and the flags, and words of the reason. */
  private static final Map<String, String> REFUSED =
      Map.of(
          "(ising|poisson|epidemic) --drivers.*",
          "no normal noise",
          "hawkes --(period|drivers).*",
          "have no rows",
          "hawkes .*=false",
          "always directed",
          "hawkes (?!--drivers|--period).*--(subject|compare).*",
          "no rows for a mixed model");

  @TempDir Path folder;

  static Stream<String> pairs() {
    return Stream.of("linear", "auto", "ising", "poisson", "epidemic", "hawkes")
        .flatMap(model -> FEATURES.stream().map(feature -> model + " " + feature));
  }

  /** The input u acts on a, and a on b. The node c is alone. */
  private static String table(String model) {
    Random random = new Random(3);
    StringBuilder text =
        new StringBuilder(model.equals("hawkes") ? "who,time,u,node\n" : "who,time,u,a,b,c\n");
    double[] last = new double[3];
    for (int t = 0; t < ROWS; t++) {
      int u = random.nextInt(2);
      String start = "p" + 4 * t / ROWS + ",";
      if (model.equals("hawkes")) {
        text.append(start + t + "," + u + "," + (u > 0 ? "a" : "c") + "\n")
            .append(u > 0 ? start + (t + 0.1 * random.nextDouble()) + "," + u + ",b\n" : "");
        continue;
      }
      text.append(start + t + "," + u + "," + last[0] + "," + last[1] + "," + last[2] + "\n");
      double[] causes = {u, last[0], 0.3};
      Arrays.setAll(
          last,
          i ->
              switch (model) {
                case "linear", "auto" -> causes[i] + 0.5 * random.nextGaussian();
                case "epidemic" ->
                    last[i] == 0 && random.nextDouble() < 0.1 + 0.7 * causes[i] ? 1 : 0;
                default -> random.nextDouble() < 0.1 + 0.7 * causes[i] ? 1 : 0;
              });
    }
    return text.toString();
  }

  /** Among three nodes a hidden driver can take the place of any edge. */
  private static List<String> expected(String pair) {
    return pair.contains("--inputs")
        ? List.of("ab", "au")
        : pair.contains("--drivers") ? List.of() : List.of("ab");
  }

  @ParameterizedTest
  @MethodSource("pairs")
  void aPairWorksOrIsRefusedWithItsReason(String pair) throws IOException {
    Path series = Edgewise.file(folder, "s.csv", table(pair.split(" ")[0]));
    String unused =
        (pair.contains("--inputs") ? "" : " --set Data.ignore=u")
            + (pair.contains(" who") ? "" : " --series-column who");
    List<Object> flags =
        List.of(
            (Object[])
                ("--model "
                        + pair
                        + unused
                        + " --method calibrated --chains 1 --set Calibrated.n_samples=60 --set"
                        + " Calibrated.warmup=30 --set Calibrated.thin=1")
                    .split(" "));
    Function<Stream<Object>, Edgewise> command =
        start -> Edgewise.command(Stream.concat(start, flags.stream()).toArray());
    Optional<String> reason =
        REFUSED.keySet().stream().filter(pair::matches).map(REFUSED::get).findAny();
    if (reason.isPresent()) {
      command.apply(Stream.of("check", series)).isRefused(reason.get());
      return;
    }
    Path run = folder.resolve("run");
    command.apply(Stream.of("infer", series, "--out", run)).succeeds();
    Edgewise.command("analyse", run).succeeds();
    assertThat(
            Files.readAllLines(run.resolve("edges.csv")).stream()
                .skip(1)
                .map(line -> line.split(","))
                .filter(cells -> Double.parseDouble(cells[7]) > 0.5)
                .map(cells -> Stream.of(cells[0], cells[1]).sorted().collect(Collectors.joining())))
        .containsAll(expected(pair));
    Edgewise.command("predict", run, "--steps", 2, "--out", folder.resolve("next.csv")).succeeds();
    assertThat(Files.readAllLines(folder.resolve("next.csv")))
        .hasSize(1 + 2 * 3)
        .noneMatch(line -> line.contains(",,"));
  }
}
