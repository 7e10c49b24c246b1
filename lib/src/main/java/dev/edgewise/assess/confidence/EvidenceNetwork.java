package dev.edgewise.assess.confidence;

import dev.edgewise.numerics.MatrixKernels;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Small neural networks whose mean turns a pair's evidence into the chances of no link, of an edge
 * into its first node, of one into its second, and of both. It needs no PyTorch.
 *
 * @param directed how many numbers each direction has
 * @param lowest the least of each trait among the training worlds
 * @param members each is a matrix of inputs by outputs and then a bias, for one layer after another
 */
public record EvidenceNetwork(
    int directed,
    float[] means,
    float[] deviations,
    float[] lowest,
    float[] highest,
    List<float[][]> members) {
  public static final int OUTCOMES = 4;

  /** Evidence is cut off so many deviations from its mean. */
  private static final float REACH = 5;

  /** The share of a trait's range by which a recording may lie outside it. */
  private static final double MARGIN = 0.05;

  /** Writes a pair's evidence in standard units. If {@code turned}, its two nodes change places. */
  public void standardise(float[] evidence, boolean turned, float[] out, int at) {
    for (int n = 0; n < means.length; n++) {
      float value =
          (evidence[!turned || n >= 2 * directed ? n : n < directed ? n + directed : n - directed]
                  - means[n])
              / deviations[n];
      out[at + n] = value > REACH ? REACH : value < -REACH ? -REACH : value;
    }
  }

  /** The outcome for the same pair with its nodes the other way round. */
  public static int turned(int outcome) {
    return outcome == 1 || outcome == 2 ? 3 - outcome : outcome;
  }

  /** The mean over the members, and over both orders of the two nodes. */
  public double[] chances(float[] evidence) {
    if (evidence.length != means.length) {
      throw new IllegalStateException("The weights of the confidence were made for other evidence");
    }
    MatrixKernels kernels = MatrixKernels.create();
    float[][] input = new float[2][means.length];
    standardise(evidence, false, input[0], 0);
    standardise(evidence, true, input[1], 0);
    double[] chances = new double[OUTCOMES];
    for (float[][] member : members) {
      float[][] now = input;
      for (int layer = 0; layer < member.length; layer += 2) {
        float[] bias = member[layer + 1];
        float[][] next = new float[2][bias.length];
        kernels.combineRows(member[layer], now[0], now[1], next[0], next[1]);
        float floor = layer + 2 < member.length ? 0 : -50;
        for (float[] units : next) {
          for (int n = 0; n < bias.length; n++) {
            units[n] = units[n] + bias[n] > floor ? units[n] + bias[n] : floor;
          }
        }
        now = next;
      }
      for (int order = 0; order < 2; order++) {
        double[] sizes = new double[OUTCOMES];
        double total = 0;
        for (int n = 0; n < OUTCOMES; n++) {
          sizes[n] = Math.exp(now[order][n]);
          total += sizes[n];
        }
        for (int n = 0; n < OUTCOMES; n++) {
          chances[order == 0 ? n : turned(n)] += sizes[n] / total / (2 * members.size());
        }
      }
    }
    return chances;
  }

  /** The ways in which a recording is unlike every training world. */
  List<String> unlike(double[] traits) {
    return IntStream.range(0, traits.length)
        .filter(
            n ->
                !(Math.abs(2 * traits[n] - lowest[n] - highest[n])
                    <= (1 + 2 * MARGIN) * (highest[n] - lowest[n])))
        .mapToObj(RecordingEvidence.TRAITS::get)
        .toList();
  }

  /** What {@link #read} takes. */
  public byte[] bytes() {
    List<float[]> arrays =
        Stream.concat(
                Stream.of(means, deviations, lowest, highest),
                members.stream().flatMap(Arrays::stream))
            .toList();
    ByteBuffer out =
        ByteBuffer.allocate(
            Float.BYTES * (3 + arrays.stream().mapToInt(values -> 1 + values.length).sum()));
    out.putInt(directed).putInt(members.size()).putInt(members.get(0).length);
    for (float[] values : arrays) {
      out.putInt(values.length);
      for (float value : values) {
        out.putFloat(value);
      }
    }
    return out.array();
  }

  public static EvidenceNetwork read(ByteBuffer in) {
    int directed = in.getInt();
    int members = in.getInt();
    int arrays = in.getInt();
    Supplier<float[]> next =
        () -> {
          float[] values = new float[in.getInt()];
          in.asFloatBuffer().get(values);
          in.position(in.position() + Float.BYTES * values.length);
          return values;
        };
    return new EvidenceNetwork(
        directed,
        next.get(),
        next.get(),
        next.get(),
        next.get(),
        Stream.generate(() -> Stream.generate(next).limit(arrays).toArray(float[][]::new))
            .limit(members)
            .toList());
  }
}
