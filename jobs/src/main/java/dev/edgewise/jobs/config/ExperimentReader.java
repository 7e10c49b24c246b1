package dev.edgewise.jobs.config;

import dev.edgewise.InputException;
import dev.edgewise.assess.posterior.PosteriorSettings;
import dev.edgewise.assess.posterior.Weighting;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.grid.Grid;
import dev.edgewise.grid.OutageMethod;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.baseline.BoundedLeastSquares;
import dev.edgewise.infer.baseline.Mala;
import dev.edgewise.infer.baseline.Ols;
import dev.edgewise.infer.ensemble.EnsembleMethod;
import dev.edgewise.infer.gibbs.CalibratedMethod;
import dev.edgewise.infer.neural.NeuralMethod;
import dev.edgewise.infer.prior.Hyperprior;
import dev.edgewise.jobs.read.source.DataSource;
import dev.edgewise.model.BuiltInModels;
import dev.edgewise.model.Family;
import dev.edgewise.prepare.path.PathOptions;
import dev.edgewise.simulate.Solver;
import dev.edgewise.targets.terms.Design;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/** Reads the top level of a config: the model, the methods and the posterior. */
final class ExperimentReader {
  private static final int USUAL_CHAINS = 4;
  private static final int KEYED_CHAINS = 2;
  private static final int LONGEST_CHAIN = 100_000_000;

  private enum Name {
    NEURAL,
    OLS,
    MALA,
    CALIBRATED,
    BOUNDED_LS,
    ENSEMBLE,
    OUTAGES
  }

  private enum Target {
    ESTIMATED,
    PAPER
  }

  private enum Marginal {
    WEIGHTED,
    JOINT
  }

  private ExperimentReader() {}

  static Experiment read(Section top, Models models) {
    top.ignore("perform_sweep");
    top.ignore(Sweeps.ORDER);
    top.section("paths").text("model_note");
    Section data = top.section("Data");
    Section training = top.section("Training");
    long seed = top.whole("seed", 0, Long.MIN_VALUE, Long.MAX_VALUE);
    boolean grid = top.written("Power_grid") != null;
    Dynamics model = models.of(top);
    top.assumed("model", model.name());
    Dynamics usual =
        grid
            ? Grid.swingModel(model)
            : top.flag("second_order", false) ? BuiltInModels.secondOrder(model) : model;
    if (usual == null) {
      throw top.fault("Power_grid", "Power_grid needs model: kuramoto");
    }
    Dynamics dynamics = dynamics(top, usual);
    Solver solver = DataReader.solver(data, Solver.euler(dynamics));
    PathOptions path =
        RecordingReader.path(
            data,
            dynamics,
            !grid
                && top.list("methods").stream()
                    .noneMatch(
                        item ->
                            Section.text(item, "methods")
                                .toLowerCase(Locale.ROOT)
                                .contains("outages")));
    DataReader sources =
        new DataReader(
            top,
            solver,
            path,
            data.has("seed") ? data.whole("seed", 0, Long.MIN_VALUE, Long.MAX_VALUE) : seed);
    DataSource source = sources.read();
    String device =
        Objects.requireNonNullElse(training.text("device"), "cpu").toLowerCase(Locale.ROOT);
    training.assumed("device", device);
    if (!device.matches("cpu|auto|cuda(:\\d{1,2})?")) {
      throw training.fault(
          "device",
          "Training.device \""
              + device
              + "\" is not supported. Choose from: cpu, cuda, cuda:N, auto");
    }
    List<Method> methods =
        methods(
            top,
            new Dimensions(
                solver,
                2,
                2,
                1,
                sources.directed(),
                path.reconstruct(),
                StudyReader.layered(top, Family.of(dynamics)) ? 2 : 1),
            grid,
            device);
    if ((data.has("pairs") || data.flag("near", false))
        && methods.stream().noneMatch(method -> method.kind().sparse())) {
      throw top.fault(
          "methods", "--pairs and --near are priors, and need the method calibrated or ensemble");
    }
    int usualChains =
        methods.size() == 1 && methods.get(0).usualChains() > 0
            ? methods.get(0).usualChains()
            : data.has("by") ? KEYED_CHAINS : USUAL_CHAINS;
    Experiment experiment =
        new Experiment(
            seed,
            top.count("chains", usualChains, 1, 1_000_000),
            top.has("chains"),
            solver,
            sources.directed(),
            data.positive("max_weight", Family.of(dynamics).defaults().largestWeight()),
            path,
            source,
            methods,
            device,
            posterior(top.section("Posterior"), dynamics),
            top.flag("calculate_data_rank", false),
            top.section("Posterior").flag("confidence", true),
            training.positive("checkpoint_seconds", 300),
            sources.keyed());
    top.finish();
    return experiment;
  }

  /** The authors' Harris-Wilson files keep the parameters in two other blocks, which count too. */
  private static Dynamics dynamics(Section top, Dynamics model) {
    Section data = top.section("Data");
    Map<String, Double> values = new HashMap<>();
    new TreeMap<>(model.parameters())
        .forEach(
            (name, usual) ->
                values.put(
                    name,
                    name.equals("lags") && data.has(name) && RecordingReader.open(data, name)
                        ? usual
                        : DataReader.parameter(top, name, usual)));
    Family family = Family.of(model);
    boolean known = family.obstacle(Family.Use.LEARNT_EFFECTS) != null;
    for (String key : List.of("lags", "same_time")) {
      if (known && !values.containsKey(key) && data.has(key)) {
        throw data.fault(key, "--" + key.replace('_', '-') + " is for --model auto");
      }
    }
    try {
      return family
          .withSameTime(
              !known && !RecordingReader.open(data, "same_time") && data.flag("same_time", false))
          .with(values);
    } catch (IllegalArgumentException e) {
      throw data.fault(
          values.keySet().stream().sorted().filter(data::has).findFirst().orElse(""),
          String.valueOf(e.getMessage()));
    }
  }

