package dev.edgewise.jobs.store;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.prepare.path.PathOptions;
import dev.edgewise.prepare.path.Preparation;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import org.apache.commons.lang3.function.FailableSupplier;
import org.apache.hadoop.fs.Path;

/**
 * The prepared problem of a point: from this JVM, from the run's files, or else made afresh. All
 * the chains and the analysis of a point need the same one.
 */
public final class PreparedProblems {
  private static final String JSON = ".json";
  private static final SoftCache<PreparedProblem> SMALL = new SoftCache<>(256);
  private static final SoftCache<PreparedProblem> LARGE = new SoftCache<>(2);

  private PreparedProblems() {}

  /**
   * The outline has the nodes and networks of the data, whose series are read only if they are
   * needed.
   */
  public static PreparedProblem of(
      Storage storage,
      Path stored,
      Experiment experiment,
      String fingerprint,
      Dataset outline,
      FailableSupplier<Dataset, IOException> data)
      throws IOException {
    FailableSupplier<PreparedProblem, IOException> maker =
        () -> {
          Problem posed = experiment.problem(data.get());
          return new PreparedProblem(
              posed, experiment.path(), preparation(storage, stored, posed, experiment.path()));
        };
    List<Integer> networks = new ArrayList<>();
    for (Network network : new TreeMap<>(outline.networks()).values()) {
      Object[] arrays = {network.rowStart(), network.sources(), network.weights()};
      networks.add(Arrays.deepHashCode(arrays));
    }
    List<Object> key =
        List.of(
            storage.id(),
            fingerprint,
            experiment.data(),
            experiment.solver(),
            experiment.directed(),
            experiment.maxWeight(),
            experiment.path(),
            outline.targets(),
            networks);
    return (experiment.problem(outline).dimensions().large() ? LARGE : SMALL).get(key, maker);
  }

  /** Unless the run has one already, in either form. */
  public static void store(Storage storage, Path stem, PreparedProblem prepared)
      throws IOException {
    if (!storage.exists(stem) && !storage.exists(stem.suffix(JSON))) {
      storage.publish(
          stem.suffix(JSON), out -> PreparationFormat.write(prepared.preparation(), out));
    }
  }

  /** One that is stored but cannot be read is worked out again, and says so. */
  private static Preparation preparation(
      Storage storage, Path stem, Problem posed, PathOptions options) throws IOException {
    boolean declared = storage.exists(stem.suffix(JSON));
    if (!declared && !storage.exists(stem)) {
      return Preparation.of(posed, options);
    }
    try (InputStream in =
        new BufferedInputStream(storage.open(declared ? stem.suffix(JSON) : stem))) {
      Preparation stored =
          declared
              ? PreparationFormat.read(in, posed.dynamics())
              : SerialisedPreparation.read(in, posed.dynamics());
      if (stored != null) {
        return stored;
      }
    }
    Preparation fresh = Preparation.of(posed, options);
    List<String> assumptions = new ArrayList<>(fresh.assumptions());
    assumptions.add(
        "The run's file in _prepared cannot be read, so these choices were made again."
            + " They may differ from those that its chains ran under.");
    return new Preparation(fresh.solver(), fresh.maxWeight(), fresh.path(), assumptions);
  }
}
