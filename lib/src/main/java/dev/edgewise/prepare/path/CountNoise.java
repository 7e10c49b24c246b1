package dev.edgewise.prepare.path;

import dev.edgewise.data.Dataset;
import dev.edgewise.numerics.Dense;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;

/**
 * The noise of abundances that come from counting reads. The logarithm of a count of n has a
 * variance of dispersion/n.
 *
 * @param reads by node, the standard state of one read; empty if that is its least reading
 * @param dispersion zero where nothing was counted, 1 for Poisson's counts, and more for clumped
 *     ones
 */
record CountNoise(double[] reads, double dispersion) {
  static final CountNoise NONE = new CountNoise(new double[0], 0);

  /** What some readings may have, the least first. Whole numbers are counts, and zeros may be. */
  static List<CountNoise> possible(Standardised start) {
    Dataset data = start.observed().data();
    if (!start.units().logarithmic()) {
      return List.of(NONE);
    }
    double[] values = data.values().filter(Double::isFinite).toArray();
    boolean whole = Arrays.stream(values).allMatch(value -> value == Math.rint(value));
    double[] reads = Dense.vector(whole ? data.rows() : 0, i -> start.units().inward(i, 1));
    boolean zeros = Arrays.stream(values).anyMatch(value -> value == 0);
    return DoubleStream.of(0, 1, 5, 25)
        .filter(dispersion -> dispersion == 0 ? !whole : whole || zeros)
        .mapToObj(dispersion -> new CountNoise(reads, dispersion))
        .toList();
  }

  /** The state at which a node's variance is one. */
  double level(int node, double least) {
    return Math.log(dispersion) + (reads.length == 0 ? least : reads[node]);
  }

  List<String> assumptions() {
    String clumped = "; they vary about %.0f times as much as Poisson's counts.";
    String said =
        "The readings were taken for counts of reads, so that small ones are less sure"
            + (dispersion > 1 ? String.format(Locale.ROOT, clumped, dispersion) : ".");
    return dispersion == 0 ? List.of() : List.of(said);
  }
}
