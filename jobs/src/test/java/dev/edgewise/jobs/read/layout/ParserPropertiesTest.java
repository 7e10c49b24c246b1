package dev.edgewise.jobs.read.layout;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Series;
import dev.edgewise.grid.Grid;
import dev.edgewise.jobs.cli.Edgewise;
import dev.edgewise.jobs.read.grid.GridFiles;
import dev.edgewise.jobs.read.table.InputFiles;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.lang3.ArrayUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Seeded properties of the parsers of arrays, dates and MATLAB arithmetic. A failure names its
 * seed.
 */
class ParserPropertiesTest {
  @TempDir Path folder;

  private static byte[] npy(String type, boolean fortran, String shape, ByteBuffer values) {
    byte[] header =
        ("{'descr': '"
                + type
                + "', 'fortran_order': "
                + (fortran ? "True" : "False")
                + ", 'shape': ("
                + shape
                + "), }\n")
            .getBytes(StandardCharsets.US_ASCII);
    return ByteBuffer.allocate(10 + header.length + values.capacity())
        .order(ByteOrder.LITTLE_ENDIAN)
        .put("\u0093NUMPY\1\0".getBytes(StandardCharsets.ISO_8859_1))
        .putShort((short) header.length)
        .put(header)
        .put(values.array())
        .array();
  }

  private Reading read(byte[] bytes, String... settings) throws IOException {
    return Reading.series(
        Files.write(folder.resolve("array"), bytes),
        ArrayUtils.addAll(settings, "model=linear", "Data.dt=1"));
  }

  @Test
  void anArrayWhoseTimeMayBeAnotherAxisIsRefusedWithAdviceThatReadsIt() throws IOException {
    RandomStream random = new RandomStream(0, "epochs");
    ByteBuffer bytes = ByteBuffer.allocate(8 * 9 * 4 * 50);
    DoubleStream.iterate(0, x -> 0.7 * x + random.gaussian())
        .limit(9 * 4 * 50)
        .forEach(bytes::putDouble);
    byte[] epochs = npy(">f8", false, "9, 4, 50", bytes);
    assertThatThrownBy(() -> read(epochs))
        .hasMessageContaining(": --axes series,node,time for 4 nodes at 50 times");
    assertThat(read(epochs, "Data.axes=series,node,time").lengths()).hasSize(9).containsOnly(50);
    // Few times of many nodes are taken as they are, if the values bear that out.
    assertThat(read(npy(">f8", true, "50, 36", bytes)).names()).hasSize(36);
    assertThat(read(npy(">f8", true, "30, 60", bytes)).names()).hasSize(60);
  }

  @Test
  void anArrayIsReadBackInEitherOrderAndEndianness() throws IOException {
    for (int seed = 0; seed < 200; seed++) {
      RandomStream random = new RandomStream(seed, "array");
      int[] shape = {1 + random.below(3), 2 + random.below(5), 2 + random.below(4)};
      boolean fortran = random.below(2) == 0;
      boolean big = random.below(2) == 0;
      String type = List.of("f8", "f4", "i2", "u4", "i8").get(random.below(5));
      int count = shape[0] * shape[1] * shape[2];
      ByteBuffer bytes =
          ByteBuffer.allocate(count * (type.charAt(1) - '0'))
              .order(big ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
      double[] flat =
          DoubleStream.generate(
                  () -> type.equals("u4") ? 4e9 + random.below(999) : random.below(2000) - 1000)
              .limit(count)
              .toArray();
      for (double value : flat) {
        switch (type) {
          case "f8" -> bytes.putDouble(value);
          case "f4" -> bytes.putFloat((float) value);
          case "i2" -> bytes.putShort((short) value);
          case "u4" -> bytes.putInt((int) (long) value);
          default -> bytes.putLong((long) value);
        }
      }
      List<Series> series =
          read(
                  npy(
                      (big ? ">" : "<") + type,
                      fortran,
                      shape[0] + ", " + shape[1] + ", " + shape[2],
                      bytes),
                  "Data.axes=series,time,node",
                  "Data.missing=none")
              .data()
              .series();
      for (int n = 0; n < count; n++) {
        int s = fortran ? n % shape[0] : n / shape[2] / shape[1];
        int t = (fortran ? n / shape[0] : n / shape[2]) % shape[1];
        assertThat(series.get(s).states()[t][fortran ? n / shape[0] / shape[1] : n % shape[2]])
            .as("seed %d", seed)
            .isEqualTo(flat[n]);
      }
    }
  }

  @Test
  void aDamagedArrayIsReadOrRefusedAndATruncatedOneRefused() throws IOException {
    byte[] plain =
        npy(
            "<i2",
            false,
            "6, 3",
            ByteBuffer.wrap(
                "abcdefghijklmnopqrstuvwxyz0123456789".getBytes(StandardCharsets.US_ASCII)));
    ByteArrayOutputStream archive = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(archive)) {
      zip.putNextEntry(new ZipEntry("x.npy"));
      zip.write(plain);
    }
    for (byte[] whole : List.of(plain, archive.toByteArray())) {
      assertThat(read(whole).lengths()).containsExactly(6);
      for (int seed = 0; seed < 300; seed++) {
        RandomStream random = new RandomStream(seed, "damage");
        byte[] cut = Arrays.copyOf(whole, random.below(whole.length));
        assertThatThrownBy(() -> read(cut), "seed %d", seed).isInstanceOf(InputException.class);
        byte[] changed = whole.clone();
        changed[random.below(whole.length)] = (byte) random.below(256);
        assertThat(catchThrowable(() -> read(changed)))
            .as("seed %d", seed)
            .matches(failure -> failure == null || failure instanceof InputException);
      }
    }
  }

