package dev.edgewise.jobs.read.source;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.fs.LocalCopy;
import dev.edgewise.jobs.read.array.Contents;
import dev.edgewise.jobs.read.array.HdfArrays;
import dev.edgewise.jobs.read.file.Format;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.numerics.Dense;
import java.io.IOException;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Data in the HDF5 layout of the paper's authors. Each part may come from a file of its own; a part
 * without a file is simulated.
 *
 * @param training the file of {@code training_data/phases}, of shape (series, time, node, 1)
 * @param frequencies the file of {@code training_data/eigen_frequencies}, of the same shape
 * @param network the file of {@code true_network}
 */
public record AuthorsData(
    @Nullable String training,
    @Nullable String frequencies,
    @Nullable String network,
    Simulated otherwise)
    implements DataSource {
  private static final String NOT_THEIRS = "not an HDF5 file in the authors' layout";

  @Override
  public Dataset load(InputFiles files, Consumer<String> notes) throws IOException {
    Network truth = network == null ? null : read(files, network, this::network);
    String frequencyFile = frequencies == null ? training : frequencies;
    double[][][] drives =
        frequencyFile == null
            ? null
            : read(files, frequencyFile, file -> cube(file, "eigen_frequencies"));
    if (training == null) {
      if (network != null && truth == null) {
        throw new InputException(network + ": the file has no group true_network");
      }
      Network used = truth == null ? otherwise.network().draw(otherwise.seed()) : truth;
      requireNodes(frequencyFile, drives == null ? used.rows() : drives[0][0].length, used.rows());
      IntFunction<double @Nullable []> constant =
          index -> drives == null ? null : drives[index % drives.length][0];
      return otherwise.series().simulate(otherwise.solver(), used, otherwise.seed(), constant);
    }
    double[][][] phases = read(files, training, file -> cube(file, "phases"));
    if (phases == null) {
      throw new InputException(training + ": the file has no dataset training_data/phases");
    }
    double dt = otherwise.series().dt();
    int nodes = phases[0][0].length;
    requireNodes(frequencyFile, drives == null ? nodes : drives[0][0].length, nodes);
    requireNodes(network, truth == null ? nodes : truth.rows(), nodes);
    List<Series> series = new ArrayList<>();
    for (int s = 0; s < phases.length; s++) {
      int length = phases[s].length;
      double[] times = Dense.vector(length, t -> t * dt);
      double[][] own = drives == null ? null : held(drives[s % drives.length], length);
      series.add(new Series(Integer.toString(s), times, phases[s], own));
    }
    String step = dt + suggestedStep(series);
    notes.accept(training + " holds no times, so its step is taken from Data.dt: " + step);
    Dataset data = Dataset.of(Node.numbered("n", nodes), List.copyOf(series));
    return truth == null ? data : data.with(Dataset.Role.TRUTH, truth);
  }

  /** So many rows, with the last one repeated if there are too few. */
  private static double[][] held(double[][] rows, int length) {
    return Dense.rows(length, t -> rows[Math.min(t, rows.length - 1)]);
  }

  /**
   * Symmetric coupling cancels in the sum over nodes, which so shows the step of first-order data.
   */
  private String suggestedStep(List<Series> series) {
    double travelled = 0;
    double rate = 0;
    for (Series one : series) {
      if (one.drives() != null && one.length() > 1) {
        travelled += Arrays.stream(one.states()[1]).sum() - Arrays.stream(one.states()[0]).sum();
        rate += Arrays.stream(one.drives()[0]).sum() / otherwise.solver().dynamics().friction();
      }
    }
    return otherwise.solver().history() == 0
            && rate != 0
            && Math.abs(travelled / rate / otherwise.series().dt() - 1) > 0.1
        ? String.format(Locale.ROOT, ". The phases suggest %.3g instead", travelled / rate)
        : "";
  }

  private static void requireNodes(@Nullable String name, int found, int expected) {
    if (found != expected) {
      throw new InputException(
          name + ": it has " + found + " nodes where the rest of the data have " + expected);
    }
  }

  private interface Part<T> {
    Optional<T> of(Contents file) throws IOException;
  }

  /** From a file, or that of a run's folder; null if it lacks the part. */
  private static <T> @Nullable T read(InputFiles files, String given, Part<T> part)
      throws IOException {
    String name = given;
    for (String inside : List.of("/data.h5", "/data/uni0/data.h5")) {
      name = !given.endsWith(".h5") && files.exists(given + inside) ? given + inside : name;
    }
    InputFile file = new InputFile(files, name, TextForm.AUTO, note -> {});
    if (file.format() != Format.HDF5) {
      throw file.fault(file.format() == Format.FOLDER ? "the folder has no data.h5" : NOT_THEIRS);
    }
    Limits.requireSize(name, file.bytes(), file.bytes(), Limits.FILE_BYTES);
    try (LocalCopy copy = new LocalCopy(file.storage(), file.path())) {
      return Format.HDF5.guarded(name, () -> part.of(HdfArrays.of(file, copy))).orElse(null);
    }
  }

  private static double[] values(Contents contents, String path) throws IOException {
    double[] values = contents.numbers(path);
    if (values.length == 0 || !Arrays.stream(values).allMatch(Double::isFinite)) {
      throw contents.fault(NOT_THEIRS + " (%s is missing, empty or not finite)", path);
    }
    return values;
  }

  private static Optional<double[][][]> cube(Contents contents, String name) throws IOException {
    String path = contents.nearTop("training_data/" + name);
    if (path == null) {
      return Optional.empty();
    }
    int[] shape = contents.shape(path);
    double[] values = values(contents, path);
    if (shape.length < 3
        || (long) shape[0] * shape[1] * shape[2] != values.length
        || shape[2] > Limits.NODES) {
      throw contents.fault(NOT_THEIRS + " (%s must have shape (series, time, node, 1))", name);
    }
    double[][][] cube = new double[shape[0]][shape[1]][shape[2]];
    DoubleBuffer flat = DoubleBuffer.wrap(values);
    Arrays.stream(cube).flatMap(Arrays::stream).forEachOrdered(flat::get);
    return Optional.of(cube);
  }

  /** Their edge (u, v) is entry (u, v) of the matrix that multiplies the coupling. */
  private Optional<Network> network(Contents contents) throws IOException {
    String group = contents.nearTop("true_network");
    if (group == null) {
      return Optional.empty();
    }
    int nodes = values(contents, group + "/_vertices").length;
    double[] ends = values(contents, group + "/_edges");
    double[] weights = values(contents, group + "/_edge_weights");
    if (nodes > Limits.NODES
        || ends.length != 2 * weights.length
        || Arrays.stream(ends).anyMatch(end -> end < 0 || end >= nodes)) {
      throw contents.fault(
          NOT_THEIRS + " (the edges of true_network do not match its vertices and weights)");
    }
    SortedMap<Long, Double> entries = new TreeMap<>();
    for (int e = 0; e < weights.length; e++) {
      entries.put(Network.key((int) ends[2 * e], (int) ends[2 * e + 1]), weights[e]);
      if (!otherwise.network().directed()) {
        entries.put(Network.key((int) ends[2 * e + 1], (int) ends[2 * e]), weights[e]);
      }
    }
    return Optional.of(Network.of(nodes, nodes, entries));
  }

  @Override
  public DataSource representative() {
    Simulated unseeded =
        new Simulated(otherwise.network(), otherwise.series(), otherwise.solver(), 0);
    return new AuthorsData(training, frequencies, network, unseeded);
  }
}
