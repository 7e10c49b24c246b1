package dev.edgewise.jobs.predict;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.InputException;
import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.assess.posterior.SampleLosses;
import dev.edgewise.data.Dataset;
import dev.edgewise.forecast.DrawChoice;
import dev.edgewise.forecast.Interval;
import dev.edgewise.forecast.Question;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.analysis.fit.StoredDraws;
import dev.edgewise.jobs.analysis.verdict.Verdict;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.predict.PredictJob.Said;
import dev.edgewise.jobs.run.Job;
import dev.edgewise.jobs.store.Manifest;
import dev.edgewise.jobs.store.PreparedProblems;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredData;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.numerics.torch.TorchSettings;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** Simulates one network: a run, or a point of its sweep. Its chains are tasks. */
record SinglePrediction(PredictJob job) {
  private static final int CELLS_PER_TASK = 4000;

  /** One point of a run, as a task needs it. */
  @DefaultSerializer(JavaSerializer.class)
  private record Posed(Storage storage, StoredData.Location location, Inquiry inquiry)
      implements Serializable {
    PreparedProblem prepared() throws IOException {
      TorchSettings.apply();
      Dataset data =
          Objects.requireNonNull(StoredData.read(storage, List.of(location), true).get(location));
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

  Said run(
      RunDirectory directory, Manifest manifest, JsonNode summary, Inquiry inquiry, AnswerFile file)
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
    } else if (inquiry.method().kind().sparse()
        && !parts.stream().allMatch(StoredDraws::hasParameters)) {
      throw new InputException(
          directory
              + ": an earlier release stored these draws without the noise and the nodes' own"
              + " terms, which a forecast needs. Give the run's command again with --overwrite, or"
              + " with another --out");
    }
    Posed posed = new Posed(directory.storage(), location, inquiry);
    PreparedProblem prepared = posed.prepared();
    StoredDraws first = parts.get(0);
    Prediction.Draws few =
        (forecaster, question) -> {
          SampleLosses losses = first.losses(posed.storage, prepared.posed().data());
          DrawChoice choice =
              DrawChoice.of(losses, inquiry.weighting(), question, Integer.MAX_VALUE);
          return Interval.of(first.answers(posed.storage, choice, forecaster, question));
        };
    Prediction.Draws all =
        (forecaster, question) -> simulate(job.runner(directory), posed, parts, question);
    Prediction.Answer answer = new Prediction(inquiry, prepared).answer(few, all);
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
          "The run is "
              + verdict.replace('_', ' ')
              + ", and not trusted. "
              + PredictJob.inherited(inquiry));
    }
    return new Said(
        Stream.of(answer.start(), result.path("forecast_sentence").asText())
            .filter(note -> !note.isEmpty())
            .toList(),
        warnings);
  }

  private static List<Interval> simulate(
      TaskRunner runner, Posed posed, List<StoredDraws> parts, Question question) {
    TaskRunner.Shared<Posed> shared = runner.share(posed);
    SampleLosses losses = new SampleLosses();
    runner
        .stage(parts)
        .<SampleLosses>route(
            1,
            (task, own) -> {
              Posed run = shared.value();
              return toFirst(own.next().losses(run.storage, run.prepared().posed().data()));
            })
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
    TaskRunner.Work<StoredDraws, TaskRunner.Routed<Cells<double[]>>> simulation =
        (task, own) -> {
          Posed run = shared.value();
          Prediction prediction = new Prediction(run.inquiry, run.prepared());
          List<double[]> answers =
              own.next().answers(run.storage, choice, prediction.forecaster, prediction.question);
          return IntStream.range(0, blocks)
              .mapToObj(block -> block(answers, block, size))
              .iterator();
        };
    TaskRunner.Work<Cells<double[]>, TaskRunner.Routed<Cells<Interval>>> summary =
        (task, own) -> {
          List<double[]> answers = new ArrayList<>();
          own.forEachRemaining(some -> answers.addAll(some.values));
          return toFirst(new Cells<>(task.number() * CELLS_PER_TASK, Interval.of(answers)));
        };
    return runner.stage(parts).route(blocks, simulation).route(1, summary).collect().stream()
        .sorted(Comparator.comparingInt(Cells::first))
        .flatMap(some -> some.values.stream())
        .toList();
  }

  /** One task's cells of each answer. */
  private static TaskRunner.Routed<Cells<double[]>> block(
      List<double[]> answers, int task, int size) {
    int from = task * CELLS_PER_TASK;
    int to = Math.min(size, from + CELLS_PER_TASK);
    List<double[]> own = answers.stream().map(all -> Arrays.copyOfRange(all, from, to)).toList();
    return new TaskRunner.Routed<>(task, new Cells<>(from, own));
  }

  private static <T> Iterator<TaskRunner.Routed<T>> toFirst(T value) {
    return List.of(new TaskRunner.Routed<>(0, value)).iterator();
  }
}
