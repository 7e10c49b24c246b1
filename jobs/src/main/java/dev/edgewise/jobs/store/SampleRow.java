package dev.edgewise.jobs.store;

import dev.edgewise.data.Network;
import dev.edgewise.infer.Sample;
import dev.edgewise.numerics.Dense;
import java.util.List;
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

  /** The sample that some rows make up. They are in the order of their targets. */
  static Sample sample(
      List<SampleRow> rows, int targets, int columns, double loss, double dataLoss) {
    int size = rows.stream().mapToInt(row -> row.weights.length).sum();
    Network.Builder weights = new Network.Builder(targets, columns, size);
    Network.Builder errors = new Network.Builder(targets, columns, 0);
    for (SampleRow row : rows) {
      for (int n = 0; n < row.weights.length; n++) {
        int source = row.sources == null ? n : row.sources[n];
        weights.add(row.target, source, row.exact == null ? row.weights[n] : row.exact[n]);
        if (row.errors != null) {
          errors.add(row.target, source, row.errors[n]);
        }
      }
    }
    SampleRow first = rows.get(0);
    return new Sample(
        first.step, loss, dataLoss, weights.build(), first.errors == null ? null : errors.build());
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
        errors == null ? null : Dense.vector(sources.length, n -> errors.get(target, sources[n])));
  }
}