  private static List<Method> methods(
      Section top, Dimensions smallest, boolean grid, String device) {
    Section mcmc = top.section("MCMC");
    Section outages = top.section("Outages");

    List<Name> names = names(top, smallest, grid);
    if (top.flag("perform_regression", false) && !names.contains(Name.OLS)) {
      names.add(0, Name.OLS);
    }
    if (mcmc.flag("perform_sampling", false) && !names.contains(Name.MALA)) {
      names.add(0, Name.MALA);
    }
    NeuralMethod neural =
        new NeuralReader(
                top, smallest.solver(), names.contains(Name.OUTAGES), smallest.linearised())
            .read();
    if (neural.engine() == NeuralMethod.EngineChoice.FUSED && device.startsWith("cuda")) {
      throw top.section("Training")
          .fault("engine", "the fused engine runs on the CPU only. Use Training.engine: auto");
    }
    Method mala =
        new Mala(
            draws(mcmc, mcmc.has("write_every") ? "write_every" : "thin"),
            mcmc.nonNegative("sigma", 0),
            mcmc.choice("target", Target.ESTIMATED) == Target.PAPER);
    Method calibrated =
        new CalibratedMethod(
            draws(top.section("Calibrated"), "thin"),
            Hyperprior.vague(),
            top.section("Calibrated").flag("brief", top.section("Data").has("by")));
    Method verdict =
        new OutageMethod(
            outages.number(
                "weight_tolerance",
                0.05,
                value -> value >= 0.001 && value <= 0.3,
                "from 0.001 to 0.3"));
    List<Method> methods =
        names.stream()
            .map(
                name ->
                    switch (name) {
                      case NEURAL -> neural;
                      case ENSEMBLE -> new EnsembleMethod(neural);
                      case OLS -> new Ols();
                      case MALA -> mala;
                      case CALIBRATED -> calibrated;
                      case BOUNDED_LS -> new BoundedLeastSquares();
                      case OUTAGES -> verdict;
                    })
            .toList();
    if (smallest.layers() > 1 && !methods.equals(List.of(calibrated))) {
      throw top.fault("methods", "--subject and --compare are for the method calibrated alone");
    }
    for (Method method : methods) {
      try {
        method.cost(smallest);
      } catch (InputException e) {
        throw top.fault("methods", String.valueOf(e.getMessage()));
      }
    }
    return methods;
  }

  private static Name name(String word) {
    return Name.valueOf(word.toUpperCase(Locale.ROOT));
  }

  /** "auto" is the family's choice, but for a study or held nodes, which need its sampler. */
  private static List<Name> names(Section top, Dimensions smallest, boolean grid) {
    Family family = smallest.family();
    boolean sampled = smallest.layers() > 1 || top.section("Data").has("interventions");
    List<Name> names = new ArrayList<>();
    for (Setting item : top.list("methods")) {
      for (String word : Section.text(item, "methods").split("\\s*,\\s*", -1)) {
        if (word.equalsIgnoreCase("auto")) {
          List<String> chosen = sampled ? List.of(family.sampler()) : family.automaticMethods();
          // The second needs a regression, which the user's solver may rule out.
          chosen.stream()
              .limit(Design.obstacle(smallest) == null ? 2 : 1)
              .forEach(each -> names.add(name(each)));
        } else {
          names.add(
              Section.choice(
                  new Setting.Scalar(word, item.origin()),
                  "the method",
                  List.of(Name.values()),
                  name -> name.name().toLowerCase(Locale.ROOT)));
        }
      }
    }
    if (Set.copyOf(names).size() < names.size() || (names.isEmpty() && top.has("methods"))) {
      throw top.fault("methods", "methods must list at least one method, and each only once");
    }
    if (names.isEmpty() && !grid) {
      names.add(name(sampled ? family.sampler() : family.usualMethod()));
    }
    if (grid && !names.contains(Name.OUTAGES)) {
      names.add(Name.OUTAGES);
    }
    top.assumed(
        "methods", names.stream().map(name -> name.name().toLowerCase(Locale.ROOT)).toList());
    return names;
  }

  private static DrawSchedule draws(Section block, String thinKey) {
    return new DrawSchedule(
        block.count("warmup", -1, 0, LONGEST_CHAIN),
        block.count("n_samples", -1, 1, LONGEST_CHAIN),
        block.count(thinKey, -1, 1, LONGEST_CHAIN));
  }

  /** A loss in standard units is in the hundreds, and exp(−J) would leave one sample. */
  private static PosteriorSettings posterior(Section block, Dynamics dynamics) {
    PosteriorSettings usual = PosteriorSettings.standard();
    return new PosteriorSettings(
        block.choice(
            "weighting",
            Family.of(dynamics).defaults().descent().settles()
                ? Weighting.MEDIAN
                : usual.weighting()),
        block.choice("marginal", Marginal.WEIGHTED) == Marginal.JOINT,
        block.count("bins", usual.bins(), 2, 10_000),
        block.nonNegative("smoothing", usual.smoothing()));
  }
}
