package dev.edgewise.assess.confidence;

import dev.edgewise.numerics.Dense;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.math.NumberUtils;

/**
 * The learnt weights of some {@link GraphNetwork}s, whose mean log odds turn the evidence into the
 * chances of each pair's outcomes.
 *
 * @param lowest the least of each trait among the training worlds
 * @param members each is a matrix of inputs by outputs and then a bias, for one layer after another
 */
public record EvidenceNetwork(
    GraphNetwork shape, float[] lowest, float[] highest, List<float[][]> members) {
  /** The share of a trait's range by which a recording may lie outside it. */
  private static final double MARGIN = 0.05;

  EvidenceNetwork firstMember() {
    return new EvidenceNetwork(shape, lowest, highest, members.subList(0, 1));
  }

  /** By target, source and outcome. */
  public double[][][] chances(float[][][] pairs, float[] whole) {
    List<float[][][]> odds =
        members.stream()
            .map(
                member -> shape.logOdds(new ArrayAlgebra(member), pairs, new float[][][] {{whole}}))
            .toList();
    double[][][] chances = new double[pairs.length][][];
    Arrays.setAll(chances, i -> Dense.rows(pairs.length, j -> chances(odds, i, j)));
    return chances;
  }

  private static double[] chances(List<float[][][]> odds, int target, int source) {
    double[] means = new double[GraphNetwork.OUTCOMES];
    for (float[][][] member : odds) {
      for (int n = 0; n < means.length; n++) {
        means[n] += member[target][source][n] / odds.size();
      }
    }
    double most = NumberUtils.max(means);
    double total = Dense.sum(means.length, n -> Math.exp(means[n] - most));
    return Dense.vector(means.length, n -> Math.exp(means[n] - most) / total);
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

  /** What {@link #read} takes. Each number is rounded to the upper half of its bits. */
  public byte[] bytes() {
    List<float[]> arrays =
        Stream.concat(Stream.of(lowest, highest), members.stream().flatMap(Arrays::stream))
            .toList();
    ByteBuffer out =
        ByteBuffer.allocate(
            Integer.BYTES * (4 + arrays.size())
                + Short.BYTES * arrays.stream().mapToInt(values -> values.length).sum());
    out.putInt(shape.width()).putInt(shape.layers());
    out.putInt(members.size()).putInt(members.get(0).length);
    for (float[] values : arrays) {
      out.putInt(values.length);
      for (float value : values) {
        out.putShort((short) ((Float.floatToIntBits(value) + Short.MAX_VALUE) >> Short.SIZE));
      }
    }
    return out.array();
  }

  public static EvidenceNetwork read(ByteBuffer in) {
    GraphNetwork shape = new GraphNetwork(in.getInt(), in.getInt());
    int members = in.getInt();
    int arrays = in.getInt();
    Supplier<float[]> next =
        () -> {
          float[] values = new float[in.getInt()];
          for (int n = 0; n < values.length; n++) {
            values[n] = Float.intBitsToFloat(in.getShort() << Short.SIZE);
          }
          return values;
        };
    return new EvidenceNetwork(
        shape,
        next.get(),
        next.get(),
        Stream.generate(() -> Stream.generate(next).limit(arrays).toArray(float[][]::new))
            .limit(members)
            .toList());
  }
}
