package dev.edgewise.jobs.cli;

import dev.edgewise.InputException;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.TextFile;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.IOUtils;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The flags that are shorthand for config keys, and --set for any other. */
final class ConfigFlags {
  static final String MODEL = "model";
  private static final String SET = "--set";
  private static final long LONGEST_MODEL = 1 << 16;

  /** A flag with no label is a switch. */
  private record Flag(String name, String label, String key, String help) {}

  private static final List<Flag> FLAGS =
      List.of(
          new Flag(
              "--model",
              "NAME",
              "model",
              "Equations, a file of them, or a name: auto (no equations), kuramoto, harris-wilson,"
                  + " linear, lotka-volterra, sis, michaelis-menten, ising, epidemic, poisson,"
                  + " hawkes, or a plug-in's name."),
          new Flag(
              "--method",
              "LIST",
              "methods",
              "neural, ensemble, calibrated, ols, mala or bounded_ls, separated by commas."),
          new Flag("--chains", "N", "chains", "Independent chains of each method."),
          new Flag("--epochs", "N", "num_epochs", "Passes over the data."),
          new Flag("--batch-size", "N", "Training.batch_size", "Transitions in one step."),
          new Flag("--seed", "N", "seed", "Fixes the data and every chain."),
          new Flag("--engine", "NAME", "Training.engine", "auto, fused or autograd."),
          new Flag("--device", "NAME", "Training.device", "cpu, cuda or auto."),
          data("directed", "", "Infer a directed network."),
          data("frequencies", "FILE", "node,frequency. Without it they are estimated."),
          data("origins", "FILE", "The series of origin sizes, for harris-wilson."),
          new Flag(
              "--network",
              "FILE",
              "Data.reference",
              "source,target,weight: the intact grid, or weights to test."),
          data("truth", "FILE", "source,target,weight: the true network, for scoring."),
          data("allowed_edges", "FILE", "source,target: the only edges that may exist."),
          data("coordinates", "FILE", "node,lat,lon, for the map."),
          data(
              "pairs",
              "FILE",
              "source,target, then a prior chance or any numbers whose effect is learnt."),
          data("near", "", "Learn how distance between --coordinates bears on edges."),
          data("alpha", "X", "Inertia; 0 is first order."),
          data("beta", "X", "Friction."),
          data("kappa", "X", "Coupling strength."),
          data("max_weight", "X", "The largest weight of an edge."),
          data("integrator", "NAME", "euler or rk4."),
          data("substeps", "K", "Solver steps between two observations."),
          data("coupling", "NAME", "For kuramoto: auto, sine, or learn a Fourier series."),
          data(
              "baseline",
              "NAME",
              "A node's level: auto, shared by all series, one for each series, or with a trend"
                  + " too."),
          data("inputs", "LIST", "Columns that are outside causes: sources, and never targets."),
          data("period", "ROWS", "The lengths of cycles: auto, none, or numbers of rows."),
          data("drivers", "K", "The number of hidden common drivers, or auto."),
          data("breaks", "TIMES", "auto, none, or the times at which the wiring changes."),
          data(
              "interventions",
              "FILE",
              "time,node,value: from that time the experimenter holds the node."),
          data("lags", "N", "For auto: the longest delay in steps, or auto."),
          new Flag("--no-same-time", "", "Data.same_time", "For auto: no effects within a step."),
          data(
              "variables",
              "FILE",
              "For auto: column,node, where several columns make up one node."),
          data("same_time", "", "For auto: also effects that are faster than the sampling."),
          data("signals", "", "The columns are oscillating signals, not phases."),
          data("band", "LOW,HIGH", "The band of the signals, in cycles per unit of time."),
          data("dt", "X", "The time step, if the table has no time column."),
          data("degrees", "", "The phases are in degrees."),
          data("join", "", "Several files hold different nodes at the same times."),
          data("transpose", "", "The table has a row for each node."),
          data(
              "time_column",
              "LIST",
              "The column that holds the time, or those that hold its parts."),
          data(
              "node_column",
              "NAME",
              "In a long table or a list of events: the column that names the node."),
          data("value_column", "LIST", "In a long table: the columns that hold its values."),
          data(
              "samples",
              "FILE",
              "For a table whose columns are samples: a sheet with a row for each."),
          data(
              "missing",
              "MARKS",
              "Further marks of a missing cell, numbers or text; none if no number is a code."),
          data("axes", "ORDER", "The axes of an array, such as node,time,series."),
          data("series_column", "LIST", "The columns that tell the series apart."),
          data("by", "LIST", "The columns of a key: each key gets a network of its own."),
          data(
              "subject",
              "NAME",
              "The column of subjects, who each get their own levels and weights."),
          data(
              "compare",
              "NAME",
              "The column of conditions, whose networks are compared with the first's."),
          data("ignore", "LIST", "Columns that are not nodes."),
          data("sheet", "NAME", "The sheet of a workbook."),
          data(
              "variable",
              "NAME",
              "The array, or several vectors, in a .mat, .npz, NetCDF or HDF5 file."),
          data("encoding", "NAME", "The code page of text that is not Unicode."),
          data("decimal", "MARK", "point or comma, where 1,234 could be either."));

