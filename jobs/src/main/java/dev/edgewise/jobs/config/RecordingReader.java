package dev.edgewise.jobs.config;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.model.Family;
import dev.edgewise.model.FourierCoupling;
import dev.edgewise.prepare.path.PathOptions;
import dev.edgewise.prepare.signal.Band;
import dev.edgewise.prepare.surroundings.SurroundingOptions;
import dev.edgewise.simulate.Faults;
import dev.edgewise.simulate.Solver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the keys under Data that say how a recording is to be taken, and the faults of a simulated
 * one.
 */
final class RecordingReader {
  private static final int LONGEST_DELAY = 32;
  private static final Map<String, Family.Use> USES =
      Map.of(
          "max_weight",
          Family.Use.UNITS,
          "frequencies",
          Family.Use.UNITS,
          "reference",
          Family.Use.UNITS,
          "measurement_noise",
          Family.Use.UNITS,
          "integrator",
          Family.Use.SOLVER,
          "substeps",
          Family.Use.SOLVER);

  private RecordingReader() {}

  /** With {@code possible} false, the methods want the readings as they are. */
  static PathOptions path(Section data, Dynamics dynamics, boolean possible) {
    Family family = Family.of(dynamics);
    refuse(data, family);
    List<String> asking =
        Stream.of(
                "coupling",
                "baseline",
                "signals",
                "measurement_noise",
                "outliers",
                "inputs",
                "period",
                "drivers")
            .filter(
                key ->
                    data.has(key)
                        && !(key.equals("inputs")
                            && family.covariates(BitSet.valueOf(new long[] {1})).isEmpty()))
            .filter(key -> !key.equals("period") || family.obstacle(Family.Use.RAW_CYCLES) != null)
            .toList();
    boolean lost = data.section("synthetic_data").has("missing");
    String obstacle =
        possible
            ? family.obstacle(Family.Use.PATH)
            : "the search for failed lines does not use one";
    boolean reconstruct =
        (data.flag("reconstruct", !asking.isEmpty() || lost) && obstacle == null)
            || family.obstacle(Family.Use.RAW_READINGS) != null;
    PathOptions.Bound bound =
        data.has("max_weight")
            ? PathOptions.Bound.GIVEN
            : Double.isNaN(family.defaults().largestWeight())
                ? PathOptions.Bound.FROM_DATA
                : PathOptions.Bound.USUAL;
    if (!reconstruct) {
      if (!asking.isEmpty() || lost) {
        String key = lost ? "synthetic_data" : asking.get(0);
        throw data.fault(
            key,
            data.name(lost ? "synthetic_data.missing" : key)
                + " needs a reconstructed path, but "
                + Objects.requireNonNullElse(obstacle, "Data.reconstruct turns it off"));
      }
      data.ignore("choose");
      if (data.has("period") && open(data, "period")) {
        throw data.fault(
            "period", "cycles of events are not searched for. Give --period their length in rows");
      }
      return PathOptions.asGiven(bound)
          .with(new SurroundingOptions(inputs(data), periods(data), 0, 0, false, false));
    }
    PathOptions options =
        new PathOptions(
            true,
            bound,
            data.has("integrator") || data.has("substeps"),
            data.choice("measurement_noise", PathOptions.Switch.AUTO),
            data.choice("coupling", PathOptions.Coupling.AUTO),
            data.choice("baseline", PathOptions.Levels.AUTO),
            data.flag("outliers", true),
            data.flag("signals", false),
            false,
            surroundings(data, dynamics));
    if (options.coupling() != PathOptions.Coupling.AUTO && FourierCoupling.of(dynamics) == null) {
      throw data.fault(
          "coupling", "--coupling is for the model kuramoto, and not for " + dynamics.name());
    } else if (options.filtered() && (!dynamics.periodic() || data.flag("degrees", false))) {
      throw data.fault(
          "signals",
          "--signals gives phases in radians, so it needs a model of oscillators and no --degrees");
    } else if (options.levels().compareTo(PathOptions.Levels.SHARED) > 0
        && (data.has("frequencies") || Family.of(dynamics).rateNames().isEmpty())) {
      throw data.fault(
          "baseline",
          "--baseline lets the nodes' inferred rates vary, and here none are inferred"
              + (data.has("frequencies") ? ". Leave out --frequencies" : ""));
    }
    return options;
  }

  /**
   * Whether a key is to be chosen from the data: it says auto, or it is left out under Data.choose.
   */
  static boolean open(Section data, String key) {
    return data.has(key)
        ? data.list(key).stream()
            .anyMatch(item -> Section.text(item, data.name(key)).equalsIgnoreCase("auto"))
        : data.flag("choose", false);
  }

