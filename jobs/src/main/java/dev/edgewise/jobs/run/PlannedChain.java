package dev.edgewise.jobs.run;

import dev.edgewise.RandomStream;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Survey;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.store.ChainKey;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A chain, or a block of rows of one, that is to be run.
 *
 * @param series how many its point's dataset has
 * @param observationsAt if this unit also stores its point's dataset, the first point with the same
 *     data; otherwise −1
 * @param startsFrom the method whose chain of the same number it starts from, or null
 * @param refusal why its data cannot be read, or null
 */
record PlannedChain(
    ChainKey key,
    Experiment experiment,
    Method method,
    int blocks,
    Dimensions dimensions,
    int series,
    Cost cost,
    int observationsAt,
    @Nullable String startsFrom,
    @Nullable String refusal)
    implements Serializable {
  /** The arrays of the size of the data that a reconstruction holds at once. */
  private static final int PATH_COPIES = 50;

  /** Whether it is the first of its method and point, which stands for what they share. */
  boolean leads() {
    return key.chain() == 0 && key.block() == 0;
  }

  /** Whether it is the one that writes its dataset's observations. */
  boolean storesObservations() {
    return observationsAt == key.point();
  }

  /** The non-zero weights of all its samples. */
  double sampleEntries() {
    return (double) cost.samples() * cost.density() * (double) dimensions.entries();
  }

  Survey.@Nullable Maker surveyor() {
    return method.surveyor(dimensions);
  }

  /** The forecast for the whole survey, if this is the first unit that needs it. */
  double surveySeconds() {
    Survey.Maker surveyor = surveyor();
    return surveyor == null || !leads() ? 0 : surveyor.seconds(dimensions) * dimensions.rows();
  }

  /** The bytes of all its samples in Parquet, which finds the repeats within a small matrix. */
  long sampleBytes() {
    double entryBytes = dimensions.entries() <= 40_000 ? 3.5 : 5.5;
    return (long)
        (entryBytes * sampleEntries() + 4.0 * (double) cost.samples() * dimensions.rows() / blocks);
  }

  /**
   * The heap of its task: the method's, the data and their reconstruction, and Parquet's buffers.
   */
  long heapBytes() {
    return cost.heapBytes()
        + (dimensions.linearised() ? PATH_COPIES : 3) * dimensions.seriesBytes()
        + Math.min(40L << 20, 4 * sampleBytes());
  }

  /** An edge gets a summary and a marginal if any of the samples has it. */
  double listedEdges() {
    double turnover = dimensions.large() && method.kind().sparse() ? 1.2 : 3;
    return (double) dimensions.unknowns() * Math.min(1, turnover * cost.density() * blocks);
  }

  long seed() {
    return RandomStream.derive(experiment.seed(), key.method(), key.chain());
  }
}
