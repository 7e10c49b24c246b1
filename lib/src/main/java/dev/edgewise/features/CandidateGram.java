package dev.edgewise.features;

import dev.edgewise.simd.SeriesKernels;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Supplier;

/**
 * The inner products of some candidates' columns G with each other and with the response y of one
 * target, and the Bayes factors that follow from them. Each is worked out when it is first needed,
 * for any thread. Columns are numbered by the candidate's place, and then by feature.
 */
final class CandidateGram {
  /** The Bayes factors that all targets together may keep. */
  private static final int KEPT = 200_000;

  final TargetRegression regression;
  final int[] sources;
  final int width;

  /** yᵀy and Gᵀy. */
  final double total;

  final double[] projections;

  private final AtomicReferenceArray<double[]> rows;
  private final AtomicReferenceArray<double[]> blocks;
  private final Map<Long, GroupSelection.Factors> factors = new ConcurrentHashMap<>();
  private final int room;

  CandidateGram(FeatureTable table, TargetRegression regression, int[] sources) {
    this.regression = regression;
    this.sources = sources;
    width = table.features().size();
    total =
        SeriesKernels.create().dot(regression.response(), regression.response())
            + Double.MIN_NORMAL;
    projections = regression.products(regression.response(), sources);
    rows = new AtomicReferenceArray<>(projections.length);
    blocks = new AtomicReferenceArray<>(sources.length);
    room = KEPT / Math.min(200, table.nodes());
  }

  /** A row of GᵀG. */
  double[] row(int column) {
    if (rows.get(column) == null) {
      rows.set(
          column,
          regression.products(
              regression.column(sources[column / width], column % width, 0), sources));
    }
    return rows.get(column);
  }

  /** The lower triangle of one candidate's own Gram matrix. */
  double[] block(int place) {
    if (blocks.get(place) == null) {
      blocks.set(place, block(regression.columns(sources[place], 0)));
    }
    return blocks.get(place);
  }

  static double[] block(double[][] columns) {
    SeriesKernels kernels = SeriesKernels.create();
    double[] block = new double[columns.length * columns.length];
    for (int a = 0; a < columns.length; a++) {
      for (int b = 0; b <= a; b++) {
        block[a * columns.length + b] = kernels.dot(columns[a], columns[b]);
      }
    }
    return block;
  }

  /** A chain keeps coming back to the same few sets of sources, which a key stands for. */
  GroupSelection.Factors factors(long key, Supplier<GroupSelection.Factors> maker) {
    GroupSelection.Factors known = factors.get(key);
    if (known == null) {
      if (factors.size() > room) {
        factors.clear();
      }
      known = maker.get();
      factors.put(key, known);
    }
    return known;
  }
}
