package dev.edgewise.jobs.config;

import dev.edgewise.data.Distribution;
import dev.edgewise.infer.neural.Activation;
import dev.edgewise.infer.neural.Architecture;
import dev.edgewise.infer.neural.LossFunction;
import dev.edgewise.infer.neural.NeuralMethod;
import dev.edgewise.infer.neural.Objective;
import dev.edgewise.infer.neural.Optimiser;
import dev.edgewise.infer.neural.Schedule;
import dev.edgewise.infer.neural.Signature;
import dev.edgewise.model.BuiltInModels;
import dev.edgewise.model.Family;
import dev.edgewise.model.likelihood.Scatter;
import dev.edgewise.simulate.Solver;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads the NeuralNet and Training blocks. The defaults are the paper's for each application. */
final class NeuralReader {
  private static final long MOST_STEPS = 1_000_000_000_000L;

  private enum Reduction {
    MEAN,
    SUM
  }

  private final Section top;
  private final Section net;
  private final Section training;
  private final boolean retail;
  private final boolean grid;
  private final boolean annealed;
  private final Family family;
  private final Family.Descent descent;
  private final double usualRate;

  NeuralReader(Section top, Solver solver, boolean grid, boolean recording) {
    family = Family.of(solver.dynamics());
    descent = family.defaults().descent();
    annealed = recording || descent.settles();
    this.top = top;
    this.grid = grid;
    net = top.section("NeuralNet");
    training = top.section("Training");
    retail = BuiltInModels.retail(solver.dynamics());
    // Over a long interval one wrong weight disturbs the gradients of many, and at the paper's rate
    // weak edges are shaken past the end of the hard sigmoid's slope for good.
    usualRate = solver.singleEulerStep() ? 0.002 : 0.0005;
  }

  NeuralMethod read() {
    Objective objective =
        new Objective(
            loss(),
            training.positive("data_weight", grid ? 1e7 : 1),
            training.section("true_parameters").nonNegative("sigma", 0),
            optimiser());
    long every =
        top.raw("write_predictions_every") instanceof Setting.Scalar scalar
                && "-1".equals(scalar.text())
            ? -1
            : top.whole("write_predictions_every", 0, 1, MOST_STEPS);
    Schedule schedule =
        new Schedule(
            top.count("num_epochs", 0, 1, 100_000_000),
            training.count("batch_size", retail || grid ? 2 : descent.batchSize(), 1, 1_000_000),
            Math.max(
                top.has("write_start") && top.whole("write_start", -1, 0, MOST_STEPS) == 0 ? 1 : 0,
                top.whole("write_start", -1, 0, MOST_STEPS)),
            every,
            top.whole("write_every", 0, 1, MOST_STEPS),
            training.flag("shuffle", grid || descent.cautious()),
            training.flag("early_stopping", false),
            training.nonNegative("nu", grid ? 10 : 0),
            training.whole("cut_off_time", grid ? 3000 : 0, 1, MOST_STEPS),
            training.flag("anneal", annealed),
            training.count("rollout", descent.rollout(), 1, 1_000_000));
    return new NeuralMethod(
        architecture(),
        objective,
        schedule,
        training.choice("engine", NeuralMethod.EngineChoice.AUTO));
  }

  private Architecture architecture() {
    int hidden = net.count("num_layers", retail ? 2 : 5, 0, 1000);
    Setting[] widths = perLayer("nodes_per_layer", hidden, "20");
    Setting[] biases = perLayer("biases", hidden + 1, null);
    Setting[] activations = perLayer("activation_funcs", hidden + 1, "tanh");
    // As in the authors' tooling, a new default leaves the last layer's activation as it is.
    if (!specific("activation_funcs", hidden + 1).containsKey(hidden)) {
      String last = retail ? "Sigmoid" : "Hardsigmoid";
      activations[hidden] = new Setting.Scalar(last, "");
      net.assumed("output_activation", last);
    }
    List<Architecture.Layer> layers = new ArrayList<>();
    for (int l = 0; l <= hidden; l++) {
      boolean biased =
          !(biases[l] instanceof Setting.Scalar scalar
              && (scalar.text() == null || scalar.text().matches("(?i)none|false")));
      int width =
          l == hidden
              ? 0
              : new Section(
                      new Setting.Mapping(Map.of("nodes_per_layer", widths[l]), Map.of(), ""),
                      "NeuralNet")
                  .count("nodes_per_layer", 20, 1, 100_000);
      layers.add(
          new Architecture.Layer(
              width, activation(activations[l]), biased, biased ? biasLaw(biases[l]) : null));
    }
    return new Architecture(
        List.copyOf(layers),
        net.choice(
            "start",
            grid
                ? Architecture.Start.COMPLETE
                : descent.cautious() ? Architecture.Start.EMPTY : Architecture.Start.RANDOM),
        net.has("prior")
            ? DataReader.distribution(net.section("prior"), Distribution.uniform(0, 1))
            : null);
  }

