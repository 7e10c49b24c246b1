package dev.edgewise.infer.neural;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Distribution;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

/**
 * Draws a network's first parameters from the chain's own generator.
 *
 * <p>Weights are U(±1/√fan-in). To start Â anywhere but at the middle of its range without biases,
 * the last hidden layer h must be much the same for every input. So each hidden unit's weights are
 * given signs that agree with its mean input, and the output weights get the rank-one term
 * z·h̄ᵀ/|h̄|² that puts each output at its target z.
 */
final class InitialWeights {
  /** How far inside its range an output starts, so that the hard sigmoid still has a slope. */
  private static final double MARGIN = 0.03;

  /**
   * The mean argument of the later hidden units. Short of saturation they still vary a little with
   * the input, which is what brings back an output that has strayed past the end of the slope.
   */
  private static final double DRIVE = 1.1;

  /**
   * Where self-loops start. The trace term would otherwise drag all outputs down with them, which
   * only the complete start wants.
   */
  private static final double SWITCHED_OFF = -8;

  private static final int PROBES = 32;

  private final Architecture architecture;
  private final Problem problem;
  private final RandomStream random;
  private final boolean placed;

  /** The values of the layer before the next one, on a few of the inputs. */
  private float[][] probes;

  private int layerIndex;
  private float[] biases = {};

  InitialWeights(Training training) {
    architecture = training.architecture();
    problem = training.problem();
    random = new RandomStream(training.chain().seed(), "initial weights");
    List<Batch> batches = training.batches();
    placed = architecture.placed();
    int count = Math.min(PROBES, batches.size());
    probes =
        IntStream.range(0, count)
            .mapToObj(i -> batches.get(i * batches.size() / count).input())
            .toArray(float[][]::new);
  }

  /** Draws the biases of the next layer; zeros if it has none. Its {@link #weights} must follow. */
  public float[] biases() {
    Architecture.Layer layer = architecture.layers().get(layerIndex);
    biases = new float[last() ? problem.rows() * problem.columns() : layer.width()];
    Distribution law =
        layer.bias() == null ? Distribution.uniform(-bound(), bound()) : layer.bias();
    for (int unit = 0; layer.biased() && unit < biases.length; unit++) {
      biases[unit] = (float) law.draw(random);
    }
    return biases;
  }

  /** Draws that layer's weights, and hands them over unit by unit, in an array that is reused. */
  public void weights(ObjIntConsumer<float[]> units) {
    Architecture.Layer layer = architecture.layers().get(layerIndex);
    if (last()) {
      output(layer.activation(), units);
    } else {
      hidden(layer, units);
    }
  }

  private boolean last() {
    return layerIndex == architecture.layers().size() - 1;
  }

  private void hidden(Architecture.Layer layer, ObjIntConsumer<float[]> units) {
    double[] mean = meanInput();
    double reach = bound() / 2 * Arrays.stream(mean).map(Math::abs).sum();
    double gain = layerIndex == 0 || reach == 0 ? 1 : DRIVE / reach;
    float[][] next = new float[probes.length][biases.length];
    float[] row = new float[mean.length];
    for (int unit = 0; unit < biases.length; unit++) {
      double sign =
          placed && layer.activation().value(-2) < -0.5 && random.uniform() < 0.5 ? -1 : 1;
      for (int k = 0; k < row.length; k++) {
        double draw = random.uniform(-bound(), bound());
        row[k] = (float) (placed ? gain * Math.copySign(draw, sign * mean[k]) : draw);
      }
      units.accept(row, unit);
      for (int probe = 0; probe < probes.length; probe++) {
        double sum = biases[unit];
        for (int k = 0; k < row.length; k++) {
          sum += row[k] * probes[probe][k];
        }
        next[probe][unit] = (float) layer.activation().value(sum);
      }
    }
    probes = next;
    layerIndex++;
  }

  private void output(Activation activation, ObjIntConsumer<float[]> units) {
    double[] mean = meanInput();
    double norm = Arrays.stream(mean).map(h -> h * h).sum();
    boolean empty = architecture.start() == Architecture.Start.EMPTY;
    double usual = argument(activation, empty ? 0 : problem.maxWeight());
    Distribution prior = architecture.prior();
    double bound = bound();
    float[] row = new float[mean.length];
    for (int unit = 0; unit < biases.length; unit++) {
      double sum = biases[unit];
      for (int k = 0; k < row.length; k++) {
        row[k] = (float) random.uniform(-bound, bound);
        sum += row[k] * mean[k];
      }
      if (placed && norm > 0) {
        boolean selfLoop =
            (empty || prior != null) && problem.hollow() && unit % (problem.columns() + 1) == 0;
        double wanted =
            selfLoop
                ? SWITCHED_OFF
                : prior == null ? usual : argument(activation, prior.draw(random));
        double shift = (wanted - sum) / norm;
        for (int k = 0; k < row.length; k++) {
          row[k] += (float) (shift * mean[k]);
        }
      }
      units.accept(row, unit);
    }
  }

  /** What the last activation must be given for Â to have this weight. */
  private double argument(Activation activation, double weight) {
    double share = (weight - problem.minWeight()) / (problem.maxWeight() - problem.minWeight());
    return activation.inverse(Math.max(MARGIN, Math.min(1 - MARGIN, share)));
  }

  private double bound() {
    return 1 / Math.sqrt(probes[0].length);
  }

  private double[] meanInput() {
    return Dense.vector(
        probes[0].length, k -> Arrays.stream(probes).mapToDouble(p -> p[k]).sum() / probes.length);
  }
}
