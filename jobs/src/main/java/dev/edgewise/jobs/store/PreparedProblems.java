package dev.edgewise.jobs.store;

import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.method.Dimensions;
import dev.edgewise.method.Problem;
import dev.edgewise.path.Preparation;
import dev.edgewise.path.PreparedProblem;
import dev.edgewise.series.Dataset;
import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectStreamException;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;
import org.apache.commons.io.input.ClassLoaderObjectInputStream;
import org.apache.commons.io.output.CloseShieldOutputStream;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/**
 * The prepared problem of a point: from this JVM, from the run's files, or else made afresh. All
 * the chains and the analysis of a point need the same one.
 */
public final class PreparedProblems {
  private static final Shelf<PreparedProblem> SMALL = new Shelf<>(256);
  private static final Shelf<PreparedProblem> LARGE = new Shelf<>(2);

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
      Shelf.Maker<Dataset> data)
      throws IOException {
    Shelf.Maker<PreparedProblem> maker =
        () -> {
          Problem posed = experiment.problem(data.make());
          Preparation found = read(storage, stored, posed);
          return found == null
              ? PreparedProblem.of(posed, experiment.path())
              : new PreparedProblem(posed, experiment.path(), found);
        };
    Dimensions size = experiment.problem(outline).dimensions();
    if (!size.linearised() && !size.large() && size.family().normalErrors()) {
      return maker.make();
    }
    return (size.large() ? LARGE : SMALL)
        .get(
            List.of(
                storage.id(),
                fingerprint,
                experiment.data(),
                experiment.solver(),
                experiment.directed(),
                experiment.maxWeight(),
                experiment.path(),
                outline.targets(),
                new TreeMap<>(outline.networks())
                    .values().stream()
                        .map(
                            network ->
                                Arrays.deepHashCode(
                                    new Object[] {
                                      network.rowStart(), network.sources(), network.weights()
                                    }))
                        .toList()),
            maker);
  }

  public static void store(Storage storage, Path file, PreparedProblem prepared)
      throws IOException {
    storage.publish(
        file,
        out ->
            SerializationUtils.serialize(
                prepared.preparation(), CloseShieldOutputStream.wrap(out)));
  }

  /**
   * Null if there is none that this release can read. A run may come from anyone, so only values
   * are let through.
   */
  private static @Nullable Preparation read(Storage storage, Path file, Problem posed)
      throws IOException {
    try (InputStream bytes = storage.open(file);
        ObjectInputStream in =
            new ClassLoaderObjectInputStream(posed.dynamics().getClass().getClassLoader(), bytes)) {
      in.setObjectInputFilter(
          ObjectInputFilter.Config.createFilter(
              posed.dynamics().getClass().getName()
                  + ";!dev.edgewise.jobs.**;dev.edgewise.**;java.util.*;java.lang.*;!*"));
      return (Preparation) in.readObject();
    } catch (FileNotFoundException
        | ObjectStreamException
        | EOFException
        | ClassNotFoundException e) {
      return null;
    }
  }
}
