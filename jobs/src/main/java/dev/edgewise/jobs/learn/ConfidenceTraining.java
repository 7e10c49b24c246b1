package dev.edgewise.jobs.learn;

import dev.edgewise.InputException;
import dev.edgewise.assess.confidence.EvidenceKind;
import dev.edgewise.assess.confidence.EvidenceNetwork;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.parquet.TableReader;
import dev.edgewise.jobs.parquet.TableWriter;
import dev.edgewise.jobs.run.Progress;
import dev.edgewise.jobs.store.SoftCache;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.learn.EvidenceLearner;
import dev.edgewise.learn.Example;
import dev.edgewise.numerics.torch.TorchSettings;
import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;

/**
 * Tasks simulate and fit worlds, and store their evidence as Parquet. Then a task for each member
 * learns from it. What is stored is not done again.
 */
public record ConfidenceTraining(
    EvidenceKind kind, TaskRunner runner, Storage storage, Path out, Progress progress) {
  /** The worlds of one task, and of one file. */
  public static final int BATCH = 25;

  /** Those that are not fitted take much less time. */
  private static final int UNFITTED_BATCH = 250;

  private static final Schema<Example> SCHEMA = Schema.of(Example.class);
  private static final SoftCache<EvidenceLearner> LEARNERS = new SoftCache<>(1);

  /** Writes the weights, their recipe, and how well they do on the fresh worlds. */
  public void run(Recipe recipe) throws IOException {
    Recipe earlier = Json.read(storage, new Path(out, kind.recipeFile()), Recipe.class);
    if (earlier == null ? !storage.list(out).isEmpty() : !earlier.fits(recipe.probe())) {
      String held = earlier == null ? "other files" : "evidence that another release worked out";
      throw new InputException(Storage.shown(out) + " holds " + held + ". Choose another --out");
    }
    storage.delete(new Path(out, kind.weightsFile()));
    Recipe kept = earlier == null ? recipe : recipe.with(earlier.probe());
    Json.publish(storage, new Path(out, kind.recipeFile()), kept);
    Storage shared = storage;
    EvidenceKind learnt = kind;
    Worlds fitted = (seed, task) -> WorldEvidence.of(learnt, seed, shared, task);
    Worlds unfitted = (seed, task) -> WorldEvidence.unfitted(learnt, seed);
    List<Path> files =
        gather("unfitted", Recipe.FIRST_UNFITTED, recipe.unfitted(), UNFITTED_BATCH, unfitted);
    List<Path> fresh = gather("fresh", Recipe.FIRST_FRESH, recipe.fresh(), BATCH, fitted);
    files.addAll(gather("evidence", 0, recipe.worlds(), BATCH, fitted));
    progress.stage("Learning from the evidence");
    TaskRunner.Work<Integer, byte[]> train =
        (task, own) -> {
          TorchSettings.apply();
          EvidenceLearner learner =
              LEARNERS.get(
                  List.of(shared.id(), files), () -> new EvidenceLearner(read(shared, files)));
          EvidenceNetwork member =
              learner.member(own.next(), recipe.shape(), recipe.steps(), task::requireWanted);
          return List.of(member.bytes()).iterator();
        };
    List<byte[]> trained = runner.map(IntStream.range(0, recipe.members()).boxed().toList(), train);
    List<EvidenceNetwork> members =
        trained.stream().map(ByteBuffer::wrap).map(EvidenceNetwork::read).toList();
    EvidenceNetwork network =
        new EvidenceNetwork(
            recipe.shape(),
            members.get(0).lowest(),
            members.get(0).highest(),
            members.stream().map(member -> member.members().get(0)).toList());
    Reliability.write(network, read(storage, fresh), storage, new Path(out, Reliability.FILE));
    storage.publish(new Path(out, kind.weightsFile()), file -> file.write(network.bytes()));
  }

  private interface Worlds extends Serializable {
    List<Example> evidence(long seed, TaskRunner.Task task) throws IOException;
  }

  /**
   * The files of some worlds' evidence, with {@code each} worlds in one, made where they are
   * missing.
   */
  private List<Path> gather(String table, long first, int count, int each, Worlds worlds)
      throws IOException {
    Set<String> stored = new HashSet<>();
    storage.list(new Path(out, table)).forEach(file -> stored.add(file.getPath().getName()));
    List<Path> files = new ArrayList<>();
    List<Integer> missing = new ArrayList<>();
    for (int n = 0; n < count / each; n++) {
      files.add(new Path(out, String.format(Locale.ROOT, "%s/part-%05d.parquet", table, n)));
      if (!stored.contains(files.get(n).getName())) {
        missing.add(n);
      }
    }
    Storage shared = storage;
    TaskRunner.WatchedWork<Integer> work =
        (task, batch, report) -> {
          List<Example> examples = new ArrayList<>();
          for (int n = 0; n < each; n++) {
            examples.addAll(worlds.evidence(first + (long) batch * each + n, task));
          }
          TableWriter.publish(shared, files.get(batch), SCHEMA, examples);
          report.accept(new double[] {1});
        };
    Set<Long> done = ConcurrentHashMap.newKeySet();
    TaskRunner.Watcher watcher =
        (attempt, counts) -> {
          if (counts.length > 0 && counts[0] > 0 && done.add(attempt) && done.size() % 20 == 0) {
            progress.stage(each * done.size() + " worlds are done");
          }
        };
    if (!missing.isEmpty()) {
      progress.stage("Simulating " + each * missing.size() + " worlds for " + table + "/");
      runner.run(missing, work, 1, watcher);
    }
    return files;
  }

  private static List<Example> read(Storage storage, List<Path> files) throws IOException {
    List<Example> examples = new ArrayList<>();
    for (Path file : files) {
      TableReader.forEach(storage, file, SCHEMA, examples::add);
    }
    return examples;
  }
}