  private ConfigFlags() {}

  /** A flag that is named as its key under Data is, with hyphens. */
  private static Flag data(String key, String label, String help) {
    return new Flag("--" + key.replace('_', '-'), label, "Data." + key, help);
  }

  /** The specification of a command, with all these flags added. */
  static CommandSpec addedTo(Object annotated) {
    CommandSpec command = CommandSpec.forAnnotatedObject(annotated);
    for (Flag flag : FLAGS) {
      OptionSpec.Builder option = OptionSpec.builder(flag.name).description(flag.help);
      if (flag.label.isEmpty()) {
        option.type(boolean.class);
      } else {
        option.type(flag.key.equals(MODEL) ? String[].class : String.class).paramLabel(flag.label);
      }
      command.addOption(option.build());
    }
    return command.addOption(
        set("Sets any config key, as in Training.batch_size=10. The value is YAML."));
  }

  /** The specification of a command, with --set alone. */
  static CommandSpec setAddedTo(Object annotated) {
    return CommandSpec.forAnnotatedObject(annotated)
        .addOption(set("Sets a key of Posterior, as in Posterior.weighting=median."));
  }

  private static OptionSpec set(String help) {
    return OptionSpec.builder(SET)
        .type(List.class)
        .auxiliaryTypes(String.class)
        .paramLabel("KEY=VALUE")
        .description(help)
        .build();
  }

  /**
   * A file stands for its text, which the run then stores. No model's name has a dot or a slash.
   */
  private static String modelOf(String value, Storage storage) throws IOException {
    if (value.contains("=") || !value.matches(".*[./].*")) {
      return value;
    }
    try (Reader text =
        new TextFile(storage, storage.locate(value), value, LONGEST_MODEL, null).open()) {
      String equations = IOUtils.toString(text);
      if (!equations.contains("=")) {
        throw new InputException(value + ": it holds no equation, such as x' = formula");
      }
      return equations;
    }
  }

  /** What the flags of a parsed command set. */
  static List<Config.Assignment> overrides(CommandSpec command, Storage storage)
      throws IOException {
    List<Config.Assignment> overrides = new ArrayList<>();
    var parsed = command.commandLine().getParseResult();
    if (parsed.hasMatchedOption("--same-time") && parsed.hasMatchedOption("--no-same-time")) {
      throw new InputException("Give --same-time or --no-same-time, and not both");
    }
    for (Flag flag : FLAGS) {
      if (parsed.hasMatchedOption(flag.name) && flag.key.equals(MODEL)) {
        for (String model : parsed.matchedOption(flag.name).<String[]>getValue()) {
          overrides.add(Config.Assignment.text(MODEL, modelOf(model, storage), flag.name));
        }
      } else if (parsed.hasMatchedOption(flag.name)) {
        String value = parsed.matchedOption(flag.name).<Object>getValue().toString();
        if (flag.name.startsWith("--no-")) {
          value = Boolean.toString(!Boolean.parseBoolean(value));
        }
        overrides.add(Config.Assignment.text(flag.key, value, flag.name));
      }
    }
    for (String assignment : parsed.<List<String>>matchedOptionValue(SET, List.of())) {
      overrides.add(Config.Assignment.parse(assignment, SET));
    }
    return overrides;
  }
}