  @Test
  void anArrayIsRefusedOnItsHeaderAlone() {
    assertThatThrownBy(() -> read(npy("<f8", false, "99999999999, 3", ByteBuffer.allocate(0))))
        .hasMessageContaining("cut short");
    assertThatThrownBy(() -> read(npy("|O", false, "2, 3", ByteBuffer.allocate(0))))
        .hasMessageContaining("pickled");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "uuuu-MM-dd HH:mm",
        "d/M/uuuu H:mm",
        "MM/dd/uuuu hh:mm a",
        "dd.MM.uuuu HH:mm:ss",
        "d-MMM-uuuu HH:mm",
        "'\"'MMMM d, uuuu HH:mm'\"'"
      })
  void datesInAnyFormKeepTheirSteps(String form) throws IOException {
    for (int seed = 0; seed < 30; seed++) {
      RandomStream random = new RandomStream(seed, "dates");
      LocalDateTime start =
          LocalDateTime.of(1900 + random.below(200), 1, 1, 0, 0).plusMinutes(random.below(500_000));
      int minutes = 1500 + random.below(3000);
      String rows =
          IntStream.range(0, 20)
              .mapToObj(
                  t ->
                      start
                              .plusMinutes((long) t * minutes)
                              .format(DateTimeFormatter.ofPattern(form, Locale.ENGLISH))
                          + ","
                          + t % 3
                          + ","
                          + t % 4
                          + "\n")
              .collect(Collectors.joining());
      Series series =
          Reading.series(Edgewise.file(folder, "s.csv", "date,a,b\n" + rows), "model=linear")
              .data()
              .series()
              .get(0);
      assertThat(IntStream.range(0, 19).mapToObj(series::step))
          .as("seed %d", seed)
          .containsOnly(60.0 * minutes);
    }
  }

  private static Map.Entry<String, Double> formula(RandomStream random, int depth) {
    if (depth == 0) {
      double value = 1 + random.below(40) / 8.0;
      return Map.entry(Double.toString(value), value);
    }
    var a = formula(random, depth - 1);
    var b = formula(random, random.below(depth));
    var c = formula(random, 0);
    return switch (random.below(4)) {
      case 0 ->
          Map.entry(
              "(" + a.getKey() + " - " + b.getKey() + " * " + c.getKey() + ")",
              a.getValue() - b.getValue() * c.getValue());
      case 1 ->
          Map.entry(
              "(" + a.getKey() + " ./ " + c.getKey() + "*" + b.getKey() + ")",
              a.getValue() / c.getValue() * b.getValue());
      case 2 ->
          Map.entry(
              "(-" + a.getKey() + "^2+" + b.getKey() + ")",
              -Math.pow(a.getValue(), 2) + b.getValue());
      default -> Map.entry("cos(" + a.getKey() + ")", Math.cos(a.getValue()));
    };
  }

  private Grid grid(String text) throws IOException {
    return GridFiles.read(
            new InputFiles(Reading.STORAGE, null),
            Edgewise.file(folder, "c.m", text).toString(),
            0,
            note -> {})
        .grid();
  }

  @Test
  void laterAssignmentsToACaseAreApplied() throws IOException {
    for (int seed = 0; seed < 100; seed++) {
      var factor = formula(new RandomStream(seed, "formula"), 3);
      assertThat(
              grid(ApplicationFilesTest.CASE
                      + "\n[PQ, PV, ...\n REF] = idx_bus;\nk = "
                      + factor.getKey()
                      + "; % it's kW\n"
                      + "mpc.bus(:, [BUS_TYPE, PD]) = mpc.bus(:, [2 3]);\n"
                      + "mpc.bus(:, PD) = mpc.bus(:, PD) * k;\n")
                  .powers()[1])
          .as("seed %d", seed)
          .isCloseTo(-60 * factor.getValue(), within(1e-9 * Math.abs(factor.getValue())));
    }
  }

  @Test
  void whatACaseDoesNotRunIsIgnoredAndWhatCannotBeFollowedIsRefused() throws IOException {
    String text = ApplicationFilesTest.CASE;
    assertThat(
            grid(text
                    + "%{\n"
                    + "mpc.bus = [1 1 5];\n"
                    + "%}\n"
                    + "fixed = 0;\n"
                    + "if fixed\n"
                    + " mpc.bus(:, PD) = 0;\n"
                    + "end\n"
                    + "mpc.gen(:, QMAX) = limits(mpc);\n")
                .powers())
        .containsExactly(100, -60, -40);
    assertThatThrownBy(() -> grid(text + "mpc.branch(k, BR_X) = 2;\n"))
        .hasMessageContainingAll("line " + (text.lines().count() + 1), "mpc.branch", "value of k");
  }

  @Test
  void aCaseWithoutGenerationIsDispatchedByCapacity() throws IOException {
    assertThat(
            grid("""
            mpc.bus = [1 3 0; 2 2 0; 3 1 80];
            mpc.gen = [1 0 0 0 0 1 100 1 300; 2 0 0 0 0 1 100 1 100];
            mpc.branch = [1 3 0 0.1 0 0 0 0 0 0 1; 2 3 0 0.2 0 0 0 0 0 0 1];
            """)
                .powers())
        .containsExactly(60, 20, -80);
  }
}
