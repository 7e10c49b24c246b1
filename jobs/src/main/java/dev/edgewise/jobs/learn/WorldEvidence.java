package dev.edgewise.jobs.learn;

import dev.edgewise.RandomStream;
import dev.edgewise.assess.confidence.EvidenceKind;
import dev.edgewise.assess.confidence.EvidenceTable;
import dev.edgewise.assess.confidence.Findings;
import dev.edgewise.assess.confidence.PairEvidence;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.jobs.analysis.aggregate.HeldAnalysis;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.run.WholeFit;
import dev.edgewise.jobs.store.HeldTables;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.learn.EventWorld;
import dev.edgewise.learn.Example;
import dev.edgewise.learn.World;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * The evidence of one simulated world, by way of the whole pipeline, as examples to learn from.
 * Chains are short, since many worlds teach more than long chains do.
 */
final class WorldEvidence {
  /**
   * One world in so many follows a built-in model's own equations, as the paper's experiments do.
   */
  private static final int EXACT_EVERY = 10;

  /** The most blocks that are kept of one world. */
  private static final int BLOCKS = 2;

  /** From this size on a world also teaches what the evidence of blocks is worth. */
  private static final int BLOCKED = 48;

  private WorldEvidence() {}

  /** None for a world that the pipeline refuses. */
  static List<Example> of(EvidenceKind kind, long seed, Storage storage, TaskRunner.Task task)
      throws IOException {
    boolean exact = kind == EvidenceKind.STATES && seed % EXACT_EVERY == EXACT_EVERY - 1;
    World world = exact ? null : world(kind, seed);
    Experiment experiment = (world == null ? exact(seed) : brief(world, kind)).points().get(0);
    try {
      Dataset data =
          world == null
              ? experiment.data().load(new InputFiles(storage, null), note -> {})
              : world.data();
      HeldAnalysis fit =
          WholeFit.of(experiment, data, List.of(), task, Long.MAX_VALUE, new HeldTables());
      Findings findings = Objects.requireNonNull(fit.findings());
      Network truth = Objects.requireNonNull(data.network(Dataset.Role.TRUTH));
      Stream<PairEvidence> whole =
          data.rows() <= PairEvidence.LARGEST_WHOLE
              ? PairEvidence.of(findings, data.rows())
              : Stream.of();
      Stream<PairEvidence> blocks =
          data.rows() >= BLOCKED ? PairEvidence.of(findings, 0).limit(BLOCKS) : Stream.of();
      return Stream.concat(whole, blocks)
          .map(some -> Example.of(seed, some.table(), some.members(), truth, some.traits()))
          .toList();
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(WorldEvidence.class)
          .warn("World {} is left out: {}", seed, WholeFit.cause(e));
      return List.of();
    }
  }

  private static World world(EvidenceKind kind, long seed) {
    return kind == EvidenceKind.EVENTS
        ? new World(EventWorld.of(seed), "hawkes", true)
        : World.of(seed);
  }

  /** From the recording alone. None for a world whose model would say how to read it. */
  static List<Example> unfitted(EvidenceKind kind, long seed) {
    World world = world(kind, seed);
    Dataset data = world.data();
    if (!Set.of("auto", "hawkes").contains(world.model())
        || !world.directed()
        || data.rows() > PairEvidence.LARGEST_WHOLE / 2) {
      return List.of();
    }
    Network truth = Objects.requireNonNull(data.network(Dataset.Role.TRUTH));
    int[] all = IntStream.range(0, data.rows()).toArray();
    return List.of(Example.of(seed, EvidenceTable.of(data, kind), all, truth, null));
  }

  private static Config brief(World world, EvidenceKind kind) {
    String usual =
        kind == EvidenceKind.EVENTS ? "warmup: 10, n_samples: 40" : "warmup: 80, n_samples: 60";
    String length = world.model().equals("auto") ? "warmup: 16, n_samples: 32" : usual;
    Stream<String> settings =
        Stream.of(
            "model=" + world.model(),
            "Data.directed=" + world.directed(),
            "methods=calibrated",
            "chains=2",
            "Calibrated={" + length + ", thin: 1}",
            "Posterior.confidence=false");
    return Config.forSeries(
        "world", settings.map(setting -> Config.Assignment.parse(setting, "world")).toList());
  }

  private static Config exact(long seed) {
    RandomStream random = new RandomStream(seed, "exact world");
    DoubleBinaryOperator scale =
        (low, high) -> Math.exp(random.uniform(Math.log(low), Math.log(high)));
    int choice = random.below(8) - 4;
    String model =
        choice < 0
            ? "kuramoto"
            : List.of("linear", "lotka-volterra", "sis", "michaelis-menten").get(choice);
    int nodes = (int) scale.applyAsDouble(3, model.equals("kuramoto") ? 56 : 24);
    int steps = (int) scale.applyAsDouble(2, 60);
    return Config.parse(
        String.format(
            Locale.ROOT,
"""
{model: %s, second_order: %s, seed: %d, chains: 2, methods: calibrated,
 Calibrated: {warmup: 100, n_samples: 80, thin: 1}, Posterior: {confidence: false},
 Data: {dt: %g, directed: %s, reconstruct: %s, synthetic_data: {
   N: %d, num_steps: %d, training_set_size: %d, sigma: %g, measurement_noise: %g,
   integrator: %s, network: {mean_degree: %g}}}}
""",
            model,
            model.equals("kuramoto") && random.uniform() < 0.15,
            seed,
            scale.applyAsDouble(0.005, 0.2),
            random.uniform() < 0.45,
            random.uniform() < 0.4,
            nodes,
            steps,
            (int) Math.max(1, scale.applyAsDouble(2.0 * nodes + 20, 1200) / steps),
            random.uniform() < 0.2 ? 0 : scale.applyAsDouble(1e-5, 3e-2),
            random.uniform() < 0.75 ? 0 : scale.applyAsDouble(1e-4, 3e-2),
            random.uniform() < 0.8 ? "euler" : "rk4",
            scale.applyAsDouble(1, Math.min(12, nodes - 1.0))),
        "world",
        List.of());
  }
}
