package dev.edgewise.jobs.config;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.FeatureGroups;
import dev.edgewise.dynamics.Scaling;
import dev.edgewise.graph.Distribution;
import dev.edgewise.graph.RandomNetwork;
import dev.edgewise.grid.Contingency;
import dev.edgewise.jobs.input.Annotated;
import dev.edgewise.jobs.input.AuthorsData;
import dev.edgewise.jobs.input.DataSource;
import dev.edgewise.jobs.input.Observed;
import dev.edgewise.jobs.input.PowerGrid;
import dev.edgewise.jobs.input.Retail;
import dev.edgewise.jobs.input.RetailFiles;
import dev.edgewise.jobs.input.Signals;
import dev.edgewise.jobs.input.Simulated;
import dev.edgewise.jobs.table.Limits;
import dev.edgewise.jobs.table.TextForm;
import dev.edgewise.path.PathOptions;
import dev.edgewise.series.Dataset;
import dev.edgewise.signal.Band;
import dev.edgewise.solver.RetailSeries;
import dev.edgewise.solver.Solver;
import dev.edgewise.solver.SyntheticSeries;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** Reads the Data and Power_grid blocks into a source of data. */
final class DataReader {
  private static final int MOST_STEPS = 100_000_000;

  private final Section top;
  private final Section data;
  private final Section synthetic;
  private final Solver solver;
  private final PathOptions path;
  private final long seed;
  private final TextForm form;
  private boolean directed;

  DataReader(Section top, Solver solver, PathOptions path, long seed) {
    this.path = path;
    this.top = top;
    this.solver = solver;
    this.seed = seed;
    data = top.section("Data");
    synthetic = data.section("synthetic_data");
    form = FileKeys.form(data);
  }

  static Solver solver(Section block, Solver otherwise) {
    return new Solver(
        otherwise.dynamics(),
        block.choice("integrator", otherwise.scheme()),
        block.count("substeps", otherwise.substeps(), 1, 10_000));
  }

  /**
   * A number under Data. Where it is also in one of the authors' two other places, they must agree.
   */
  static double parameter(Section top, String name, double usual) {
    Section data = top.section("Data");
    Set<Double> found = new HashSet<>();
    for (Section block :
        List.of(
            data,
            data.section("synthetic_data"),
            top.section("Training").section("true_parameters"))) {
      if (block.has(name)) {
        found.add(name.equals("dt") ? block.positive(name, usual) : block.number(name, usual));
        if (found.size() > 1) {
          throw block.fault(
              name, block.name(name) + " differs from the " + name + " given elsewhere");
        }
      }
    }
    return found.isEmpty() ? data.number(name, usual) : found.iterator().next();
  }

  static Distribution distribution(Section block, Distribution usual) {
    Distribution.Family family = block.choice("distribution", usual.family());
    Section values = block.section("parameters");
    boolean same = family == usual.family();
    return switch (family) {
      case UNIFORM -> {
        double lower = values.number("lower", same ? usual.first() : 0);
        double upper = values.number("upper", same ? usual.second() : 1);
        if (upper < lower) {
          throw values.fault("upper", values.name("upper") + " must not be below lower");
        }
        yield Distribution.uniform(lower, upper);
      }
      case NORMAL ->
          new Distribution(family, values.number("mean", 0), values.nonNegative("std", 1));
      case BETA -> new Distribution(family, values.positive("a", 1), values.positive("b", 1));
    };
  }

  /** Known once the source has been read. */
  boolean directed() {
    return directed;
  }

