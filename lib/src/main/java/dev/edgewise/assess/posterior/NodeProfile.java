package dev.edgewise.assess.posterior;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Sample;
import dev.edgewise.numerics.Dense;
import java.io.Serializable;
import java.util.List;

/**
 * One sample reduced to a number per node, for each statistic. A bipartite network has degrees
 * alone.
 *
 * @param statistics the weighted degrees, then the weighted triangles
 */
public record NodeProfile(int chain, long step, double loss, double dataLoss, float[][] statistics)
    implements Serializable {
  /** The names of the statistics, in order. */
  public static final List<String> NAMES = List.of("degree", "triangles");

  public static NodeProfile of(int chain, Sample sample, boolean symmetric, boolean bipartite) {
    Network network = sample.network();
    float[] degrees = Dense.floats(network.degrees());
    float[][] statistics =
        bipartite
            ? new float[][] {degrees}
            : new float[][] {degrees, Dense.floats(Triangles.of(network, symmetric))};
    return new NodeProfile(chain, sample.step(), sample.loss(), sample.dataLoss(), statistics);
  }
}
