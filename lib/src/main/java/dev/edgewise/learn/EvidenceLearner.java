package dev.edgewise.learn;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.Shape;
import dev.edgewise.Quantiles;
import dev.edgewise.RandomStream;
import dev.edgewise.assess.confidence.EvidenceNetwork;
import dev.edgewise.assess.confidence.GraphNetwork;
import dev.edgewise.assess.confidence.RecordingEvidence;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.torch.Torch;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Trains the members of an {@link EvidenceNetwork} with DJL, on the cross-entropy of pairs whose
 * truth is known. Worlds that were not fitted cost little, so they are many, and teach it first.
 */
public final class EvidenceLearner {
  /** A batch holds worlds of one size, with about so many pairs. */
  private static final int BATCH = 2000;

  private static final double RATE = 3e-3;
  private static final int RAMP = 100;
  private static final double DECAY = 0.1;
  private static final double LONGEST_GRADIENT = 2;

  /** Noise of up to this keeps the network from learning single worlds by heart. */
  private static final double JITTER = 0.2;

  /** The share of the batches that are of fitted worlds, at the first step and at the last. */
  private static final double FIRST_FITTED = 0.1;

  private static final double LAST_FITTED = 0.8;

  /**
   * With more batches than this for each fitted example it would learn them by heart, so the shares
   * fall.
   */
  private static final double MOST_BATCHES = 0.7;

  /** So few worlds at an end of a trait's range teach nothing of it. */
  private static final double RARE = 5e-4;

  /** Some examples, also by their number of nodes. */
  private record Pool(List<Example> all, Map<Integer, List<Example>> bySize) {
    Pool(List<Example> all) {
      this(all, all.stream().collect(Collectors.groupingBy(Example::nodes)));
    }

    List<Example> batch(RandomStream random) {
      int nodes = all.get(random.below(all.size())).nodes();
      List<Example> alike = Objects.requireNonNull(bySize.get(nodes));
      return Indices.list(
          Math.max(1, BATCH / (nodes * nodes)), n -> alike.get(random.below(alike.size())));
    }
  }

  private final Pool fitted;
  private final Pool unfitted;
  private final int channels;
  private final int wholeChannels;
  private final float[] noise;

  public EvidenceLearner(List<Example> examples) {
    fitted = new Pool(examples.stream().filter(Example::fitted).toList());
    unfitted = new Pool(examples.stream().filter(example -> !example.fitted()).toList());
    channels = fitted.all.get(0).channels();
    wholeChannels = fitted.all.get(0).whole().length;
    RandomStream random = new RandomStream(0, "jitter");
    noise = Dense.floats(Dense.draws(1 << 20, () -> random.uniform(-JITTER, JITTER)));
  }

  /** A network of one member. */
  public EvidenceNetwork member(long seed, GraphNetwork shape, int steps, Runnable eachStep) {
    RandomStream random = new RandomStream(seed, "member");
    try (NDManager manager = Torch.open("cpu")) {
      List<NDArray> weights = new ArrayList<>();
      Function<List<Example>, NDArray> loss =
          batch -> loss(shape, new TensorAlgebra(weights, random), batch, manager, random);
      Objects.requireNonNull(loss.apply(fitted.all.subList(0, 1)));
      List<NDArray> firsts = weights.stream().map(NDArray::zerosLike).toList();
      List<NDArray> seconds = weights.stream().map(NDArray::zerosLike).toList();
      weights.forEach(array -> array.setRequiresGradient(true));
      double usual = steps * (FIRST_FITTED + LAST_FITTED) / 2;
      double room = Math.min(1, MOST_BATCHES * fitted.all.size() / usual);
      for (int step = 1; step <= steps; step++) {
        eachStep.run();
        double done = (step - 1.0) / steps;
        double share = room * (FIRST_FITTED + done * (LAST_FITTED - FIRST_FITTED));
        Pool pool = unfitted.all.isEmpty() || random.uniform() < share ? fitted : unfitted;
        Torch.differentiate(() -> loss.apply(pool.batch(random)));
        double rate = RATE * Math.min((double) step / RAMP, (1 + Math.cos(Math.PI * done)) / 2);
        descend(weights, firsts, seconds, rate, step);
      }
      float[][] learnt = weights.stream().map(Torch::floats).toArray(float[][]::new);
      return new EvidenceNetwork(shape, traits(RARE), traits(1 - RARE), List.<float[][]>of(learnt));
    }
  }

  /** One step of AdamW. */
  private static void descend(
      List<NDArray> weights, List<NDArray> firsts, List<NDArray> seconds, double rate, int step) {
    try (NDScope scope = new NDScope()) {
      scope.suppressNotUsedWarning();
      List<NDArray> gradients = weights.stream().map(NDArray::getGradient).toList();
      double length =
          Math.sqrt(gradients.stream().mapToDouble(each -> each.square().sum().getFloat()).sum());
      double debiased = rate * Math.sqrt(1 - Math.pow(0.99, step));
      for (int n = 0; n < weights.size(); n++) {
        NDArray gradient = gradients.get(n).muli((float) Math.min(1, LONGEST_GRADIENT / length));
        Torch.adam(
            weights.get(n), gradient, firsts.get(n), seconds.get(n), debiased, 0.9, 0.99, 1e-8);
        weights.get(n).muli((float) (1 - rate * DECAY));
        Torch.zeroGradient(weights.get(n));
      }
    }
  }

  /** A quantile of each trait. */
  private float[] traits(double share) {
    int count = RecordingEvidence.TRAITS.size();
    List<double[]> all =
        fitted.all.stream().map(Example::traits).filter(own -> own.length == count).toList();
    return Dense.floats(
        Dense.vector(
            count, n -> Quantiles.of(all.stream().mapToDouble(own -> own[n]).toArray(), share)));
  }

  /** Each pair counts for less in a large world. What a fit would have added is zero. */
  private NDArray loss(
      GraphNetwork shape,
      TensorAlgebra algebra,
      List<Example> batch,
      NDManager manager,
      RandomStream random) {
    int worlds = batch.size();
    int nodes = batch.get(0).nodes();
    int cells = nodes * nodes;
    float[] pairs = new float[worlds * cells * channels];
    float[] whole = new float[worlds * wholeChannels];
    float[] targets = new float[worlds * cells * GraphNetwork.OUTCOMES];
    for (int w = 0; w < worlds; w++) {
      Example example = batch.get(w);
      int own = example.channels();
      for (int cell = 0; cell < cells; cell++) {
        int at = w * cells + cell;
        int from = random.below(noise.length - own);
        for (int c = 0; c < own; c++) {
          byte value = example.pairs()[cell * own + c];
          pairs[at * channels + c] = value == 0 ? 0 : Example.STEP * value + noise[from + c];
        }
        targets[at * GraphNetwork.OUTCOMES + example.outcome(cell / nodes, cell % nodes)] =
            cell / nodes == cell % nodes ? 0 : 1f / (worlds * nodes);
      }
      for (int c = 0; c < example.whole().length; c++) {
        whole[w * wholeChannels + c] = example.whole()[c] + noise[random.below(noise.length)];
      }
    }
    NDArray odds =
        shape.logOdds(
            algebra,
            manager.create(pairs, new Shape(worlds, nodes, nodes, channels)),
            manager.create(whole, new Shape(worlds, 1, 1, wholeChannels)));
    return odds.logSoftmax(-1).mul(manager.create(targets, odds.getShape())).sum().neg();
  }
}
