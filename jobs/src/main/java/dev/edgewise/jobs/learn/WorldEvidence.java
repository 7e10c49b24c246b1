package dev.edgewise.jobs.learn;

import dev.edgewise.RandomStream;
import dev.edgewise.assess.confidence.EvidenceKind;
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
import dev.edgewise.learn.EvidenceLearner.Example;
import dev.edgewise.learn.World;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.DoubleBinaryOperator;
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

  /**
   * The most pairs that are kept of the linked ones, of the other suspect ones, and of the rest.
   */
  private static final int[] KEPT = {90, 90, 40};

  /** From this size on a world also teaches what the evidence of blocks is worth. */
  private static final int BLOCKED = 48;

  private WorldEvidence() {}

  /** None for a world that the pipeline refuses. */
  static List<Example> of(EvidenceKind kind, long seed, Storage storage, TaskRunner.Task task)
      throws IOException {
    World world =
        kind == EvidenceKind.EVENTS
            ? new World(EventWorld.of(seed), "hawkes", true)
            : seed % EXACT_EVERY == EXACT_EVERY - 1 ? null : World.of(seed);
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
      List<Example> examples =
          examples(seed, PairEvidence.of(findings, PairEvidence.LARGEST_WHOLE).toList(), truth, 1);
      if (data.rows() >= BLOCKED && data.rows() <= PairEvidence.LARGEST_WHOLE) {
        examples.addAll(examples(seed, PairEvidence.of(findings, 0).toList(), truth, 0.5));
      }
      return examples;
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(WorldEvidence.class)
          .warn("World {} is left out: {}", seed, WholeFit.cause(e));
      return List.of();
    }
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

  /**
   * A sample of the pairs. Each stands for those of its kind that were left out, and counts for
   * less in a large world.
   */
  private static List<Example> examples(
      long seed, List<PairEvidence> blocks, Network truth, double worth) {
    record Pair(PairEvidence block, int a, int b, int outcome) {}
    List<List<Pair>> kinds =
        Stream.<List<Pair>>generate(ArrayList::new).limit(KEPT.length).toList();
    for (PairEvidence block : blocks) {
      int[] nodes = block.members();
      for (int a = 0; a < nodes.length; a++) {
        for (int b = 0; b < a; b++) {
          int outcome =
              (truth.get(nodes[a], nodes[b]) != 0 ? 1 : 0)
                  + (truth.get(nodes[b], nodes[a]) != 0 ? 2 : 0);
          kinds
              .get(outcome > 0 ? 0 : block.suspect(a, b) ? 1 : 2)
              .add(new Pair(block, a, b, outcome));
        }
      }
    }
    RandomStream random = new RandomStream(seed, "pairs");
    List<Example> examples = new ArrayList<>();
    for (int kind = 0; kind < KEPT.length; kind++) {
      List<Pair> pairs = kinds.get(kind);
      double weight =
          worth * Math.max(1, (double) pairs.size() / KEPT[kind]) * 3 / Math.sqrt(truth.rows());
      int[] order = random.permutation(pairs.size());
      for (int n = 0; n < Math.min(KEPT[kind], order.length); n++) {
        Pair pair = pairs.get(order[n]);
        PairEvidence block = pair.block;
        float[] evidence = block.pair(pair.a, pair.b);
        examples.add(
            new Example(seed, pair.outcome, weight, block.directed(), evidence, block.traits()));
      }
    }
    return examples;
  }
}