  private static List<Double> periods(Section data) {
    List<Double> periods = new ArrayList<>();
    for (String word : FileKeys.names(data, "period")) {
      if (!word.equalsIgnoreCase("none")) {
        if (!word.matches("\\d+(\\.\\d+)?") || Double.parseDouble(word) < 2) {
          throw data.fault(
              "period", "--period must be auto, none, or lengths of at least 2 rows, not " + word);
        }
        periods.add(Double.parseDouble(word));
      }
    }
    return periods;
  }

  private static SurroundingOptions surroundings(Section data, Dynamics dynamics) {
    List<Double> periods = open(data, "period") ? null : periods(data);
    Family.Delays delays = Family.of(dynamics).delays();
    boolean learnt = delays.longest() > 0;
    int lags = learnt && open(data, "lags") ? LONGEST_DELAY : delays.longest();
    SurroundingOptions options =
        new SurroundingOptions(
            inputs(data),
            periods,
            open(data, "drivers") ? -1 : data.count("drivers", 0, 0, 10),
            lags == delays.window() ? 0 : lags,
            learnt && open(data, "same_time"),
            data.flag("choose", false));
    if (options.pinned()
        && (data.has("frequencies") || Family.of(dynamics).rateNames().isEmpty())) {
      throw data.fault(
          "frequencies",
          "--inputs, --period and --drivers make the nodes' inferred rates vary, and here none are"
              + " inferred");
    }
    return options;
  }

  private static List<String> inputs(Section data) {
    List<String> names = FileKeys.names(data, "inputs");
    if (!names.isEmpty()
        && (data.has("variables") || data.flag("signals", false) || !data.has("series"))) {
      throw data.fault(
          "inputs", "--inputs needs a table of series, without --variables or --signals");
    }
    return names;
  }

  /** The keys that would put the model to a use that it does not have. */
  private static void refuse(Section data, Family family) {
    new TreeMap<>(USES)
        .forEach(
            (key, use) -> {
              String obstacle = family.obstacle(use);
              if (obstacle != null && data.has(key)) {
                throw data.fault(key, data.name(key) + " does not apply: " + obstacle);
              }
            });
    String obstacle = family.obstacle(Family.Use.UNITS);
    if (obstacle != null && !data.has("series")) {
      throw data.fault(
          "series",
          "no data can be simulated: "
              + obstacle
              + ". Give it a table with infer, or with Data.series");
    }
  }

  /** A list of two numbers, or the two with a comma between them. */
  static @Nullable Band band(Section data, boolean signals) {
    double[] ends =
        data.list("band").stream()
            .flatMap(
                item ->
                    Arrays.stream(Section.text(item, "Data.band").split("\\s*,\\s*", -1))
                        .map(text -> new Setting.Scalar(text, item.origin())))
            .mapToDouble(end -> Section.number(end, "Data.band"))
            .toArray();
    if (data.has("band") && (!signals || ends.length != 2 || ends[0] <= 0 || ends[1] <= ends[0])) {
      throw data.fault(
          "band",
          signals
              ? "--band must be LOW,HIGH in cycles per unit of time, with 0 < LOW < HIGH"
              : "--band needs --signals");
    }
    return ends.length == 0 ? null : new Band(ends[0], ends[1]);
  }

  static Faults faults(Section synthetic, Dynamics dynamics) {
    Faults faults =
        new Faults(
            synthetic.number("noise_spread", 1, factor -> factor >= 1, "1 or more"),
            share(synthetic, "step_jitter"),
            synthetic.nonNegative("levels", 0),
            synthetic.nonNegative("drift", 0),
            synthetic.flag("signals", false),
            share(synthetic, "outliers"),
            synthetic.positive("outlier_size", 1),
            share(synthetic, "missing"));
    if (faults.signals() && !dynamics.periodic()) {
      throw synthetic.fault(
          "signals", "the states of the model " + dynamics.name() + " are not angles");
    }
    return faults;
  }

  static double share(Section block, String key) {
    return block.number(key, 0, value -> value >= 0 && value < 1, "from 0 up to 1");
  }

  /**
   * The solver that simulates, with the coupling sin(d − lag) + harmonic·sin 2d if one is asked
   * for.
   */
  static Solver coupled(Section synthetic, Solver solver) {
    double lag = synthetic.number("phase_lag", 0);
    double harmonic = synthetic.number("harmonic", 0);
    FourierCoupling coupling = FourierCoupling.of(solver.dynamics());
    if (lag == 0 && harmonic == 0) {
      return solver;
    }
    if (coupling == null) {
      throw synthetic.fault(
          lag == 0 ? "harmonic" : "phase_lag",
          "only the model kuramoto has a phase lag or a harmonic");
    }
    return new Solver(
        coupling.shaped(Math.cos(lag), -Math.sin(lag), harmonic, 0),
        solver.scheme(),
        solver.substeps());
  }
}
