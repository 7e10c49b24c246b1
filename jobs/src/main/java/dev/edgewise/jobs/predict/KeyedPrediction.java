package dev.edgewise.jobs.predict;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.InputException;
import dev.edgewise.data.Readings;
import dev.edgewise.forecast.DrawChoice;
import dev.edgewise.forecast.Interval;
import dev.edgewise.forecast.WholeDraws;
import dev.edgewise.infer.Parameter;
import dev.edgewise.jobs.analysis.verdict.Verdict;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.predict.PredictJob.Said;
import dev.edgewise.jobs.read.source.KeyedTable;
import dev.edgewise.jobs.run.WholeFit;
import dev.edgewise.jobs.store.KeyCommit;
import dev.edgewise.jobs.store.KeyRow;
import dev.edgewise.jobs.store.Manifest;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredKeys;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.numerics.torch.TorchSettings;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Simulates the keys of a run. Each bucket of them is a task. */
record KeyedPrediction(PredictJob job) {
  private static final int FUTURES_PER_KEY = 600;

  @DefaultSerializer(JavaSerializer.class)
  record OfKey(List<String> key, String verdict, Prediction.@Nullable Answer answer, String error)
      implements Serializable {}

  Said run(RunDirectory directory, Manifest manifest, Inquiry inquiry, AnswerFile file)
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

    TaskRunner runner = wanted.isEmpty() ? job.runner(directory) : job.cluster().runner(true);
    TaskRunner.Shared<RunDirectory> run = runner.share(directory);
    TaskRunner.Shared<Inquiry> shared = runner.share(inquiry);
    List<String> columns = new ArrayList<>(by);
    List<String> only = new ArrayList<>(wanted);
    int futures = only.isEmpty() ? FUTURES_PER_KEY : Integer.MAX_VALUE;
    TaskRunner.Work<String, TaskRunner.Sorted<OfKey>> work =
        (task, own) -> {
          TorchSettings.apply();
          List<TaskRunner.Sorted<OfKey>> found = new ArrayList<>();
          new StoredKeys(run.value(), own.next(), columns, task::closeAtEnd)
              .forEach(
                  shared.value().method().name(),
                  key -> only.isEmpty() || key.equals(only),
                  key -> {
                    task.requireWanted();
                    OfKey answer = ofKey(shared.value(), key, futures);
                    found.add(
                        new TaskRunner.Sorted<>(0, KeyedTable.Chunk.order(key.key()), answer));
                  });
          return found.iterator();
        };
    List<OfKey> keys =
        runner.stage(KeyCommit.latest(directory, manifest.id())).sort(1, work).collect();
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
    List<String> untrusted = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    for (OfKey key : keys) {
      String name = String.join(",", key.key);
      if (!key.verdict.equals(Verdict.TRUSTED.key())) {
        untrusted.add(name);
      }
      List<String> doubts =
          key.answer == null ? List.of("it has no forecast. " + key.error) : key.answer.doubts();
      doubts.forEach(doubt -> warnings.add("Key " + name + ": " + doubt));
    }
    if (!untrusted.isEmpty()) {
      String why = PredictJob.inherited(inquiry);
      warnings.add(0, "These keys are not trusted: " + Readings.few(untrusted) + ". " + why);
    }
    String start =
        keys.size() == 1
            ? Objects.requireNonNull(keys.get(0).answer).start()
            : "Each of the " + keys.size() + " keys starts at the end of its own rows.";
    return new Said(List.of(start), warnings);
  }

  private static OfKey ofKey(Inquiry inquiry, StoredKeys.Key key, int futures) throws IOException {
    try {
      Experiment experiment = inquiry.experiment();
      PreparedProblem prepared =
          PreparedProblem.of(experiment.problem(key.data()), experiment.path());
      Prediction prediction = new Prediction(inquiry, prepared);
      WholeDraws whole = new WholeDraws(key.data());
      for (var chain : key.chains().entrySet()) {
        for (var draw : chain.getValue()) {
          boolean weights =
              draw.parameters().stream().map(Parameter::name).anyMatch(Parameter.WEIGHT::equals);
          whole.add(chain.getKey(), draw, weights);
        }
      }
      Prediction.Draws all =
          (forecaster, question) -> {
            DrawChoice choice =
                DrawChoice.of(whole.losses(), inquiry.weighting(), question, futures);
            List<double[]> answers = new ArrayList<>();
            for (var chain : key.chains().entrySet()) {
              for (var draw : chain.getValue()) {
                answers.addAll(choice.answers(forecaster, question, chain.getKey(), draw));
              }
            }
            return Interval.of(answers);
          };
      return new OfKey(key.key(), key.verdict(), prediction.answer(all, all), "");
    } catch (RuntimeException e) {
      return new OfKey(key.key(), key.verdict(), null, WholeFit.cause(e));
    }
  }
}
