package dev.edgewise.jobs.read.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.NameOrder;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.cli.Edgewise;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.read.grid.GridFiles;
import dev.edgewise.jobs.read.source.DatasetFiles;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.model.Linear;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded properties of the readers and the config parser. A failure names its seed. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ReaderPropertiesTest {
  private static final List<String> NAMES =
      List.of(
          "Zürich",
          "a b",
          "=1+1",
          "x,y",
          "say \"hi\"",
          "<b>",
          "p;q",
          "-7",
          "東京",
          "@home",
          "'=z",
          "#1",
          "007",
          "a|b");
  private static final List<String> JUNK =
      List.of(
          "\n",
          ",",
          ";",
          "\"",
          "\0",
          "-",
          "1e999",
          "9999999999999",
          "NaN",
          "time",
          "\t",
          ": ",
          "[",
          "{",
          "&a ",
          "*a",
          "!sweep ",
          "~",
          "é",
          ".",
          "0",
          " ");

  @TempDir Path folder;

  private Dataset written(long seed) throws IOException {
    RandomStream random = new RandomStream(seed, "table");
    int size = 2 + random.below(5);
    List<Node> nodes =
        Arrays.stream(random.permutation(NAMES.size()))
            .limit(size)
            .mapToObj(NAMES::get)
            .sorted(NameOrder.NATURAL)
            .map(Node::named)
            .toList();
    Supplier<double[]> row =
        () ->
            DoubleStream.generate(() -> random.gaussian() * Math.pow(10, random.below(12) - 6))
                .limit(size)
                .toArray();
    List<Series> series =
        IntStream.range(0, 1 + random.below(3))
            .mapToObj(
                s -> {
                  int length = 2 + random.below(5);
                  return new Series(
                      "run " + s,
                      IntStream.range(0, length).mapToDouble(t -> t / 4.0).toArray(),
                      Stream.generate(row).limit(length).toArray(double[][]::new),
                      Stream.generate(row).limit(length).toArray(double[][]::new));
                })
            .toList();
    Dataset data =
        Dataset.of(nodes, series)
            .with(
                Dataset.Role.TRUTH,
                Network.of(size, size, (i, j) -> random.below(3) * random.gaussian()));
    for (var file : DatasetFiles.of(data, new Linear(), true).entrySet()) {
      Reading.STORAGE.publishText(
          Reading.STORAGE.locate(folder + "/" + file.getKey()), file.getValue());
    }
    return data;
  }

  private Dataset read() throws IOException {
    return Reading.series(
            folder.resolve("series.csv"),
            "model=linear",
            "Data.directed=true",
            "Data.frequencies=" + folder + "/frequencies.csv",
            "Data.truth=" + folder + "/network.csv")
        .data();
  }

  private static byte[] mangled(byte[] original, RandomStream random) {
    String text = new String(original, StandardCharsets.ISO_8859_1);
    for (int edit = random.below(4); edit >= 0 && !text.isEmpty(); edit--) {
      int from = random.below(text.length());
      int to = Math.min(text.length(), from + random.below(random.below(4) == 0 ? 200 : 4));
      text =
          text.substring(0, from)
              + switch (random.below(3)) {
                case 0 -> "";
                case 1 -> text.substring(from, to).repeat(2);
                default -> JUNK.get(random.below(JUNK.size()));
              }
              + text.substring(to);
    }
    return text.getBytes(StandardCharsets.ISO_8859_1);
  }

  /**
   * Mangles a file over and over. Reading must work, or be refused in one line; and some must be
   * refused.
   */
  private static void assertSurvives(Path file, int trials, Callable<?> reader) throws IOException {
    byte[] original = Files.readAllBytes(file);
    int refused = 0;
    for (int seed = 0; seed < trials; seed++) {
      Files.write(file, mangled(original, new RandomStream(seed, "mangle")));
      Throwable failure = catchThrowable(reader::call);
      if (failure != null) {
        assertThat(failure)
            .as("%s, seed %d", file.getFileName(), seed)
            .isInstanceOf(InputException.class);
        refused++;
      }
    }
    Files.write(file, original);
    assertThat(refused).isPositive();
  }

  @Test
  void whatIsWrittenIsReadBack() throws IOException {
    for (int seed = 0; seed < 150; seed++) {
      Dataset data = written(seed);
      assertThat(read())
          .as("seed %d", seed)
          .usingRecursiveComparison()
          .ignoringFields("series.places")
          .withEqualsForType(Double::equals, Double.class)
          .isEqualTo(data);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"series.csv", "frequencies.csv", "network.csv"})
  void aMangledTableIsReadOrRefused(String name) throws IOException {
    written(3);
    assertSurvives(folder.resolve(name), 600, this::read);
  }

  @Test
  void aMangledMatpowerCaseIsReadOrRefused() throws IOException {
    Path file = Edgewise.file(folder, "ring.m", ApplicationFilesTest.CASE);
    assertSurvives(
        file,
        600,
        () ->
            GridFiles.read(new InputFiles(Reading.STORAGE, null), file.toString(), 0, note -> {}));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"quickstart", "hyper-bottleneck", "power-grid", "london", "uncertainty-data"})
  void aMangledConfigIsReadOrRefusedAndWhatIsStoredIsReadBack(String name) throws IOException {
    Path file =
        Edgewise.file(
            folder,
            "c.yml",
            Files.readString(Path.of("../conf", name + ".yml")).replaceAll("(?m)^#.*\n", ""));
    assertSurvives(
        file,
        400,
        () -> {
          Config config = Config.read(Reading.STORAGE, file.toString(), List.of());
          return assertThat(Config.stored(config.given(), "run.json", List.of()).points())
              .isEqualTo(config.points());
        });
  }
}