  /** The setting of each layer, from a block of default and layer_specific, or from one value. */
  private Setting[] perLayer(String key, int layers, @Nullable String usual) {
    Setting given = net.raw(key);
    Setting standard =
        given instanceof Setting.Mapping ? net.section(key).written("default") : given;
    if (standard == null && usual != null) {
      net.section(key).assumed("default", usual.matches("\\d+") ? Integer.valueOf(usual) : usual);
    }
    Setting[] settings = new Setting[layers];
    Arrays.fill(settings, standard == null ? new Setting.Scalar(usual, "") : standard);
    specific(key, layers).forEach((layer, value) -> settings[layer] = value);
    return settings;
  }

  private Map<Integer, Setting> specific(String key, int layers) {
    Map<Integer, Setting> found = new HashMap<>();
    if (net.raw(key) instanceof Setting.Mapping) {
      Section block = net.section(key).section("layer_specific");
      for (String index : block.keys()) {
        int layer = index.matches("-?\\d{1,4}") ? Integer.parseInt(index) : layers;
        if (layer < -layers || layer >= layers) {
          throw block.fault(
              index,
              block.name(index)
                  + " is not a layer: they are 0 to "
                  + (layers - 1)
                  + ", or -1 to "
                  + -layers
                  + " from the end");
        }
        found.put(Math.floorMod(layer, layers), Objects.requireNonNull(block.written(index)));
      }
    }
    return found;
  }

  private static @Nullable Distribution biasLaw(Setting setting) {
    if (setting instanceof Setting.Sequence ends && ends.items().size() == 2) {
      return Distribution.uniform(
          Section.number(ends.items().get(0), "a bias"),
          Section.number(ends.items().get(1), "a bias"));
    }
    if (!(setting instanceof Setting.Scalar)
        || !Section.text(setting, "a bias").matches("(?i)default|true")) {
      throw setting.fault("a bias must be ~, default, or an interval such as [-1, 1]");
    }
    return null;
  }

  private static Activation activation(Setting setting) {
    if (setting instanceof Setting.Scalar scalar
        && (scalar.text() == null || scalar.text().matches("(?i)none|linear"))) {
      return Activation.of(Activation.Kind.IDENTITY);
    }
    Call call = new Call(setting, "the activation");
    Activation.Kind kind =
        call.kind(
            Activation.Kind.values(), Map.of("sine", "sin", "cosine", "cos", "swish", "silu"));
    Activation activation = Activation.of(kind, call.arguments(kind));
    call.finish();
    if ((kind == Activation.Kind.HARDTANH && activation.q() <= activation.p())
        || !Double.isFinite(activation.value(-1))) {
      throw setting.fault("the arguments of " + kind.title() + " are out of range");
    }
    return activation;
  }

  /**
   * Without the key, the paper's summed squares. With it, PyTorch's default reduction, the mean.
   */
  private LossFunction loss() {
    Setting setting = training.raw("loss_function");
    if (setting != null && family.likelihood() instanceof Scatter) {
      throw training.fault(
          "loss_function",
          "a model of events is trained on its own likelihood. Leave out Training.loss_function");
    }
    if (setting == null) {
      training.assumed(
          "loss_function", Map.of("name", "MSELoss", "kwargs", Map.of("reduction", "sum")));
      return LossFunction.squares();
    }
    Call call = new Call(setting, "the loss function");
    LossFunction.Kind kind =
        call.kind(
            LossFunction.Kind.values(),
            Map.of(
                "mse",
                "MSELoss",
                "l1",
                "L1Loss",
                "smoothl1",
                "SmoothL1Loss",
                "huber",
                "HuberLoss"));
    boolean mean = call.keywords().choice("reduction", Reduction.MEAN) == Reduction.MEAN;
    double knee = call.arguments(kind).values().stream().findFirst().orElse(0.0);
    call.finish();
    if (knee < 0 || (knee == 0 && kind == LossFunction.Kind.HUBER)) {
      throw setting.fault("the argument of " + kind.title() + " is out of range");
    }
    return new LossFunction(kind, knee, mean);
  }

  private Optimiser optimiser() {
    Setting name = net.raw("optimizer");
    Optimiser.Kind kind =
        name == null
            ? Optimiser.Kind.ADAM
            : Section.choice(
                name, "NeuralNet.optimizer", List.of(Optimiser.Kind.values()), Signature::title);
    net.assumed("optimizer", kind.title());
    Section keywords = net.section("optimizer_kwargs");
    Map<String, Double> settings = kind.defaults();
    List<Setting> betas = settings.containsKey("beta1") ? keywords.list("betas") : List.of();
    for (int n = 0; n < betas.size(); n++) {
      double beta = Section.number(betas.get(n), "betas");
      if (betas.size() != 2 || beta < 0 || beta >= 1) {
        throw betas.get(n).fault("betas must be two numbers from 0 up to 1");
      }
      settings.put("beta" + (n + 1), beta);
    }
    settings.replaceAll(
        (key, usual) ->
            key.startsWith("beta")
                ? usual
                : key.matches("nesterov|amsgrad|centered|decoupled_weight_decay")
                    ? (keywords.flag(key, false) ? 1.0 : 0.0)
                    : keywords.nonNegative(key, usual));
    Optimiser optimiser = new Optimiser(kind, net.positive("learning_rate", usualRate), settings);
    if (optimiser.on("nesterov") && (!optimiser.on("momentum") || optimiser.on("dampening"))) {
      throw keywords.fault("nesterov", "nesterov needs a momentum and no dampening");
    }
    return optimiser;
  }
}