  DataSource read() {
    boolean bipartite = solver.dynamics().drive() == Dynamics.Drive.ORIGINS;
    directed = data.flag("directed", solver.dynamics() instanceof FeatureGroups) || bipartite;
    data.ignore("series", "frequencies", "origins", "directory", "load_from_dir");
    List<String> files =
        data.list("series").stream().map(file -> Section.text(file, "Data.series")).toList();
    String series = files.isEmpty() ? null : files.get(0);
    DataSource base =
        series != null
            ? observed(files, bipartite)
            : top.written("Power_grid") != null ? grid() : bipartite ? retail() : simulated();
    for (String key :
        series != null
            ? List.of("directory", "load_from_dir", "synthetic_data")
            : List.of("frequencies", "origins")) {
      if (data.has(key)) {
        throw data.fault(
            key,
            data.name(key)
                + (series != null ? " cannot be combined with Data.series" : " needs Data.series"));
      }
    }
    Map<Dataset.Role, String> networks = new HashMap<>();
    Map.of(
            "truth",
            Dataset.Role.TRUTH,
            "reference",
            Dataset.Role.REFERENCE,
            "allowed_edges",
            Dataset.Role.ALLOWED)
        .forEach(
            (key, role) ->
                Optional.ofNullable(data.text(key)).ifPresent(name -> networks.put(role, name)));
    int[] slice = slice();
    Band band = RecordingReader.band(data, path.filtered());
    return new Annotated(
        path.filtered()
            ? new Signals(base, Objects.requireNonNullElse(series, "The simulated data"), band)
            : base,
        networks,
        data.text("coordinates"),
        slice[0],
        slice[1],
        directed,
        form);
  }

  /** As in Python: [stop] or [start, stop], where ~ leaves an end open. */
  private int[] slice() {
    List<Setting> ends = data.list("training_data_times");
    if (ends.size() > 2) {
      throw data.fault("training_data_times", "Data.training_data_times must be [start, stop]");
    }
    int[] slice = {0, Integer.MAX_VALUE};
    for (int n = 0; n < ends.size(); n++) {
      if (!(ends.get(n) instanceof Setting.Scalar scalar && scalar.text() == null)) {
        slice[2 - ends.size() + n] = (int) Section.number(ends.get(n), "Data.training_data_times");
      }
    }
    return slice;
  }

  private DataSource observed(List<String> series, boolean bipartite) {
    Dynamics dynamics = solver.dynamics();
    String unused =
        bipartite
            ? "frequencies"
            : dynamics.drive() == Dynamics.Drive.NONE && data.has("frequencies")
                ? "frequencies"
                : "origins";
    if (data.has(unused)) {
      throw data.fault(unused, "the model " + dynamics.name() + " takes no " + unused);
    }
    if (bipartite && !data.has("origins")) {
      throw top.fault(
          "model",
          "the model " + dynamics.name() + " needs the origin sizes too: give --origins FILE");
    }
    boolean degrees = data.flag("degrees", false);
    if (degrees && !dynamics.periodic()) {
      throw data.fault("degrees", "the states of the model " + dynamics.name() + " are not angles");
    }
    return new Observed(
        series,
        data.text(bipartite ? "origins" : "frequencies"),
        dynamics,
        degrees,
        FileKeys.options(data, form, parameter(top, "dt", Double.NaN)),
        top.written("Power_grid") != null,
        path);
  }

  private DataSource simulated() {
    Dynamics dynamics = solver.dynamics();
    if (data.has("directory")) {
      throw data.fault(
          "directory",
          "Data.directory is for a Power_grid or for harris-wilson. For a table of series use"
              + " Data.series");
    }
    Section frequencies = synthetic.section("eigen_frequencies");
    Distribution initial =
        dynamics.periodic()
            ? Distribution.uniform(0, 2 * Math.PI)
            : Distribution.uniform(
                dynamics.signed() && !Scaling.of(dynamics).logarithmic() ? -1 : 0, 1);
    SyntheticSeries series =
        new SyntheticSeries(
            synthetic.count("training_set_size", 40, 1, MOST_STEPS),
            synthetic.count("num_steps", 5, 1 + solver.history(), MOST_STEPS),
            parameter(top, "dt", 0.01),
            synthetic.nonNegative("sigma", 0),
            synthetic.nonNegative("measurement_noise", 0),
            distribution(synthetic.section("init_phases"), initial),
            distribution(frequencies, Distribution.uniform(1, 3)),
            frequencies.nonNegative("time_series_std", 0),
            frequencies.flag("shared", false),
            RecordingReader.faults(synthetic, dynamics));
    RandomNetwork network = network();
    requireRoom((series.steps() + 1.0) * series.count() * network.nodes(), synthetic);
    Simulated simulated =
        new Simulated(
            network, series, RecordingReader.coupled(synthetic, solver(synthetic, solver)), seed);
    Setting stored = data.raw("load_from_dir");
    if (stored instanceof Setting.Scalar) {
      String file = Section.text(stored, "Data.load_from_dir");
      return new AuthorsData(file, file, file, simulated);
    }
    Section parts = data.section("load_from_dir");
    AuthorsData partial =
        new AuthorsData(
            parts.text("training_data"),
            parts.text("eigen_frequencies"),
            parts.text("network"),
            simulated);
    return parts.keys().stream().anyMatch(parts::has) ? partial : simulated;
  }

