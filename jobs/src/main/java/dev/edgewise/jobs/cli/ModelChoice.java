package dev.edgewise.jobs.cli;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.dynamics.Formula;
import dev.edgewise.formula.Equations;
import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.run.Plan;
import dev.edgewise.model.Family;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.formula.ModelContest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Settles which of several typed models {@code infer} is to use. */
final class ModelChoice {
  private ModelChoice() {}

  private static List<Config.Assignment> models(List<Config.Assignment> overrides) {
    return overrides.stream()
        .filter(
            each ->
                each.path().equals(ConfigFlags.MODEL) && each.value().origin().equals("--model"))
        .toList();
  }

  /** The overrides with the best model last, and the comparison as the run's note. */
  static List<Config.Assignment> settled(
      List<String> files,
      List<Config.Assignment> overrides,
      Storage storage,
      Consumer<String> notices)
      throws IOException {
    List<Config.Assignment> models = models(overrides);
    if (models.size() < 2) {
      return overrides;
    }
    List<Problem> problems = new ArrayList<>();
    Dataset data = null;
    for (Config.Assignment model : models) {
      Config config =
          Config.forSeries(
              files,
              Stream.concat(overrides.stream(), Stream.of(model)).toList(),
              Config.SERIES_DEFAULTS);
      Experiment experiment = config.points().get(0);
      Equations typed = Family.of(experiment.solver().dynamics()).typed();
      if (typed == null || config.keyed() != null || config.points().size() > 1) {
        throw new InputException(
            "Several --model must all be typed equations, and do not go with --by or a sweep");
      }
      data = data == null ? Plan.data(experiment, storage, note -> {}) : data;
      problems.add(experiment.problem(data, Solver.euler(new Formula(typed, 1, null))));
    }
    ModelContest contest = ModelContest.of(problems);
    notices.accept(contest.sentence());
    return Stream.concat(
            overrides.stream(),
            Stream.of(
                models.get(contest.winner()),
                Config.Assignment.text("paths.model_note", contest.sentence(), "infer")))
        .toList();
  }
}
