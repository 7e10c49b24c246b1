package dev.edgewise.jobs.run;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.TargetBlock;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.store.SoftCache;
import dev.edgewise.numerics.torch.TorchSettings;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.Serializable;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Surveys one block of targets for all the chains of a method. Its file outlives a driver that is
 * killed.
 */
@DefaultSerializer(JavaSerializer.class)
record SurveyTask(PlannedChain unit, int block) implements Serializable {
  private static final SoftCache<Optional<Survey>> CACHE = new SoftCache<>(2);

  /** The surveys that some chains need, and that no earlier attempt has left. */
  static List<SurveyTask> missing(List<PlannedChain> units, ChainTask.Shared shared)
      throws IOException {
    Set<String> known =
        shared.directory().storage().list(folder(shared)).stream()
            .map(file -> file.getPath().getName())
            .collect(Collectors.toCollection(HashSet::new));
    Set<List<Object>> methods = new HashSet<>();
    return units.stream()
        .filter(unit -> unit.surveyor() != null)
        .filter(unit -> methods.add(List.of(unit.key().point(), unit.key().method())))
        .flatMap(SurveyTask::of)
        .filter(task -> !known.contains(task.file(shared).getName()))
        .toList();
  }

  private static Stream<SurveyTask> of(PlannedChain unit) {
    return IntStream.range(0, unit.blocks()).mapToObj(block -> new SurveyTask(unit, block));
  }

  private static Path folder(ChainTask.Shared shared) {
    return new Path(shared.directory().work(), shared.run() + "/surveys");
  }

  private Path file(ChainTask.Shared shared) {
    String method = "p" + unit.key().point() + "-" + unit.key().method();
    return new Path(folder(shared), method + "-b" + block + "-of" + unit.blocks());
  }

  private TargetBlock targets() {
    return TargetBlock.of(block, unit.blocks(), unit.dimensions().rows());
  }

  double seconds() {
    return Objects.requireNonNull(unit.surveyor()).seconds(unit.dimensions())
        * (targets().to() - targets().from());
  }

  void run(ChainTask.Shared shared) throws IOException {
    TorchSettings.apply();
    shared.requireVisible();
    Survey survey;
    try {
      survey =
          Objects.requireNonNull(unit.surveyor())
              .survey(shared.prepared(unit).problem(), targets());
    } catch (RuntimeException e) {
      ChainTask.failTaskForMachine(e);
      LoggerFactory.getLogger(SurveyTask.class)
          .warn("The chains of {} will meet this too, and record it", unit.key(), e);
      return;
    }
    shared
        .directory()
        .storage()
        .publish(file(shared), out -> survey.writeTo(new DataOutputStream(out)));
  }

  /** The whole survey for a chain; null if it needs none, or if a block could not be made. */
  static @Nullable Survey read(PlannedChain unit, ChainTask.Shared shared) throws IOException {
    if (unit.surveyor() == null) {
      return null;
    }
    Object key = List.of(shared.directory().storage().id(), new SurveyTask(unit, 0).file(shared));
    return CACHE.get(key, () -> joined(unit, shared)).orElse(null);
  }

  private static Optional<Survey> joined(PlannedChain unit, ChainTask.Shared shared)
      throws IOException {
    Storage storage = shared.directory().storage();
    Survey.Reader reader = new Survey.Reader(unit.dimensions());
    for (SurveyTask task : of(unit).toList()) {
      try (DataInputStream in = new DataInputStream(storage.open(task.file(shared)))) {
        reader.read(in, task.targets());
      } catch (FileNotFoundException e) {
        return Optional.empty();
      }
    }
    return Optional.of(reader.whole());
  }
}
