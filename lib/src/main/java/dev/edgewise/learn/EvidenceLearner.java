package dev.edgewise.learn;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import ai.djl.ndarray.NDScope;
import ai.djl.ndarray.types.Shape;
import dev.edgewise.RandomStream;
import dev.edgewise.assess.confidence.EvidenceKind;
import dev.edgewise.assess.confidence.EvidenceNetwork;
import dev.edgewise.assess.confidence.RecordingEvidence;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.torch.Torch;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;

/**
 * Trains the members of an {@link EvidenceNetwork} with DJL, on the weighted cross-entropy of pairs
 * whose truth is known.
 */
public final class EvidenceLearner {
  private static final int BATCH = 512;
  private static final double RATE = 2e-3;
  private static final double DECAY = 0.1;

  /**
   * The noise on the evidence, in its deviations, which keeps the network from learning single
   * worlds by heart.
   */
  private static final float JITTER = 0.5f;

  /**
   * The same on what the sampler says of a pair, which means more nearly the same in all worlds.
   */
  private static final float SAMPLER_JITTER = 0.1f;

  /** Events have less evidence, and no number of it that tells worlds apart. */
  private static final float EVENT_JITTER = 0.2f;

  /**
   * One pair.
   *
   * @param outcome 1 for an edge into its first node, plus 2 for one into its second
   * @param weight how many pairs it stands for
   * @param traits those of its world
   */
  public record Example(
      long world, int outcome, double weight, int directed, float[] evidence, double[] traits) {}

  private final List<Example> examples;
  private final EvidenceNetwork scales;
  private final float[] jitters;

  public EvidenceLearner(List<Example> examples, EvidenceKind kind) {
    this.examples = examples;
    int directed = examples.get(0).directed;
    int size = examples.get(0).evidence.length;
    double[] sums = new double[size];
    double[] squares = new double[size];
    for (Example example : examples) {
      for (int n = 0; n < size; n++) {
        sums[n] += example.evidence[n];
        squares[n] += (double) example.evidence[n] * example.evidence[n];
      }
    }
    float[] means = new float[size];
    float[] deviations = new float[size];
    jitters = new float[size];
    for (int n = 0; n < size; n++) {
      // The two directions share their scale.
      int twin = n < 2 * directed ? (n + directed) % (2 * directed) : n;
      double mean = (sums[n] + sums[twin]) / (2.0 * examples.size());
      means[n] = (float) mean;
      jitters[n] =
          kind == EvidenceKind.EVENTS
              ? EVENT_JITTER
              : n < 2 * directed && n % directed >= RecordingEvidence.DIRECTED
                  ? SAMPLER_JITTER
                  : JITTER;
      double variance = (squares[n] + squares[twin]) / (2.0 * examples.size()) - mean * mean;
      deviations[n] = (float) Math.sqrt(Math.max(0, variance) + 1e-3);
    }
    float[] lowest = new float[RecordingEvidence.TRAITS.size()];
    float[] highest = new float[lowest.length];
    for (int n = 0; n < lowest.length; n++) {
      int trait = n;
      DoubleSummaryStatistics range =
          examples.stream()
              .filter(example -> example.traits.length == lowest.length)
              .mapToDouble(example -> example.traits[trait])
              .summaryStatistics();
      lowest[n] = (float) range.getMin();
      highest[n] = (float) range.getMax();
    }
    scales = new EvidenceNetwork(directed, means, deviations, lowest, highest, List.of());
  }

  /** A network of one member, which has hidden layers of some sizes. */
  public EvidenceNetwork member(long seed, List<Integer> hidden, int steps, Runnable eachStep) {
    RandomStream random = new RandomStream(seed, "member");
    int[] sizes =
        Stream.of(List.of(scales.means().length), hidden, List.of(EvidenceNetwork.OUTCOMES))
            .flatMap(List::stream)
            .mapToInt(n -> n)
            .toArray();
    float[] noise = gaussians(1 << 20, 1, random);
    try (NDManager manager = Torch.open("cpu")) {
      List<NDArray> parameters = new ArrayList<>();
      for (int layer = 1; layer < sizes.length; layer++) {
        parameters.add(
            manager.create(
                gaussians(sizes[layer - 1] * sizes[layer], 1 / Math.sqrt(sizes[layer - 1]), random),
                new Shape(sizes[layer - 1], sizes[layer])));
        parameters.add(manager.zeros(new Shape(sizes[layer])));
      }
      List<NDArray> firsts = parameters.stream().map(NDArray::zerosLike).toList();
      List<NDArray> seconds = parameters.stream().map(NDArray::zerosLike).toList();
      parameters.forEach(parameter -> parameter.setRequiresGradient(true));
      float[] inputs = new float[BATCH * sizes[0]];
      for (int step = 1; step <= steps; step++) {
        eachStep.run();
        float[] targets = fill(inputs, noise, random);
        Torch.differentiate(
            () ->
                loss(
                    parameters,
                    manager.create(inputs, new Shape(BATCH, sizes[0])),
                    manager.create(targets, new Shape(BATCH, EvidenceNetwork.OUTCOMES))));
        double rate = RATE * Math.min(step / 200.0, 1 - (step - 1.0) / steps);
        double debiased = rate * Math.sqrt(1 - Math.pow(0.99, step));
        try (NDScope scope = new NDScope()) {
          scope.suppressNotUsedWarning();
          for (int n = 0; n < parameters.size(); n++) {
            NDArray parameter = parameters.get(n);
            NDArray gradient = parameter.getGradient();
            Torch.adam(
                parameter, gradient, firsts.get(n), seconds.get(n), debiased, 0.9, 0.99, 1e-8);
            parameter.muli((float) (1 - rate * DECAY));
            Torch.zeroGradient(parameter);
          }
        }
      }
      return joined(
          scales,
          List.<float[][]>of(parameters.stream().map(Torch::floats).toArray(float[][]::new)));
    }
  }

  /** The members, on the scales of a network. */
  public static EvidenceNetwork joined(EvidenceNetwork any, List<float[][]> members) {
    return new EvidenceNetwork(
        any.directed(), any.means(), any.deviations(), any.lowest(), any.highest(), members);
  }

  private static float[] gaussians(int count, double deviation, RandomStream random) {
    return Dense.floats(Dense.draws(count, () -> deviation * random.gaussian()));
  }

  /** Draws a batch, and returns each example's weight at the place of its outcome. */
  private float[] fill(float[] inputs, float[] noise, RandomStream random) {
    int size = inputs.length / BATCH;
    float[] targets = new float[BATCH * EvidenceNetwork.OUTCOMES];
    for (int row = 0; row < BATCH; row++) {
      Example example = examples.get(random.below(examples.size()));
      boolean turned = random.below(2) == 0;
      scales.standardise(example.evidence, turned, inputs, row * size);
      int from = random.below(noise.length - size);
      for (int n = 0; n < size; n++) {
        inputs[row * size + n] += jitters[n] * noise[from + n];
      }
      int outcome = turned ? EvidenceNetwork.turned(example.outcome) : example.outcome;
      targets[row * EvidenceNetwork.OUTCOMES + outcome] = (float) (example.weight / BATCH);
    }
    return targets;
  }

  private static NDArray loss(List<NDArray> parameters, NDArray inputs, NDArray targets) {
    NDArray units = inputs;
    for (int n = 0; n < parameters.size(); n += 2) {
      units =
          (n == 0 ? units : units.getNDArrayInternal().relu())
              .matMul(parameters.get(n))
              .add(parameters.get(n + 1));
    }
    return units.logSoftmax(1).mul(targets).sum().neg();
  }
}
