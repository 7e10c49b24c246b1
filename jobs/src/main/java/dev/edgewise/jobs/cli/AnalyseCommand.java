package dev.edgewise.jobs.cli;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ParentCommand;
import picocli.CommandLine.Spec;

@Command(
    name = "analyse",
    aliases = "analyze",
    description =
        "Redo the analysis and report from stored samples. Several runs on the same data are"
            + " pooled.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class AnalyseCommand implements Callable<Integer> {

  @ParentCommand private CommandContext context;

  @Parameters(paramLabel = "DIR", arity = "1..*", description = "Run directories.")
  private List<String> runs;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where the results go (default: the run itself).")
  private @Nullable String out;

  @Option(names = "--overwrite", description = "Replace what an earlier run wrote in --out.")
  private boolean overwrite;

  @Mixin private SparkOptions spark;

  @Spec private CommandSpec command;

  @Override
  public Integer call() throws IOException {
    return context.perform(
        context.cluster(spark),
        overwrite,
        job -> job.analyse(runs, out, ConfigFlags.overrides(command, job.cluster().storage())));
  }
}
