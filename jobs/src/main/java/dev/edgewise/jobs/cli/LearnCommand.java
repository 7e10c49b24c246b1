package dev.edgewise.jobs.cli;

import dev.edgewise.InputException;
import dev.edgewise.assess.confidence.EvidenceKind;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.learn.ConfidenceTraining;
import dev.edgewise.jobs.learn.Recipe;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.tasks.TaskRunner;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParentCommand;

@Command(
    name = "learn",
    description =
        "Remake the weights of the confidence from simulated worlds. The defaults are those of the"
            + " weights in the jar. The same command goes on from what is stored.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class LearnCommand implements Callable<Integer> {
  @ParentCommand private CommandContext context;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "Where the evidence and the weights go: any Hadoop path.")
  private String out;

  @Option(names = "--worlds", paramLabel = "N", description = "The worlds to learn from.")
  private @Nullable Integer worlds;

  @Option(
      names = "--fresh",
      paramLabel = "N",
      description = "Further worlds to score the result on.")
  private @Nullable Integer fresh;

  @Option(
      names = "--steps",
      paramLabel = "N",
      description = "The batches that each network learns from.")
  private @Nullable Integer steps;

  @Option(names = "--events", description = "Those of the model hawkes, from worlds of events.")
  private boolean events;

  @Mixin private SparkOptions spark;

  @Override
  public Integer call() throws IOException {
    EvidenceKind kind = events ? EvidenceKind.EVENTS : EvidenceKind.STATES;
    Recipe usual = Recipe.shipped(kind);
    int learnt = Objects.requireNonNullElse(worlds, usual.worlds());
    int scored = Objects.requireNonNullElse(fresh, usual.fresh());
    int batches = Objects.requireNonNullElse(steps, usual.steps());
    if (learnt <= 0
        || scored < 0
        || batches <= 0
        || learnt % ConfidenceTraining.BATCH != 0
        || scored % ConfidenceTraining.BATCH != 0) {
      throw new InputException(
          "--worlds and --steps must be positive, and --worlds and --fresh multiples of "
              + ConfidenceTraining.BATCH);
    }
    int unfitted = (int) ((long) learnt * usual.unfitted() / usual.worlds());
    Cluster cluster = context.cluster(spark);
    Path folder = cluster.storage().locate(out);
    TaskRunner runner = TaskRunner.onSpark(cluster.context());
    double[] probe = Recipe.probe(kind, runner, cluster.storage());
    new ConfidenceTraining(kind, runner, cluster.storage(), folder, context.terminal())
        .run(new Recipe(learnt, unfitted, scored, usual.members(), usual.shape(), batches, probe));
    String made = "The weights, their recipe and their score on the fresh worlds";
    context.terminal().say(made + " are in " + Storage.shown(folder));
    return 0;
  }
}
