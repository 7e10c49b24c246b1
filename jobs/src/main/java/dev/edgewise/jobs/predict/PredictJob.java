package dev.edgewise.jobs.predict;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.InputException;
import dev.edgewise.forecast.DrawChoice;
import dev.edgewise.forecast.Forecaster;
import dev.edgewise.forecast.Interval;
import dev.edgewise.forecast.Question;
import dev.edgewise.jobs.analysis.PooledRuns;
import dev.edgewise.jobs.analysis.StoredDraws;
import dev.edgewise.jobs.analysis.Verdict;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.input.KeyedTable;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.run.Job;
import dev.edgewise.jobs.run.WholeFit;
import dev.edgewise.jobs.store.KeyCommit;
import dev.edgewise.jobs.store.KeyRow;
import dev.edgewise.jobs.store.Manifest;
import dev.edgewise.jobs.store.PreparedProblems;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredData;
import dev.edgewise.jobs.store.StoredKeys;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.method.Parameter;
import dev.edgewise.method.SampleKind;
import dev.edgewise.path.PreparedProblem;
import dev.edgewise.posterior.EdgeIndex;
import dev.edgewise.posterior.SampleLosses;
import dev.edgewise.series.Dataset;
import dev.edgewise.series.Readings;
import dev.edgewise.torch.TorchSettings;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;

/** Simulates a stored run. Its chains, or its buckets of keys, are tasks. */
public record PredictJob(Cluster cluster) {
  /** Up to this many bytes of samples, Spark's start would be much of the time. */
  private static final long SMALL_BYTES = 64 << 20;

  private static final int CELLS_PER_TASK = 4000;
  private static final int FUTURES_PER_KEY = 600;

  /** What the user should know of a table that was written. */
  public record Said(List<String> notes, List<String> warnings) {}

  /** One point of a run, as a task needs it. */
  @DefaultSerializer(JavaSerializer.class)
  private record Posed(Storage storage, StoredData.Location location, Inquiry inquiry)
      implements Serializable {
    PreparedProblem prepared() throws IOException {
      TorchSettings.apply();
      Dataset data =
          Objects.requireNonNull(
              StoredData.read(storage, List.of(location), true).get(location.data().point()));
      return PreparedProblems.of(
          storage,
          location.preparation(),
          inquiry.experiment(),
          location.data().fingerprint(),
          data,
          () -> data);
    }
  }

  /** The numbers from {@code first} on of some answers, or their intervals. */
  @DefaultSerializer(JavaSerializer.class)
  private record Cells<T>(int first, List<T> values) implements Serializable {}

  @DefaultSerializer(JavaSerializer.class)
  record OfKey(List<String> key, String verdict, Prediction.@Nullable Answer answer, String error)
      implements Serializable {}

  public Said run(String name, Request request, String out) throws IOException {
    Storage storage = cluster.storage();
    RunDirectory directory = new RunDirectory(storage, storage.locate(name));
    Manifest manifest = directory.manifest();
    JsonNode summary =
        manifest == null || !storage.exists(directory.path("summary.json"))
            ? null
            : Json.read(storage, directory.path("summary.json"), JsonNode.class);
    if (manifest == null || summary == null) {
      throw new InputException(
          directory
              + (manifest == null
                  ? ": there is no Edgewise run here (no run.json)"
                  : ": the run is not finished. Give its command again"));
    }
    ForecastFile file = new ForecastFile(directory, out);
    Inquiry inquiry = InquiryReader.read(storage, manifest, request);
    if (!manifest.keyed() && !request.key().isEmpty()) {
      throw new InputException("--key: the run was made without --by");
    }
    return manifest.keyed()
        ? ofKeys(directory, manifest, inquiry, file)
        : ofPoint(directory, manifest, summary, inquiry, file);
  }

  private TaskRunner runner(RunDirectory directory) throws IOException {
    return cluster.runner(
        directory.storage().list(directory.path(RunDirectory.SAMPLES)).stream()
                .mapToLong(FileStatus::getLen)
                .sum()
            < SMALL_BYTES);
  }

