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
import org.apache.commons.collections4.ListUtils;

/** Settles which of several typed models {@code infer} is to use. */
final class ModelChoice {
  private ModelChoice() {}

  /** The overrides with the best model last, and the comparison as the run's note. */
  static List<Config.Assignment> settled(
      List<String> files,
      List<Config.Assignment> overrides,
      Storage storage,
      Consumer<String> notices)
      throws IOException {
    List<Config.Assignment> models =
        overrides.stream()
            .filter(each -> each.path().equals(ConfigFlags.MODEL))
            .filter(each -> each.value().origin().equals("--model"))
            .toList();
    if (models.size() < 2) {
      return overrides;
    }
    List<Problem> problems = new ArrayList<>();
    Dataset data = null;
    for (Config.Assignment model : models) {
      List<Config.Assignment> last = ListUtils.union(overrides, List.of(model));
      Config config = Config.forSeries(files, last, Config.SERIES_DEFAULTS);
      Experiment experiment = config.points().get(0);
      Equations typed = Family.of(experiment.solver().dynamics()).typed();
      if (typed == null || config.keyed() != null || config.points().size() > 1) {
        throw new InputException(
            "Several --model must all be typed equations, and do not go with --by or a sweep");
      }
      data = data == null ? Plan.data(experiment, storage, unheard -> {}) : data;
      problems.add(experiment.problem(data, Solver.euler(new Formula(typed, 1, null))));
    }
    ModelContest contest = ModelContest.of(problems);
    notices.accept(contest.sentence());
    Config.Assignment note =
        Config.Assignment.text("paths.model_note", contest.sentence(), "infer");
    return ListUtils.union(overrides, List.of(models.get(contest.winner()), note));
  }
}
