package dev.edgewise.targets.terms;

import dev.edgewise.data.transition.Transitions;
import dev.edgewise.dynamics.Expansion;
import dev.edgewise.infer.Problem;
import java.util.Arrays;

/**
 * A problem's transitions, and the factors wₚ of every source at their points. Any target may need
 * any of them, so the threads that work on one large problem share them.
 */
final class SourceFactors {
  /** Columns are gathered so many at a time, which uses whole lines of the cache. */
  private static final int STRIP = 16;

  final Transitions transitions;
  final double[] zero;
  final Probes probes;
  final int rank;

  /** By source. Only a large problem has these. */
  final Probes.Source[] probed;

  /** By source, factor and point, padded with zeros to an even number of factors. */
  private final double[][][] values;

  private SourceFactors(Problem problem) {
    Problem.Linearised linearised = problem.linearised();
    transitions = linearised == null ? EulerTransitions.of(problem) : linearised.transitions();
    zero = new double[transitions.weights().length];
    Expansion.Values terms = Expansion.of(problem.family().terms()).values(zero.length, 0);
    rank = terms.sources().length;
    values = new double[problem.rows()][rank + rank % 2][];
    probes = new Probes(rank, zero.length);
    probed = new Probes.Source[problem.dimensions().large() ? values.length : 0];
    double[][] columns = new double[STRIP][zero.length];
    for (int first = 0; first < values.length; first += STRIP) {
      int count = Math.min(STRIP, values.length - first);
      for (int m = 0; m < zero.length; m++) {
        for (int n = 0; n < count; n++) {
          columns[n][m] = transitions.states()[m][first + n];
        }
      }
      for (int n = 0; n < count; n++) {
        terms.at().accept(columns[n]);
        Arrays.setAll(values[first + n], p -> p < rank ? terms.sources()[p].clone() : zero);
        if (probed.length > 0) {
          probed[first + n] = probes.source(values[first + n]);
        }
      }
    }
  }

  static SourceFactors of(Problem problem) {
    return problem.dimensions().large()
        ? problem.table(SourceFactors.class, SourceFactors::new)
        : new SourceFactors(problem);
  }

  double[][] of(int source) {
    return values[source];
  }
}