  private Said ofPoint(
      RunDirectory directory,
      Manifest manifest,
      JsonNode summary,
      Inquiry inquiry,
      ForecastFile file)
      throws IOException {
    int point = Objects.requireNonNullElse(inquiry.request().point(), 0);
    String method = inquiry.method().name();
    PooledRuns pool =
        new PooledRuns(
            Job.members(directory), Config.stored(manifest.given(), "run.json", List.of()));
    StoredData.Location location = pool.location(point);
    List<StoredDraws> parts =
        location == null
            ? List.of()
            : StoredDraws.of(
                pool,
                point,
                method,
                new EdgeIndex(
                    location.data().rows(),
                    location.data().columns(),
                    inquiry.experiment().directed()));
    if (location == null || parts.isEmpty()) {
      throw new InputException(
          directory
              + ": no chain of "
              + method
              + " has finished"
              + (inquiry.request().point() == null ? "" : " at point " + point));
    } else if (inquiry.method().kind() == SampleKind.SPARSE_DRAWS
        && !parts.stream().allMatch(StoredDraws::hasParameters)) {
      throw new InputException(
          directory
              + ": an earlier release stored these draws without the noise and the nodes' own"
              + " terms, which a forecast needs. Give the run's command again with --overwrite, or"
              + " with another --out");
    }
    Posed posed = new Posed(directory.storage(), location, inquiry);
    Prediction prediction = new Prediction(inquiry, posed.prepared());
    Prediction.Answer answer =
        prediction.answer(simulate(runner(directory), posed, parts, prediction.question));
    file.write(Prediction.header(inquiry.request()), answer.rows().stream());
    JsonNode result =
        StreamSupport.stream(summary.path("results").spliterator(), false)
            .filter(
                row ->
                    row.path("point").asInt() == point
                        && row.path("method").asText().equals(method))
            .findAny()
            .orElse(summary.path("results").path(-1));
    String verdict = result.path("verdict").asText("not judged");
    List<String> warnings = new ArrayList<>(answer.doubts());
    if (!verdict.equals(Verdict.TRUSTED.key())) {
      warnings.add(
          0,
          "The run is " + verdict.replace('_', ' ') + ", and not trusted. " + inherited(inquiry));
    }
    return new Said(
        Stream.of(answer.start(), result.path("forecast_sentence").asText())
            .filter(note -> !note.isEmpty())
            .toList(),
        warnings);
  }

  private static String inherited(Inquiry inquiry) {
    return (inquiry.request().whatIf()
            ? "Its edges may not be causes, so these effects may be wrong by more than their bands"
            : "The bands may hold the future less often than 9 times in 10")
        + (inquiry.method().kind() == SampleKind.POINT_ESTIMATE
            ? ". This method has no draws, so the bands hold the noise alone"
            : "");
  }

  private static List<Interval> simulate(
      TaskRunner runner, Posed posed, List<StoredDraws> parts, Question question) {
    TaskRunner.Shared<Posed> shared = runner.share(posed);
    SampleLosses losses = new SampleLosses();
    runner
        .stage(parts)
        .<SampleLosses>route(
            1,
            (task, own) ->
                List.of(
                        new TaskRunner.Routed<>(
                            0,
                            own.next()
                                .losses(
                                    shared.value().storage,
                                    shared.value().prepared().posed().data())))
                    .iterator())
        .collect()
        .forEach(losses::merge);
    if (losses.size() == 0) {
      throw new InputException(
          "No stored draw has the subjects' own weights. Raise Calibrated.n_samples");
    }
    DrawChoice choice =
        DrawChoice.of(losses, posed.inquiry.weighting(), question, Integer.MAX_VALUE);
    int size = question.size();
    int blocks = (size + CELLS_PER_TASK - 1) / CELLS_PER_TASK;
    return runner
        .stage(parts)
        .<Cells<double[]>>route(
            blocks,
            (task, own) -> {
              Prediction prediction =
                  new Prediction(shared.value().inquiry, shared.value().prepared());
              List<double[]> answers =
                  own.next()
                      .answers(
                          shared.value().storage,
                          choice,
                          prediction.forecaster,
                          prediction.question);
              return IntStream.range(0, blocks)
                  .mapToObj(
                      block ->
                          new TaskRunner.Routed<>(
                              block,
                              new Cells<>(
                                  block * CELLS_PER_TASK,
                                  answers.stream()
                                      .map(
                                          answer ->
                                              Arrays.copyOfRange(
                                                  answer,
                                                  block * CELLS_PER_TASK,
                                                  Math.min(size, (block + 1) * CELLS_PER_TASK)))
                                      .toList())))
                  .iterator();
            })
        .<Cells<Interval>>route(
            1,
            (task, own) -> {
              List<double[]> answers = new ArrayList<>();
              own.forEachRemaining(some -> answers.addAll(some.values));
              return List.of(
                      new TaskRunner.Routed<>(
                          0, new Cells<>(task.number() * CELLS_PER_TASK, Interval.of(answers))))
                  .iterator();
            })
        .collect()
        .stream()
        .sorted(Comparator.comparingInt(Cells::first))
        .flatMap(some -> some.values.stream())
        .toList();
  }

