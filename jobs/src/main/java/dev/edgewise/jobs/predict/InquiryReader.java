package dev.edgewise.jobs.predict;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Readings;
import dev.edgewise.infer.Method;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.source.Annotated;
import dev.edgewise.jobs.read.table.InputFiles;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Finds the point and the method that a request means, and reads the files that it names. */
final class InquiryReader {
  /** The keys under Data that are about the run's own recording, and not about how one is read. */
  private static final List<String> OF_THE_RUN =
      List.of(
          "truth",
          "reference",
          "allowed_edges",
          "coordinates",
          "pairs",
          "near",
          "synthetic_data",
          "directory",
          "load_from_dir",
          "training_data_times",
          "by",
          "subject",
          "compare",
          "breaks",
          "interventions");

  private InquiryReader() {}

  static Inquiry read(FinishedRun run, Request request) throws IOException {
    Storage storage = run.directory().storage();
    int points = run.config().points().size();
    int point = Objects.requireNonNullElse(request.point(), points == 1 ? 0 : -1);
    if (point < 0 || point >= points) {
      String count = points + (points == 1 ? " point" : " points");
      throw new InputException(
          "The run has " + count + ". Give --point, from 0 to " + (points - 1));
    }
    Experiment experiment = run.config().points().get(point);

    List<Method> methods = experiment.methods().stream().filter(Method::discovers).toList();
    Method method = FinishedRun.last(methods, request.method());
    if (methods.isEmpty()) {
      throw new InputException(
          "This run judged the lines of a grid, and has no draws of a network to simulate");
    } else if (method == null) {
      String known = Readings.few(methods.stream().map(Method::name).toList());
      throw new InputException("--method " + request.method() + ": the run has " + known);
    }
    String from = request.from();
    String future = request.future();
    JsonNode given = run.manifest().given();
    Dataset start =
        from == null || !storage.exists(storage.locate(from))
            ? null
            : recording(storage, given, from, point);
    TextForm form = experiment.data() instanceof Annotated source ? source.form() : TextForm.AUTO;
    List<String> names = experiment.path().surroundings().inputs();
    FutureInputs inputs = future == null ? null : FutureInputs.read(storage, future, form, names);
    boolean degrees = given.path("Data").path("degrees").asText().matches("(?i)true|yes|on");
    return new Inquiry(request, experiment, method, start, inputs, degrees ? Math.toDegrees(1) : 1);
  }

  /**
   * Read as the run's own was. The columns of a key, a subject or a condition are nodes that nobody
   * asks for.
   */
  private static Dataset recording(Storage storage, JsonNode given, String file, int point)
      throws IOException {
    JsonNode data = given.path("Data");
    List<Config.Assignment> changes =
        new ArrayList<>(List.of(Config.Assignment.text("Data.series", file, "--from")));
    OF_THE_RUN.stream()
        .filter(data::has)
        .forEach(key -> changes.add(Config.Assignment.parse("Data." + key + "=~", "--from")));

    if (!data.has("totals") && data.path("breaks").asText().matches("(?i)auto|true")) {
      changes.add(Config.Assignment.text("Data.totals", "true", "--from"));
    }
    List<Experiment> points = Config.stored(given, "run.json", changes).points();
    Experiment own = points.get(Math.min(point, points.size() - 1));
    return own.data().load(new InputFiles(storage, null), note -> {});
  }
}