  private static void requireRoom(double values, Section block) {
    if (values > (double) Limits.VALUES) {
      throw block.fault(
          "num_steps",
          "the simulated data would be over the limit of " + Limits.VALUES + " values");
    }
  }

  private RandomNetwork network() {
    Section block = synthetic.section("network");
    Section properties = block.section("graph_props");
    int nodes = synthetic.count("N", 16, 2, Limits.NODES);
    boolean drawnDirected = properties.flag("is_directed", directed);
    directed = data.has("directed") ? directed : drawnDirected;
    data.assumed("directed", directed);
    Distribution weights = distribution(block.section("weights"), Distribution.uniform(0, 1));
    return new RandomNetwork(
        block.choice("type", RandomNetwork.Family.RANDOM),
        nodes,
        block.number(
            "mean_degree",
            Math.min(5, nodes - 1),
            degree -> degree > 0 && degree <= nodes - 1,
            "positive and below N"),
        drawnDirected,
        properties.flag("is_weighted", true) ? weights : Distribution.uniform(1, 1),
        properties
            .section("WattsStrogatz")
            .number("p_rewire", 0.2, p -> p >= 0 && p <= 1, "from 0 to 1"));
  }

  private DataSource grid() {
    Section block = top.section("Power_grid");
    List<List<String>> cuts = new ArrayList<>();
    for (Setting cut : block.list("edges_to_cut")) {
      if (!(cut instanceof Setting.Sequence ends) || ends.items().size() != 2) {
        throw cut.fault(
            "Power_grid.edges_to_cut must be a list of pairs of buses, such as [[12, 15]]");
      }
      cuts.add(ends.items().stream().map(end -> Section.text(end, "a bus")).toList());
    }
    double dt = parameter(top, "dt", 0.01);
    Contingency contingency =
        new Contingency(
            block.count("random_cuts", block.has("edges_to_cut") ? 0 : 2, 0, 100),
            block.number(
                "delay",
                1,
                delay -> delay >= 0 && delay / dt <= 100_000,
                "from 0 to 100,000 time steps"),
            block.count("num_steps", 400, 2, 100_000),
            dt,
            block.positive("largest_angle", 0.5),
            block.nonNegative("power_scale", 0),
            block.nonNegative("measurement_noise", 0),
            block.nonNegative("weight_error", 0));
    return new PowerGrid(data.text("directory"), cuts, contingency, solver(block, solver), seed);
  }

  private DataSource retail() {
    int steps = synthetic.count("num_steps", 10_000, 1, MOST_STEPS);
    int windows =
        data.has("training_data_size")
            ? data.count("training_data_size", 1, 1, steps)
            : synthetic.count("training_set_size", Math.min(steps, 2500), 1, steps);
    RetailSeries series =
        new RetailSeries(
            steps,
            windows,
            parameter(top, "dt", 0.001),
            synthetic.nonNegative("sigma", 0),
            synthetic.nonNegative("origin_size_std", 0.1));
    int origins = synthetic.count("N_origin", 625, 1, Limits.PLACES);
    int destinations = synthetic.count("N_destination", 49, 2, Limits.PLACES);
    requireRoom((double) steps * (origins + destinations), synthetic);
    boolean folder = data.raw("load_from_dir") instanceof Setting.Scalar;
    String directory = data.text(folder ? "load_from_dir" : "directory");
    Section named = folder ? data.section("files") : data.section("load_from_dir");
    RetailFiles files =
        new RetailFiles(
            directory,
            named.text("origin_zones"),
            named.text("destination_zones"),
            named.text("network"));
    return new Retail(
        directory == null && named.keys().isEmpty() ? null : files,
        origins,
        destinations,
        series,
        solver(synthetic, solver),
        seed);
  }
}
