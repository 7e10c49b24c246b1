package dev.edgewise.jobs.store;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Sample;
import dev.edgewise.jobs.parquet.Schema;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One row of the matrix of one sample.
 *
 * @param sources null if every source has a weight
 * @param exact the weights in double precision, for a point estimate
 * @param errors their standard errors
 */
record SampleRow(
    int point,
    String method,
    int chain,
    long step,
    double loss,
    double dataLoss,
    int target,
    int @Nullable [] sources,
    float[] weights,
    double @Nullable [] exact,
    double @Nullable [] errors) {
  public static final Schema<SampleRow> SCHEMA = Schema.of(SampleRow.class);

  static SampleRow of(ChainKey unit, Sample sample, int target) {
    Network network = sample.network();
    int from = network.rowStart()[target];
    int to = network.rowStart()[target + 1];
    float[] weights = new float[to - from];
    for (int n = 0; n < weights.length; n++) {
      weights[n] = (float) network.weights()[from + n];
    }
    int[] sources = Arrays.copyOfRange(network.sources(), from, to);
    Network errors = sample.errors();
    return new SampleRow(
        unit.point(),
        unit.method(),
        unit.chain(),
        sample.step(),
        sample.loss(),
        sample.dataLoss(),
        target,
        sources.length == network.columns() ? null : sources,
        weights,
        errors == null ? null : Arrays.copyOfRange(network.weights(), from, to),
        errors == null
            ? null
            : Arrays.stream(sources).mapToDouble(j -> errors.get(target, j)).toArray());
  }
}