  private Said ofKeys(RunDirectory directory, Manifest manifest, Inquiry inquiry, ForecastFile file)
      throws IOException {
    List<String> by = Objects.requireNonNull(inquiry.experiment().keyed()).by();
    List<String> given = inquiry.request().key();
    List<String> wanted =
        given.size() == 1 && by.size() > 1 ? List.of(given.get(0).split(",", -1)) : given;
    if ((!wanted.isEmpty() && wanted.size() != by.size())
        || (wanted.isEmpty() && inquiry.start() != null)) {
      throw new InputException(
          "--key needs a value for each of "
              + String.join(", ", by)
              + (wanted.isEmpty() ? ", to say whose rows --from has" : ""));
    }
    Map<Integer, String> commits = new TreeMap<>();
    KeyCommit.read(directory, manifest.id(), "").stream()
        .filter(KeyCommit::whole)
        .forEach(commit -> commits.put(commit.bucket(), commit.name()));
    TaskRunner runner = wanted.isEmpty() ? runner(directory) : cluster.runner(true);
    TaskRunner.Shared<RunDirectory> run = runner.share(directory);
    TaskRunner.Shared<Inquiry> shared = runner.share(inquiry);
    List<String> columns = new ArrayList<>(by);
    List<String> only = new ArrayList<>(wanted);
    List<OfKey> keys =
        runner
            .stage(List.copyOf(commits.values()))
            .<OfKey>sort(
                1,
                (task, own) -> {
                  TorchSettings.apply();
                  List<TaskRunner.Sorted<OfKey>> found = new ArrayList<>();
                  new StoredKeys(run.value(), own.next(), columns, task::closeAtEnd)
                      .forEach(
                          shared.value().method().name(),
                          key -> only.isEmpty() || key.equals(only),
                          key -> {
                            task.requireWanted();
                            found.add(
                                new TaskRunner.Sorted<>(
                                    0,
                                    KeyedTable.Chunk.order(key.key()),
                                    ofKey(
                                        shared.value(),
                                        key,
                                        only.isEmpty() ? FUTURES_PER_KEY : Integer.MAX_VALUE)));
                          });
                  return found.iterator();
                })
            .collect();
    if (keys.stream().allMatch(key -> key.answer == null)) {
      throw new InputException(
          keys.isEmpty()
              ? "--key " + String.join(",", wanted) + ": the run has no such key, or it failed"
              : keys.get(0).error);
    }
    List<String> header = Prediction.header(inquiry.request());
    file.write(
        Stream.concat(header.stream(), KeyRow.columnsBeside(header, by).stream()).toList(),
        keys.stream()
            .flatMap(
                key ->
                    key.answer == null
                        ? Stream.empty()
                        : key.answer.rows().stream()
                            .map(row -> Stream.concat(row.stream(), key.key.stream()).toList())));
    List<String> untrusted =
        keys.stream()
            .filter(key -> !key.verdict.equals(Verdict.TRUSTED.key()))
            .map(key -> String.join(",", key.key))
            .toList();
    List<String> doubts =
        keys.stream()
            .flatMap(
                key ->
                    (key.answer == null
                            ? Stream.of("it has no forecast. " + key.error)
                            : key.answer.doubts().stream())
                        .map(doubt -> "Key " + String.join(",", key.key) + ": " + doubt))
            .toList();
    return new Said(
        List.of(
            keys.size() == 1
                ? Objects.requireNonNull(keys.get(0).answer).start()
                : "Each of the " + keys.size() + " keys starts at the end of its own rows."),
        Stream.concat(
                Stream.of(
                        "These keys are not trusted: "
                            + Readings.few(untrusted)
                            + ". "
                            + inherited(inquiry))
                    .filter(warning -> !untrusted.isEmpty()),
                doubts.stream())
            .toList());
  }

  private static OfKey ofKey(Inquiry inquiry, StoredKeys.Key key, int futures) {
    try {
      Prediction prediction =
          new Prediction(
              inquiry,
              PreparedProblem.of(
                  inquiry.experiment().problem(key.data()), inquiry.experiment().path()));
      SampleLosses losses = new SampleLosses();
      key.chains()
          .forEach(
              (chain, draws) ->
                  draws.stream()
                      .filter(
                          draw ->
                              Forecaster.whole(
                                  key.data(),
                                  draw.parameters().stream().map(Parameter::name).toList()))
                      .forEach(
                          draw -> losses.add(chain, draw.step(), draw.loss(), draw.dataLoss())));
      DrawChoice choice = DrawChoice.of(losses, inquiry.weighting(), prediction.question, futures);
      List<double[]> answers = new ArrayList<>();
      key.chains()
          .forEach(
              (chain, draws) ->
                  draws.forEach(
                      draw ->
                          answers.addAll(
                              choice.answers(
                                  prediction.forecaster, prediction.question, chain, draw))));
      return new OfKey(key.key(), key.verdict(), prediction.answer(Interval.of(answers)), "");
    } catch (RuntimeException e) {
      return new OfKey(key.key(), key.verdict(), null, WholeFit.cause(e));
    }
  }
}
