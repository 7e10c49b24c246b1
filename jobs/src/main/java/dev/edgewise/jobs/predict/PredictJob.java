package dev.edgewise.jobs.predict;

import dev.edgewise.InputException;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.store.RunDirectory;
import java.io.IOException;
import java.util.List;

/** Simulates a stored run. */
public record PredictJob(Cluster cluster) {
  /** How the header of a forecast begins. */
  private static final String HEADERS = "(step,time,node,mean|node,influence),lower,upper";

  /** What the user should know of a table that was written. */
  public record Said(List<String> notes, List<String> warnings) {}

  public Said run(String name, Request request, String out) throws IOException {
    FinishedRun run = FinishedRun.of(RunDirectory.at(cluster.storage(), name));
    AnswerFile file = new AnswerFile(run.directory(), out, HEADERS, "forecast");
    Inquiry inquiry = InquiryReader.read(run, request);
    if (!run.by().isEmpty()) {
      return new KeyedPrediction(run, cluster).write(inquiry, file);
    } else if (!request.key().isEmpty()) {
      throw new InputException("--key: the run was made without --by");
    }
    return new SinglePrediction(run, cluster).write(inquiry, file);
  }
}
