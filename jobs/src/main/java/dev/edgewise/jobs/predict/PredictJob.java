package dev.edgewise.jobs.predict;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.InputException;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.store.Manifest;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.tasks.TaskRunner;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.apache.hadoop.fs.FileStatus;

/** Simulates a stored run. */
public record PredictJob(Cluster cluster) {
  /** Up to this many bytes of samples, Spark's start would be much of the time. */
  private static final long SMALL_BYTES = 64 << 20;

  /** What the user should know of a table that was written. */
  public record Said(List<String> notes, List<String> warnings) {}

  public Said run(String name, Request request, String out) throws IOException {
    Storage storage = cluster.storage();
    RunDirectory directory = new RunDirectory(storage, storage.locate(name));
    JsonNode summary = summary(directory);
    Manifest manifest = Objects.requireNonNull(directory.manifest());
    AnswerFile file =
        new AnswerFile(
            directory, out, "(step,time,node,mean|node,influence),lower,upper", "forecast");
    Inquiry inquiry = InquiryReader.read(storage, manifest, request);
    if (!manifest.keyed() && !request.key().isEmpty()) {
      throw new InputException("--key: the run was made without --by");
    }
    return manifest.keyed()
        ? new KeyedPrediction(this).run(directory, manifest, inquiry, file)
        : new SinglePrediction(this).run(directory, manifest, summary, inquiry, file);
  }

  /** That of a finished run. */
  public static JsonNode summary(RunDirectory directory) throws IOException {
    Manifest manifest = directory.manifest();
    JsonNode summary =
        manifest == null || !directory.storage().exists(directory.path("summary.json"))
            ? null
            : Json.read(directory.storage(), directory.path("summary.json"), JsonNode.class);
    if (summary == null) {
      throw new InputException(
          directory
              + (manifest == null
                  ? ": there is no Edgewise run here (no run.json)"
                  : ": the run is not finished. Give its command again"));
    }
    return summary;
  }

  /** For work on a run's samples. */
  public TaskRunner runner(RunDirectory directory) throws IOException {
    return cluster.runner(
        directory.storage().list(directory.path(RunDirectory.SAMPLES)).stream()
                .mapToLong(FileStatus::getLen)
                .sum()
            < SMALL_BYTES);
  }

  static String inherited(Inquiry inquiry) {
    return (inquiry.request().whatIf()
            ? "Its edges may not be causes, so these effects may be wrong by more than their bands"
            : "The bands may hold the future less often than 9 times in 10")
        + (inquiry.method().kind() == SampleKind.POINT_ESTIMATE
            ? ". This method has no draws, so the bands hold the noise alone"
            : "");
  }
}
