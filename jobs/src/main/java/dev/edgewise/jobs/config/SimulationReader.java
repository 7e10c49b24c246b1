package dev.edgewise.jobs.config;

import dev.edgewise.data.Distribution;
import dev.edgewise.data.RandomNetwork;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.source.AuthorsData;
import dev.edgewise.jobs.read.source.DataSource;
import dev.edgewise.jobs.read.source.Retail;
import dev.edgewise.jobs.read.source.RetailFiles;
import dev.edgewise.jobs.read.source.Simulated;
import dev.edgewise.jobs.read.source.SimulatedEvents;
import dev.edgewise.jobs.read.source.SimulatedHawkes;
import dev.edgewise.model.Events;
import dev.edgewise.model.Family;
import dev.edgewise.model.Scaling;
import dev.edgewise.simulate.EventSeries;
import dev.edgewise.simulate.RetailSeries;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.SyntheticSeries;
import dev.edgewise.targets.hawkes.HawkesSeries;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Reads Data.synthetic_data into a source of simulated data. */
final class SimulationReader {
  private static final int MOST_STEPS = 100_000_000;

  private final Section top;
  private final Section data;
  private final Section synthetic;
  private final Solver solver;
  private final long seed;
  private boolean directed;

  SimulationReader(Section top, Solver solver, boolean directed, long seed) {
    this.top = top;
    this.solver = solver;
    this.directed = directed;
    this.seed = seed;
    data = top.section("Data");
    synthetic = data.section("synthetic_data");
  }

  /** Known once the source has been read. */
  boolean directed() {
    return directed;
  }

  DataSource read() {
    return solver.dynamics().drive() == Dynamics.Drive.ORIGINS
        ? retail()
        : Family.match(
            solver.dynamics(),
            terms -> simulated(),
            groups -> simulated(),
            this::events,
            hawkes -> exactTimes(),
            formula -> simulated(),
            other -> simulated());
  }

  private DataSource events(Events model) {
    Map<String, Double> settings = new TreeMap<>();
    new TreeMap<>(model.simulation())
        .forEach((key, usual) -> settings.put(key, synthetic.nonNegative(key, usual)));
    EventSeries series =
        new EventSeries(
            synthetic.count("training_set_size", 1, 1, MOST_STEPS),
            synthetic.count("num_steps", 1500, 1, MOST_STEPS),
            DataReader.parameter(top, "dt", 1),
            settings);
    RandomNetwork network = network(model.usualWeights(), 4);
    requireRoom((series.steps() + 1.0) * series.count() * network.nodes(), synthetic);
    return new SimulatedEvents(network, series, model, seed);
  }

  private DataSource exactTimes() {
    HawkesSeries series =
        new HawkesSeries(
            synthetic.count("training_set_size", 1, 1, MOST_STEPS),
            synthetic.count("num_steps", 1500, 1, MOST_STEPS) * DataReader.parameter(top, "dt", 1),
            synthetic.positive("background", 0.3),
            synthetic.nonNegative("delay", 0),
            synthetic.positive("time_scale", 0.1),
            RecordingReader.share(synthetic, "inhibitory"));
    return new SimulatedHawkes(network(Distribution.uniform(0.08, 0.18), 4), series, seed);
  }

  private DataSource simulated() {
    Dynamics dynamics = solver.dynamics();
    String obstacle = Family.of(dynamics).obstacle(Family.Use.SIMULATION);
    if (obstacle != null) {
      throw data.fault("series", "no data can be simulated: " + obstacle);
    }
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
                dynamics.signed()
                        && Family.of(dynamics).lowest() < 0
                        && !Scaling.of(dynamics).logarithmic()
                    ? -1
                    : 0,
                1);
    SyntheticSeries series =
        new SyntheticSeries(
            synthetic.count("training_set_size", 40, 1, MOST_STEPS),
            synthetic.count("num_steps", 5, 1 + solver.history(), MOST_STEPS),
            DataReader.parameter(top, "dt", Family.of(dynamics).usualStep()),
            synthetic.nonNegative("sigma", 0),
            synthetic.nonNegative("measurement_noise", 0),
            DataReader.distribution(synthetic.section("init_phases"), initial),
            DataReader.distribution(frequencies, Distribution.uniform(1, 3)),
            frequencies.nonNegative("time_series_std", 0),
            frequencies.flag("shared", false),
            RecordingReader.faults(synthetic, dynamics));
    RandomNetwork network =
        network(
            Distribution.uniform(
                0,
                Optional.ofNullable(Family.of(dynamics).typed())
                    .map(typed -> Math.min(1, typed.weights().highest()))
                    .orElse(1.0)),
            5);
    requireRoom((series.steps() + 1.0) * series.count() * network.nodes(), synthetic);
    Simulated simulated =
        new Simulated(
            network,
            series,
            RecordingReader.coupled(synthetic, DataReader.solver(synthetic, solver)),
            seed);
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

  private RandomNetwork network(Distribution usual, int degree) {
    Section block = synthetic.section("network");
    Section properties = block.section("graph_props");
    int nodes = synthetic.count("N", 16, 2, Limits.NODES);
    boolean drawnDirected = properties.flag("is_directed", directed);
    directed = data.has("directed") ? directed : drawnDirected;
    data.assumed("directed", directed);
    Distribution weights = DataReader.distribution(block.section("weights"), usual);
    return new RandomNetwork(
        block.choice("type", RandomNetwork.Family.RANDOM),
        nodes,
        block.number(
            "mean_degree",
            Math.min(degree, nodes - 1),
            mean -> mean > 0 && mean <= nodes - 1,
            "positive and below N"),
        drawnDirected,
        properties.flag("is_weighted", true) ? weights : Distribution.uniform(1, 1),
        properties
            .section("WattsStrogatz")
            .number("p_rewire", 0.2, p -> p >= 0 && p <= 1, "from 0 to 1"));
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
            DataReader.parameter(top, "dt", 0.001),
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
        DataReader.solver(synthetic, solver),
        seed);
  }
}
