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
import dev.edgewise.jobs.run.Cluster;
import dev.edgewise.jobs.run.WholeFit;
import dev.edgewise.jobs.store.KeyRow;
import dev.edgewise.jobs.store.SampleReader;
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
import org.apache.commons.collections4.ListUtils;
import org.jspecify.annotations.Nullable;

/** Simulates the keys of a run. Each bucket of them is a task. */
record KeyedPrediction(FinishedRun run, Cluster cluster) {
  private static final int FUTURES_PER_KEY = 600;

  @DefaultSerializer(JavaSerializer.class)
  record OfKey(List<String> key, String verdict, Prediction.@Nullable Answer answer, String error)
      implements Serializable {
    Stream<List<Object>> rows() {
      return answer == null
          ? Stream.empty()
          : answer.rows().stream().map(row -> ListUtils.union(row, key));
    }
  }

  Said write(Inquiry inquiry, AnswerFile file) throws IOException {
    List<String> by = run.by();
    List<String> given = inquiry.request().key();
    List<String> wanted =
        given.size() == 1 && by.size() > 1 ? List.of(given.get(0).split(",", -1)) : given;
    if ((!wanted.isEmpty() && wanted.size() != by.size())
        || (wanted.isEmpty() && inquiry.start() != null)) {
      String why = wanted.isEmpty() ? ", to say whose rows --from has" : "";
      throw new InputException("--key needs a value for each of " + String.join(", ", by) + why);
    }

    TaskRunner runner = wanted.isEmpty() ? run.runner(cluster) : cluster.runner(true);
    TaskRunner.Shared<Inquiry> shared = runner.share(inquiry);
    int futures = wanted.isEmpty() ? FUTURES_PER_KEY : Integer.MAX_VALUE;
    FinishedRun.KeyWork<OfKey> work = key -> List.of(ofKey(shared.value(), key, futures));
    List<OfKey> keys = run.overKeys(runner, inquiry.method().name(), List.copyOf(wanted), work);
    if (keys.stream().allMatch(key -> key.answer == null)) {
      throw new InputException(
          keys.isEmpty()
              ? "--key " + String.join(",", wanted) + ": the run has no such key, or it failed"
              : keys.get(0).error);
    }
    List<String> header = Prediction.header(inquiry.request());
    file.write(
        ListUtils.union(header, KeyRow.columnsBeside(header, by)),
        keys.stream().flatMap(OfKey::rows));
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
      String why = inquiry.caution();
      warnings.add(0, "These keys are not trusted: " + Readings.few(untrusted) + ". " + why);
    }
    String start =
        keys.size() == 1
            ? Objects.requireNonNull(keys.get(0).answer).start()
            : "Each of the " + keys.size() + " keys starts at the end of its own rows.";
    return new Said(List.of(start), warnings);
  }

  private static OfKey ofKey(Inquiry inquiry, StoredKeys.Key key, int futures) throws IOException {
    TorchSettings.apply();
    try {
      Experiment experiment = inquiry.experiment();
      PreparedProblem prepared =
          PreparedProblem.of(experiment.problem(key.data()), experiment.path());
      Prediction prediction = new Prediction(inquiry, prepared);
      WholeDraws whole = new WholeDraws(key.data());
      for (SampleReader.Stored draw : key.draws()) {
        Stream<String> names = draw.sample().parameters().stream().map(Parameter::name);
        whole.add(draw.unit().chain(), draw.sample(), names.anyMatch(Parameter.WEIGHT::equals));
      }
      Prediction.Draws all =
          (forecaster, question) -> {
            DrawChoice choice =
                DrawChoice.of(whole.losses(), inquiry.weighting(), question, futures);
            List<double[]> answers = new ArrayList<>();
            for (SampleReader.Stored draw : key.draws()) {
              answers.addAll(
                  choice.answers(forecaster, question, draw.unit().chain(), draw.sample()));
            }
            return Interval.of(answers);
          };
      return new OfKey(key.key(), key.verdict(), prediction.answer(all, all), "");
    } catch (RuntimeException e) {
      return new OfKey(key.key(), key.verdict(), null, WholeFit.cause(e));
    }
  }
}
