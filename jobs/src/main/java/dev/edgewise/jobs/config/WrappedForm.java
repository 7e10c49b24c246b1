package dev.edgewise.jobs.config;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Turns a run file of the paper's authors into a plain config. */
final class WrappedForm {
  private static final Map<String, String> MODELS =
      Map.of("Kuramoto", "kuramoto", "HarrisWilsonNW", "harris-wilson");

  /** Keys that only steered the authors' tooling. */
  private static final List<String> TOOLING =
      List.of(
          "worker_manager",
          "worker_kwargs",
          "run_kwargs",
          "reporter",
          "plot_manager",
          "data_manager",
          "backups",
          "executable_control",
          "cluster_mode",
          "cluster_params",
          "debug_level",
          "parameters_to_validate",
          "paths.out_dir",
          "num_steps",
          "log_levels",
          "monitor_emit_interval",
          "root_model_name",
          "write_time",
          "Data.write_adjacency_matrix",
          "Data.load_from_dir.copy_data",
          "Training.num_threads",
          "MCMC.accept_first_sample",
          "MCMC.write_start");

  private WrappedForm() {}

  /** A dotted path without the authors' wrappers. */
  static String plainPath(String path) {
    return path.replaceFirst("^(parameter_space\\.)?((Kuramoto|HarrisWilsonNW)\\.)?", "");
  }

  static Setting.Mapping unwrap(Setting.Mapping file, Consumer<String> notices) {
    Setting.Mapping root = lift(file, "parameter_space");
    for (Map.Entry<String, String> model : new TreeMap<>(MODELS).entrySet()) {
      Setting block = root.entries().get(model.getKey());
      if (block != null) {
        root =
            withDefault(
                lift(root, model.getKey()),
                "model",
                new Setting.Scalar(model.getValue(), block.origin()));
      }
    }
    if (file.entries().containsKey("parameter_space")) {
      // Their tooling trains one network at each point, and stores its whole path.
      root =
          withDefault(
              withDefault(root, "chains", new Setting.Scalar("1", file.origin())),
              "write_start",
              new Setting.Scalar("1", file.origin()));
    }
    List<String> ignored = new ArrayList<>();
    for (String key : TOOLING) {
      if (root.at(List.of(key.split("\\.", -1))) != null) {
        ignored.add(key);
        root = root.without(List.of(key.split("\\.", -1)));
      }
    }
    if (!ignored.isEmpty()) {
      notices.accept(
          "These keys only steer the authors' tooling, and are ignored: "
              + String.join(", ", ignored));
    }
    return root;
  }

  private static Setting.Mapping withDefault(Setting.Mapping root, String key, Setting value) {
    return root.entries().containsKey(key) ? root : root.with(List.of(key), value);
  }

  /** Moves the keys of a block up beside it. */
  private static Setting.Mapping lift(Setting.Mapping outer, String name) {
    Setting inner = outer.entries().get(name);
    if (inner == null) {
      return outer;
    }
    Setting.Mapping block = Section.mapping(inner, name);
    Map<String, Setting> entries = new LinkedHashMap<>(outer.entries());
    entries.remove(name);
    block
        .entries()
        .forEach(
            (key, value) -> {
              if (entries.put(key, value) != null) {
                throw value.fault("the key " + key + " appears both inside and outside " + name);
              }
            });
    Map<String, String> places = new HashMap<>(outer.places());
    places.putAll(block.places());
    return new Setting.Mapping(entries, places, outer.origin());
  }
}
