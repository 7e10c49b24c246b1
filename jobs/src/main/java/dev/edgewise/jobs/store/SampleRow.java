package dev.edgewise.jobs.store;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Sample;
import dev.edgewise.numerics.Dense;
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
    double @Nullable [] errors)
    implements ChainRow {
  static final RunTable<SampleRow> TABLE = RunTable.of(RunDirectory.SAMPLES, SampleRow.class);

  boolean sameSample(SampleRow other) {
    return step == other.step
        && chain == other.chain
        && point == other.point
        && method.equals(other.method);
  }

  static SampleRow of(ChainKey unit, Sample sample, int target) {
    Network network = sample.network();
    double[] weights = network.weights(target);
    int[] sources = network.sources(target);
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
        Dense.floats(weights),
        errors == null ? null : weights,
        errors == null
            ? null
            : Arrays.stream(sources).mapToDouble(j -> errors.get(target, j)).toArray());
  }
}
