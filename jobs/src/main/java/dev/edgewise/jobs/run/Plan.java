package dev.edgewise.jobs.run;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.Folders;
import dev.edgewise.jobs.read.file.TablePart;
import dev.edgewise.jobs.read.source.DataSource;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** All the chains of a run, with what each will cost. Making one checks every input file. */
public final class Plan {
  private static final long SMALL_BYTES = 64L << 20;
  private static final double SMALL_SECONDS = 120;

  private final List<PlannedChain> units = new ArrayList<>();
  private final InputFiles files;
  private final int points;

  public Plan(Config config, Storage storage) throws IOException {
    files = new InputFiles(storage, null);
    points = config.points().size();
    Map<DataSource, DataSource.Size> sizes = new HashMap<>();
    Map<DataSource, Integer> firstUse = new HashMap<>();
    Map<DataSource, InputException> faults = new LinkedHashMap<>();
    for (int point = 0; point < points; point++) {
      Experiment experiment = config.points().get(point);
      DataSource.Size size = experiment.data().size();
      // One point is checked in full. In a sweep a point may fail, and the rest go on.
      DataSource probe = points == 1 ? experiment.data() : experiment.data().representative();
      size = size != null ? size : sizes.get(probe);
      if (size == null && !faults.containsKey(probe)) {
        InputFiles own = files.unused();
        try {
          Dataset data = DatasetCache.load(probe, own).data();
          size =
              size(data, experiment, own.used().keySet().stream().findFirst().orElse("The data"));
          sizes.put(probe, size);
          files.used().putAll(own.used());
        } catch (InputException e) {
          faults.put(probe, e);
        }
      }
      firstUse.putIfAbsent(experiment.data(), point);
      String refusal = size == null ? Objects.requireNonNull(faults.get(probe)).getMessage() : null;
      size = Objects.requireNonNullElse(size, new DataSource.Size(2, 2, 1, 1));
      int observationsAt = firstUse.getOrDefault(experiment.data(), point);
      units.addAll(units(point, experiment, size, observationsAt, refusal));
    }
    if (units.stream().allMatch(unit -> unit.refusal() != null)) {
      throw faults.values().iterator().next();
    }
  }

  /** That of the network which the methods see. It refuses whatever a task would. */
  static DataSource.Size size(Dataset data, Experiment experiment, String name) {
    int transitions = data.transitions(experiment.solver().history());
    if (transitions == 0) {
      throw new InputException(
          "%s: no series is long enough; this model needs %s observations in a row"
              .formatted(name, 2 + experiment.solver().history()));
    }
    BitSet named = experiment.path().surroundings().inputsOf(data.targets());
    int inputs = experiment.problem(data).family().covariates(named).cardinality();
    int series = data.series().size();
    return new DataSource.Size(
        data.rows() - inputs, data.columns() - inputs, series, transitions, data.layers());
  }

  static List<PlannedChain> units(
      int point,
      Experiment experiment,
      DataSource.Size size,
      int observationsAt,
      @Nullable String refusal) {
    List<PlannedChain> units = new ArrayList<>();
    Dimensions dimensions = experiment.dimensions(size);
    String optimiser =
        experiment.methodsFor(size.layers()).stream()
            .filter(method -> method.kind() == SampleKind.OPTIMISER_PATH)
            .map(Method::name)
            .findFirst()
            .orElse(null);

    for (Method method : experiment.methodsFor(size.layers())) {
      Cost cost = method.cost(dimensions);
      int blocks = method.blocks(dimensions);
      boolean warm = method.takesWarmStart() && blocks == 1 && !dimensions.linearised();
      for (int chain = 0; chain < experiment.chainsOf(method); chain++) {
        for (int block = 0; block < blocks; block++) {
          units.add(
              new PlannedChain(
                  new ChainKey(point, method.name(), chain, block),
                  experiment,
                  method,
                  blocks,
                  dimensions,
                  size.series(),
                  cost,
                  units.isEmpty() ? observationsAt : -1,
                  warm ? optimiser : null,
                  refusal));
        }
      }
    }
    return units;
  }

  /** Reads the data of an experiment, which a plan on the same storage then need not read again. */
  public static Dataset data(Experiment experiment, Storage storage, Consumer<String> notes)
      throws IOException {
    DatasetCache.Loaded loaded =
        DatasetCache.load(experiment.data(), new InputFiles(storage, null));
    loaded.notes().forEach(notes);
    return loaded.data();
  }

  List<PlannedChain> units() {
    return units;
  }

  /** The files that the data come from, by the names that the config gives them. */
  InputFiles files() {
    return files;
  }

  /** The SHA-256 of each input. That of a folder covers the paths and contents of its files. */
  static Map<String, String> checksums(InputFiles files) throws IOException {
    Map<String, String> checksums = new TreeMap<>();
    for (Map.Entry<String, Path> input : files.used().entrySet()) {
      MessageDigest digest = DigestUtils.getSha256Digest();
      for (TablePart part : Folders.parts(files.storage(), input.getValue())) {
        digest.update((part.inside() + part.amendments()).getBytes(StandardCharsets.UTF_8));
        try (InputStream in = files.storage().open(part.file(input.getValue()))) {
          DigestUtils.updateDigest(digest, in);
        }
      }
      checksums.put(input.getKey(), "sha256:" + HexFormat.of().formatHex(digest.digest()));
    }
    return checksums;
  }

  /** Copies the inputs to where executors can read them, and returns the copies by name. */
  static Map<String, String> stage(InputFiles files, RunDirectory run) throws IOException {
    Path folder = new Path(run.work(), "inputs");
    Storage storage = files.storage();
    Map<String, String> copies = new HashMap<>();
    storage.delete(folder);
    for (Map.Entry<String, Path> input : files.used().entrySet()) {
      Path copy = new Path(folder, "input" + copies.size());
      Folders.copy(storage, input.getValue(), copy);
      copies.put(input.getKey(), copy.toString());
    }
    return copies;
  }

  /** Of training, on one core. */
  public double seconds() {
    return units.stream().mapToDouble(TaskPacking::seconds).sum();
  }

  public boolean large() {
    return units.stream().anyMatch(unit -> unit.dimensions().large());
  }

  /**
   * Whether all its samples fit in memory with ease, and Spark's start would be much of its time.
   */
  boolean small() {
    return points == 1
        && !large()
        && units.stream().mapToLong(PlannedChain::sampleBytes).sum() < SMALL_BYTES
        && TimeEstimate.trainingSeconds(units) < SMALL_SECONDS;
  }

  public int points() {
    return points;
  }
}
