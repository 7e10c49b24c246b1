package dev.edgewise.jobs.read.source;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.table.InputFiles;
import io.jhdf.HdfFile;
import io.jhdf.api.Group;
import io.jhdf.exceptions.HdfException;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Array;
import java.nio.BufferUnderflowException;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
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
      return otherwise
          .series()
          .simulate(
              otherwise.solver(),
              used,
              otherwise.seed(),
              index -> drives == null ? null : drives[index % drives.length][0]);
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
      double[] times = IntStream.range(0, length).mapToDouble(t -> t * dt).toArray();
      double[][] own = drives == null ? null : held(drives[s % drives.length], length);
      series.add(new Series(Integer.toString(s), times, phases[s], own));
    }
    notes.accept(
        training
            + " holds no times, so its step is taken from Data.dt: "
            + dt
            + suggestedStep(series));
    Dataset data = Dataset.of(Node.numbered("n", nodes), List.copyOf(series));
    return truth == null ? data : data.with(Dataset.Role.TRUTH, truth);
  }

  /** So many rows, with the last one repeated if there are too few. */
  private static double[][] held(double[][] rows, int length) {
    return IntStream.range(0, length)
        .mapToObj(t -> rows[Math.min(t, rows.length - 1)])
        .toArray(double[][]::new);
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

  private static <T> @Nullable T read(
      InputFiles files, String given, Function<HdfFile, Optional<T>> extraction)
      throws IOException {
    String name = given;
    for (String inside : List.of("/data.h5", "/data/uni0/data.h5")) {
      name = !given.endsWith(".h5") && files.exists(given + inside) ? given + inside : name;
    }
    Path path = files.path(name);
    FileStatus status = files.storage().of(path).getFileStatus(path);
    if (status.isDirectory() || status.getLen() >= Limits.FILE_BYTES - 16) {
      throw new InputException(
          name
              + (status.isDirectory()
                  ? ": the folder has no data.h5"
                  : ": the file is over the limit of " + (Limits.FILE_BYTES >> 20) + " MB"));
    }
    try (InputStream in = files.storage().open(path);
        HdfFile file = HdfFile.fromBytes(in.readAllBytes())) {
      return extraction.apply(file).orElse(null);
    } catch (HdfException
        | ClassCastException
        | IllegalArgumentException
        | IndexOutOfBoundsException
        | BufferUnderflowException e) {
      throw new InputException(
          name + ": not an HDF5 file in the authors' layout (" + e.getMessage() + ")", e);
    }
  }

  /** The child of that name, at the top or one group down, where their runs keep it. */
  private static Optional<io.jhdf.api.Node> find(Group group, String name, int depth) {
    io.jhdf.api.Node child = group.getChildren().get(name);
    return child != null || depth == 0
        ? Optional.ofNullable(child)
        : group.getChildren().values().stream()
            .filter(Group.class::isInstance)
            .flatMap(inner -> find((Group) inner, name, depth - 1).stream())
            .findFirst();
  }

  private static double[] values(io.jhdf.api.Node node) {
    io.jhdf.api.Dataset dataset = (io.jhdf.api.Dataset) node;
    if (dataset.getSize() > Limits.VALUES || dataset.getSize() == 0) {
      throw new IllegalArgumentException(
          node.getName() + " is empty or over the limit of " + Limits.VALUES + " values");
    }
    Object flat = dataset.getDataFlat();
    double[] values =
        IntStream.range(0, Array.getLength(flat))
            .mapToDouble(n -> ((Number) Array.get(flat, n)).doubleValue())
            .toArray();
    if (!Arrays.stream(values).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException(node.getName() + " holds values that are not finite");
    }
    return values;
  }

  private static Optional<double[][][]> cube(HdfFile file, String name) {
    return find(file, "training_data", 1)
        .flatMap(group -> find((Group) group, name, 0))
        .map(node -> cube(name, node));
  }

  private static double[][][] cube(String name, io.jhdf.api.Node node) {
    int[] shape = ((io.jhdf.api.Dataset) node).getDimensions();
    double[] values = values(node);
    if (shape.length < 3
        || (long) shape[0] * shape[1] * shape[2] != values.length
        || shape[2] > Limits.NODES) {
      throw new IllegalArgumentException(name + " must have shape (series, time, node, 1)");
    }
    double[][][] cube = new double[shape[0]][shape[1]][shape[2]];
    DoubleBuffer flat = DoubleBuffer.wrap(values);
    Arrays.stream(cube).flatMap(Arrays::stream).forEachOrdered(flat::get);
    return cube;
  }

  private Optional<Network> network(HdfFile file) {
    return find(file, "true_network", 1).map(group -> edges((Group) group));
  }

  private static double[] part(Group network, String name) {
    return values(
        find(network, name, 0)
            .orElseThrow(() -> new IllegalArgumentException("true_network has no " + name)));
  }

  /** Their edge (u, v) is entry (u, v) of the matrix that multiplies the coupling. */
  private Network edges(Group group) {
    int nodes = part(group, "_vertices").length;
    double[] ends = part(group, "_edges");
    double[] weights = part(group, "_edge_weights");
    if (nodes > Limits.NODES
        || ends.length != 2 * weights.length
        || Arrays.stream(ends).anyMatch(end -> end < 0 || end >= nodes)) {
      throw new IllegalArgumentException(
          "the edges of true_network do not match its vertices and weights");
    }
    SortedMap<Long, Double> entries = new TreeMap<>();
    for (int e = 0; e < weights.length; e++) {
      entries.put(Network.key((int) ends[2 * e], (int) ends[2 * e + 1]), weights[e]);
      if (!otherwise.network().directed()) {
        entries.put(Network.key((int) ends[2 * e + 1], (int) ends[2 * e]), weights[e]);
      }
    }
    return Network.of(nodes, nodes, entries);
  }

  @Override
  public DataSource representative() {
    return new AuthorsData(
        training,
        frequencies,
        network,
        new Simulated(otherwise.network(), otherwise.series(), otherwise.solver(), 0));
  }
}
