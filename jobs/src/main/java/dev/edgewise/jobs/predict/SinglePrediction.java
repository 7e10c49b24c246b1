package dev.edgewise.jobs.predict;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.edgewise.InputException;
import dev.edgewise.assess.posterior.SampleLosses;
import dev.edgewise.forecast.DrawChoice;
import dev.edgewise.forecast.Interval;
import dev.edgewise.forecast.Question;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.analysis.fit.StoredDraws;
import dev.edgewise.jobs.analysis.fit.StoredProblems;
import dev.edgewise.jobs.analysis.verdict.Verdict;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.predict.PredictJob.Said;
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredData;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.jobs.tasks.TaskRunner.Routed;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.collections4.IteratorUtils;
import org.apache.commons.lang3.ArrayUtils;

/** Simulates one network: a run, or a point of its sweep. Its chains are tasks. */
record SinglePrediction(FinishedRun run, Cluster cluster) {
  private static final int CELLS_PER_TASK = 4000;

  /** One point of a run, as a task needs it. */
  @DefaultSerializer(JavaSerializer.class)
  private record Posed(Storage storage, StoredData.Location location, Inquiry inquiry)
      implements Serializable {
    PreparedProblem prepared() throws IOException {
      return new StoredProblems(storage, List.of(location)).take(location, inquiry.experiment());
    }

    SampleLosses losses(StoredDraws some) throws IOException {
      return some.losses(storage, prepared().posed().data());
    }
  }

  /** The intervals of one task's block of an answer. */
  @DefaultSerializer(JavaSerializer.class)
  private record Cells(int block, List<Interval> intervals) implements Serializable {}

  Said write(Inquiry inquiry, AnswerFile file) throws IOException {
    RunDirectory directory = run.directory();
    int point = Objects.requireNonNullElse(inquiry.request().point(), 0);
    String method = inquiry.method().name();
    PooledRuns pool = run.pool();
    StoredData.Location location = pool.data.get(point);
    List<StoredDraws> parts = StoredDraws.of(pool, point, method);
    if (location == null || parts.isEmpty()) {
      String where = inquiry.request().point() == null ? "" : " at point " + point;
      throw new InputException(directory + ": no chain of " + method + " has finished" + where);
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
        (forecaster, question) -> simulate(run.runner(cluster), posed, parts, question);
    Prediction.Answer answer = new Prediction(inquiry, prepared).answer(few, all);
    file.write(Prediction.header(inquiry.request()), answer.rows().stream());
    JsonNode result = run.results(inquiry.method()).getOrDefault(point, MissingNode.getInstance());
    String verdict = result.path("verdict").asText("not judged");
    List<String> warnings = new ArrayList<>(answer.doubts());
    if (!verdict.equals(Verdict.TRUSTED.key())) {
      String judged = verdict.replace('_', ' ');
      warnings.add(0, "The run is " + judged + ", and not trusted. " + inquiry.caution());
    }
    Stream<String> notes = Stream.of(answer.start(), result.path("forecast_sentence").asText());
    return new Said(notes.filter(note -> !note.isEmpty()).toList(), warnings);
  }

  private static List<Interval> simulate(
      TaskRunner runner, Posed posed, List<StoredDraws> parts, Question question) {
    TaskRunner.Shared<Posed> shared = runner.share(posed);
    SampleLosses losses = new SampleLosses();
    runner
        .map(parts, (task, own) -> List.of(shared.value().losses(own.next())).iterator())
        .forEach(losses::merge);
    if (losses.size() == 0) {
      throw new InputException(
          "No stored draw has the subjects' own weights. Raise Calibrated.n_samples");
    }
    DrawChoice choice =
        DrawChoice.of(losses, posed.inquiry.weighting(), question, Integer.MAX_VALUE);
    int blocks = (question.size() + CELLS_PER_TASK - 1) / CELLS_PER_TASK;
    TaskRunner.Work<StoredDraws, Routed<double[]>> simulation =
        (task, own) -> {
          Posed run = shared.value();
          Prediction prediction = new Prediction(run.inquiry, run.prepared());
          List<double[]> answers =
              own.next().answers(run.storage, choice, prediction.forecaster, prediction.question);
          return answers.stream().flatMap(answer -> cut(answer, blocks)).iterator();
        };
    TaskRunner.Work<double[], Routed<Cells>> summary =
        (task, own) -> {
          Cells cells = new Cells(task.number(), Interval.of(IteratorUtils.toList(own)));
          return List.of(new Routed<>(0, cells)).iterator();
        };
    return runner.stage(parts).route(blocks, simulation).route(1, summary).collect().stream()
        .sorted(Comparator.comparingInt(Cells::block))
        .flatMap(cells -> cells.intervals.stream())
        .toList();
  }

  /** Each task's block of an answer. */
  private static Stream<Routed<double[]>> cut(double[] answer, int blocks) {
    IntFunction<double[]> cells =
        block -> ArrayUtils.subarray(answer, block * CELLS_PER_TASK, (block + 1) * CELLS_PER_TASK);
    return IntStream.range(0, blocks).mapToObj(block -> new Routed<>(block, cells.apply(block)));
  }
}
