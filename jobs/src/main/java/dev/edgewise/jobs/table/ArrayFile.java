package dev.edgewise.jobs.table;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.LocalCopy;
import dev.edgewise.series.Readings;
import io.jhdf.HdfFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipFile;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The recording in a file of arrays.
 *
 * @param array its name and shape, for the user
 * @param values by series, time and node
 * @param times those of a vector beside it that is named for time; else null
 */
public record ArrayFile(String array, double[][][] values, double @Nullable [] times) {
  private static final Pattern TIME =
      Pattern.compile("(?i)(.*[./])?(t|ts|time|times|timestamps?|tspan)");

  /** Without a variable's name, the file's only array of two or three axes. */
  public static ArrayFile read(
      InputFiles files, String name, Format format, @Nullable String variable, boolean transpose)
      throws IOException {
    Path path = files.path(name);
    List<String> others = new ArrayList<>();
    Function<List<StoredArray>, ArrayFile> taken =
        arrays ->
            format.guarded(
                name, () -> take(chosen(arrays, others, name, variable), arrays, name, transpose));
    if (format == Format.NPY) {
      return taken.apply(
          format.guarded(
              name,
              () ->
                  NumpyArrays.of(
                      () -> files.storage().open(path),
                      Objects.requireNonNullElse(variable, "the array"),
                      name,
                      others)));
    }
    try (LocalCopy copy = new LocalCopy(files.storage(), path)) {
      return format.guarded(
          name,
          () -> {
            if (format == Format.MATLAB) {
              return taken.apply(new MatlabArrays(copy.file(), name).list(others));
            }
            if (format == Format.NPZ) {
              try (ZipFile zip = new ZipFile(copy.file())) {
                return taken.apply(NumpyArrays.inArchive(zip, name, others));
              }
            }
            try (HdfFile file = new HdfFile(copy.file())) {
              return taken.apply(HdfArrays.list(file, others));
            }
          });
    }
  }

  private static boolean plausible(StoredArray array) {
    return array.size() > 0 && (array.axes().length == 2 || array.axes().length == 3);
  }

  private static StoredArray chosen(
      List<StoredArray> arrays, List<String> others, String name, @Nullable String variable) {
    List<StoredArray> plausible = arrays.stream().filter(ArrayFile::plausible).toList();
    List<StoredArray> fitting =
        plausible.stream()
            .filter(
                array ->
                    variable == null
                        || array
                            .name()
                            .replace('.', '/')
                            .equals(variable.replace('.', '/').replaceFirst("^/", "")))
            .toList();
    if (fitting.size() == 1) {
      return fitting.get(0);
    }
    if (plausible.isEmpty()) {
      arrays.forEach(array -> others.add(array + " has the wrong shape"));
      throw new InputException(
          name
              + ": there is no array of numbers that is time x node or series x time x node"
              + (others.isEmpty() ? "" : ": " + Readings.few(others)));
    }
    throw new InputException(
        name
            + (variable == null
                ? ": several arrays could be the recording"
                : ": there is no array " + variable + " of two or three axes")
            + ". Give --variable with one of: "
            + plausible.stream()
                .limit(30)
                .map(StoredArray::toString)
                .collect(Collectors.joining(", ")));
  }

  private static ArrayFile take(
      StoredArray array, List<StoredArray> all, String name, boolean transpose) throws IOException {
    int[] axes = array.axes();
    int nodes = axes[axes.length - (transpose ? 2 : 1)];
    int length = axes[axes.length - (transpose ? 1 : 2)];
    List<StoredArray> clocks =
        all.stream()
            .filter(other -> other.axes().length == 1 && TIME.matcher(other.name()).matches())
            .toList();
    List<StoredArray> fitting = clocks.stream().filter(clock -> clock.axes()[0] == length).toList();
    if (fitting.isEmpty()
        && !transpose
        && clocks.stream().anyMatch(clock -> clock.axes()[0] == nodes)) {
      throw new InputException(
          name
              + ": by the length of the times beside it, "
              + array
              + " has a row for each node. If so, give --transpose");
    }
    Limits.requireRoom(name, array.size() / nodes, nodes);
    return new ArrayFile(
        array.toString(),
        array.cube(transpose),
        fitting.size() != 1
            ? null
            : IntStream.range(0, length).mapToDouble(fitting.get(0).values().read()).toArray());
  }
}
