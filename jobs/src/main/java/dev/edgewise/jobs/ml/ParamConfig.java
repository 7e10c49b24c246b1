package dev.edgewise.jobs.ml;

import dev.edgewise.InputException;
import dev.edgewise.jobs.config.Config;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.spark.ml.param.Param;

/** Turns a stage's Params into the config that {@code infer} would run. */
final class ParamConfig {
  private ParamConfig() {}

  static boolean bipartite(NetworkParams stage) {
    return ColumnNames.value(stage, stage.dynamics(), "")
        .replaceAll("[-_]", "")
        .equalsIgnoreCase("harriswilson");
  }

  /** With the names of the two tables. The second is used only if the stage has a drive column. */
  static Config of(NetworkParams stage, String series, String drives) {
    Map<String, Param<?>> keys =
        Map.ofEntries(
            Map.entry("model", stage.dynamics()),
            Map.entry("methods", stage.method()),
            Map.entry("Data.directed", stage.directed()),
            Map.entry("chains", stage.chains()),
            Map.entry("num_epochs", stage.epochs()),
            Map.entry("Training.batch_size", stage.batchSize()),
            Map.entry("NeuralNet.learning_rate", stage.learningRate()),
            Map.entry("Data.alpha", stage.alpha()),
            Map.entry("Data.beta", stage.beta()),
            Map.entry("Data.kappa", stage.kappa()),
            Map.entry("Data.max_weight", stage.maxWeight()),
            Map.entry("seed", stage.seed()));
    try {
      List<Config.Assignment> all = new ArrayList<>();
      // A model transforms rows as they are, so it is fitted to them as they are.
      all.add(Config.Assignment.text("Data.totals", "false", "fit"));
      for (Map.Entry<String, Param<?>> key : new TreeMap<>(keys).entrySet()) {
        Param<?> param = key.getValue();
        if (stage.isDefined(param)) {
          String value = stage.getOrDefault(param).toString();
          all.add(Config.Assignment.text(key.getKey(), value, param.name()));
        }
      }
      ColumnNames columns = ColumnNames.of(stage);
      if (!columns.drive().isEmpty()) {
        all.add(
            Config.Assignment.text(
                bipartite(stage) ? "Data.origins" : "Data.frequencies", drives, "driveCol"));
      }
      if (!columns.by().isEmpty()) {
        if (!columns.drive().isEmpty()) {
          throw new InputException("byCols cannot be combined with driveCol");
        }
        all.add(Config.Assignment.text("Data.by", String.join(",", columns.storedKey()), "byCols"));
      }
      for (String setting : ColumnNames.value(stage, stage.settings(), new String[0])) {
        all.add(Config.Assignment.parse(setting, "settings"));
      }
      Config config = Config.forSeries(series, all);
      if (config.points().size() > 1) {
        throw new InputException(
            "settings: a fit gives one model, so it takes no sweep. Use ParamGridBuilder");
      }
      return config;
    } catch (InputException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
  }
}
