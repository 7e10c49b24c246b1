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
          new Flag("--directed", "", "Data.directed", "Infer a directed network."),
          new Flag(
              "--frequencies",
              "FILE",
              "Data.frequencies",
              "node,frequency. Without it they are estimated."),
          new Flag(
              "--origins",
              "FILE",
              "Data.origins",
              "The series of origin sizes, for harris-wilson."),
          new Flag(
              "--network",
              "FILE",
              "Data.reference",
              "source,target,weight: the intact grid, or weights to test."),
          new Flag(
              "--truth",
              "FILE",
              "Data.truth",
              "source,target,weight: the true network, for scoring."),
          new Flag(
              "--allowed-edges",
              "FILE",
              "Data.allowed_edges",
              "source,target: the only edges that may exist."),
          new Flag("--coordinates", "FILE", "Data.coordinates", "node,lat,lon, for the map."),
          new Flag(
              "--pairs",
              "FILE",
              "Data.pairs",
              "source,target, then a prior chance or any numbers whose effect is learnt."),
          new Flag(
              "--near",
              "",
              "Data.near",
              "Learn how distance between --coordinates bears on edges."),
          new Flag("--alpha", "X", "Data.alpha", "Inertia; 0 is first order."),
          new Flag("--beta", "X", "Data.beta", "Friction."),
          new Flag("--kappa", "X", "Data.kappa", "Coupling strength."),
          new Flag("--max-weight", "X", "Data.max_weight", "The largest weight of an edge."),
          new Flag("--integrator", "NAME", "Data.integrator", "euler or rk4."),
          new Flag("--substeps", "K", "Data.substeps", "Solver steps between two observations."),
          new Flag(
              "--coupling",
              "NAME",
              "Data.coupling",
              "For kuramoto: auto, sine, or learn a Fourier series."),
          new Flag(
              "--baseline",
              "NAME",
              "Data.baseline",
              "A node's level: auto, shared by all series, one for each series, or with a trend"
                  + " too."),
          new Flag(
              "--inputs",
              "LIST",
              "Data.inputs",
              "Columns that are outside causes: sources, and never targets."),
          new Flag(
              "--period",
              "ROWS",
              "Data.period",
              "The lengths of cycles: auto, none, or numbers of rows."),
          new Flag(
              "--drivers", "K", "Data.drivers", "The number of hidden common drivers, or auto."),
          new Flag(
              "--breaks",
              "TIMES",
              "Data.breaks",
              "auto, none, or the times at which the wiring changes."),
          new Flag(
              "--interventions",
              "FILE",
              "Data.interventions",
              "time,node,value: from that time the experimenter holds the node."),
          new Flag("--lags", "N", "Data.lags", "For auto: the longest delay in steps, or auto."),
          new Flag("--no-same-time", "", "Data.same_time", "For auto: no effects within a step."),
          new Flag(
              "--variables",
              "FILE",
              "Data.variables",
              "For auto: column,node, where several columns make up one node."),
          new Flag(
              "--same-time",
              "",
              "Data.same_time",
              "For auto: also effects that are faster than the sampling."),
          new Flag(
              "--signals", "", "Data.signals", "The columns are oscillating signals, not phases."),
          new Flag(
              "--band",
              "LOW,HIGH",
              "Data.band",
              "The band of the signals, in cycles per unit of time."),
          new Flag("--dt", "X", "Data.dt", "The time step, if the table has no time column."),
          new Flag("--degrees", "", "Data.degrees", "The phases are in degrees."),
          new Flag(
              "--join", "", "Data.join", "Several files hold different nodes at the same times."),
          new Flag("--transpose", "", "Data.transpose", "The table has a row for each node."),
          new Flag(
              "--time-column",
              "LIST",
              "Data.time_column",
              "The column that holds the time, or those that hold its parts."),
          new Flag(
              "--node-column",
              "NAME",
              "Data.node_column",
              "In a long table or a list of events: the column that names the node."),
          new Flag(
              "--value-column",
              "LIST",
              "Data.value_column",
              "In a long table: the columns that hold its values."),
          new Flag(
              "--samples",
              "FILE",
              "Data.samples",
              "For a table whose columns are samples: a sheet with a row for each."),
          new Flag(
              "--missing",
              "MARKS",
              "Data.missing",
              "Further marks of a missing cell, numbers or text; none if no number is a code."),
          new Flag(
              "--axes", "ORDER", "Data.axes", "The axes of an array, such as node,time,series."),
          new Flag(
              "--series-column",
              "LIST",
              "Data.series_column",
              "The columns that tell the series apart."),
          new Flag(
              "--by",
              "LIST",
              "Data.by",
              "The columns of a key: each key gets a network of its own."),
          new Flag(
              "--subject",
              "NAME",
              "Data.subject",
              "The column of subjects, who each get their own levels and weights."),
          new Flag(
              "--compare",
              "NAME",
              "Data.compare",
              "The column of conditions, whose networks are compared with the first's."),
          new Flag("--ignore", "LIST", "Data.ignore", "Columns that are not nodes."),
          new Flag("--sheet", "NAME", "Data.sheet", "The sheet of a workbook."),
          new Flag(
              "--variable",
              "NAME",
              "Data.variable",
              "The array, or several vectors, in a .mat, .npz, NetCDF or HDF5 file."),
          new Flag(
              "--encoding", "NAME", "Data.encoding", "The code page of text that is not Unicode."),
          new Flag(
              "--decimal", "MARK", "Data.decimal", "point or comma, where 1,234 could be either."));

  private ConfigFlags() {}

  /** The specification of a command, with all these flags added. */
  static CommandSpec addedTo(Object annotated) {
    CommandSpec command = CommandSpec.forAnnotatedObject(annotated);
    for (Flag flag : FLAGS) {
      OptionSpec.Builder option = OptionSpec.builder(flag.name).description(flag.help);
      command.addOption(
          (flag.label.isEmpty()
                  ? option.type(boolean.class)
                  : option
                      .type(flag.key.equals(MODEL) ? String[].class : String.class)
                      .paramLabel(flag.label))
              .build());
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
        overrides.add(
            Config.Assignment.text(
                flag.key,
                flag.name.startsWith("--no-")
                    ? Boolean.toString(!Boolean.parseBoolean(value))
                    : value,
                flag.name));
      }
    }
    for (String assignment : parsed.<List<String>>matchedOptionValue(SET, List.of())) {
      overrides.add(Config.Assignment.parse(assignment, SET));
    }
    return overrides;
  }
}
