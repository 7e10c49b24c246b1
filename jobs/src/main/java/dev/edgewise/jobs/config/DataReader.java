package dev.edgewise.jobs.config;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Distribution;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.grid.Contingency;
import dev.edgewise.grid.Field;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.layout.ReadOptions;
import dev.edgewise.jobs.read.source.Annotated;
import dev.edgewise.jobs.read.source.DataSource;
import dev.edgewise.jobs.read.source.Grouped;
import dev.edgewise.jobs.read.source.KeyedTable;
import dev.edgewise.jobs.read.source.Observed;
import dev.edgewise.jobs.read.source.ObservedEvents;
import dev.edgewise.jobs.read.source.PowerGrid;
import dev.edgewise.jobs.read.source.Signals;
import dev.edgewise.jobs.read.source.Stretches;
import dev.edgewise.model.Family;
import dev.edgewise.prepare.path.PathOptions;
import dev.edgewise.prepare.signal.Band;
import dev.edgewise.simulate.Solver;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the Data and Power_grid blocks into a source of data. */
final class DataReader {

  private final Section top;
  private final Section data;

  private final Solver solver;
  private final PathOptions path;
  private final long seed;
  private final TextForm form;
  private boolean directed;
  private @Nullable KeyedTable keyed;

  DataReader(Section top, Solver solver, PathOptions path, long seed) {
    this.path = path;
    this.top = top;
    this.solver = solver;
    this.seed = seed;
    data = top.section("Data");
    data.section("synthetic_data");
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

  /** Likewise. */
  @Nullable KeyedTable keyed() {
    return keyed;
  }

  DataSource read() {
    Family family = Family.of(solver.dynamics());
    boolean bipartite = solver.dynamics().drive() == Dynamics.Drive.ORIGINS;
    directed = data.flag("directed", family.defaults().directed()) || bipartite;
    String oneWay = family.obstacle(Family.Use.UNDIRECTED);
    if (oneWay != null && !directed) {
      throw data.fault("directed", oneWay);
    }
    data.ignore("series", "frequencies", "origins", "directory", "load_from_dir");
    List<String> files =
        data.list("series").stream().map(file -> Section.text(file, "Data.series")).toList();
    String series = files.isEmpty() ? null : files.get(0);
    SimulationReader simulation = new SimulationReader(top, solver, directed, seed);
    DataSource base =
        series != null
            ? observed(files, bipartite)
            : top.written("Power_grid") != null ? grid() : simulation.read();
    directed = simulation.directed();
    for (String key :
        series != null
            ? List.of("directory", "load_from_dir", "synthetic_data")
            : List.of("frequencies", "origins", "by")) {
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
    String variables = data.text("variables");
    if (variables != null && family.obstacle(Family.Use.VARIABLES) != null) {
      throw data.fault(
          "variables",
          "--variables is for --model auto, and for equations with several recorded states");
    }
    boolean near = data.flag("near", false);
    if (near && !data.has("coordinates")) {
      throw data.fault("near", "--near needs --coordinates");
    } else if ((near || data.has("pairs")) && (bipartite || variables != null)) {
      throw data.fault(
          near ? "near" : "pairs",
          "--pairs and --near are for one set of nodes with one column each");
    }
    base = variables == null ? base : new Grouped(base, variables, form);
    return new Annotated(
        path.filtered()
            ? new Signals(base, Objects.requireNonNullElse(series, "The simulated data"), band)
            : base,
        networks,
        data.text("coordinates"),
        data.text("pairs"),
        near,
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
    ReadOptions options = FileKeys.options(data, form, parameter(top, "dt", Double.NaN), dynamics);
    boolean grid = top.written("Power_grid") != null;
    if (data.has("by")) {
      List<String> by = FileKeys.names(data, "by");
      if (grid
          || options.selection().transpose()
          || by.isEmpty()
          || Set.copyOf(by).size() < by.size()
          || Stream.of(
                  options.columns().placing(),
                  options.columns().ignored().stream(),
                  options.columns().inputs().stream())
              .flatMap(names -> names)
              .anyMatch(by::contains)) {
        throw data.fault(
            "by",
            "--by needs columns that have no other role, and does not go with --transpose,"
                + " --samples or outages");
      }
      keyed =
          new KeyedTable(
              series,
              by,
              options,
              Stream.of(
                      "frequencies",
                      "origins",
                      "truth",
                      "reference",
                      "allowed_edges",
                      "coordinates",
                      "variables",
                      "interventions",
                      "pairs")
                  .map(data::text)
                  .filter(Objects::nonNull)
                  .toList());
    }
    Stretches stretches = StretchReader.read(top, Family.of(dynamics), path, grid);
    if (options.listed()) {
      return new ObservedEvents(series, options);
    }
    return new Observed(
        series,
        data.text(bipartite ? "origins" : "frequencies"),
        dynamics,
        degrees,
        options,
        grid,
        path,
        stretches);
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
            block.nonNegative("weight_error", 0),
            field(block, dt * block.count("num_steps", 400, 2, 100_000)));
    return new PowerGrid(data.text("directory"), cuts, contingency, solver(block, solver), seed);
  }

  private static Field field(Section block, double seconds) {
    return new Field(
        block.number(
            "observed_share", 1, share -> share > 0 && share <= 1, "above 0, and at most 1"),
        block.number(
            "failure_time",
            0,
            time -> time >= 0 && time < seconds,
            "from 0 up to the end of the recording"),
        block.nonNegative("sensor_offset", 0),
        block.nonNegative("frequency_drift", 0),
        RecordingReader.share(block, "dropped_samples"),
        block.nonNegative("load_noise", 0),
        RecordingReader.share(block, "damping_error"),
        block.count("lost_loads", 0, 0, 100));
  }
}
