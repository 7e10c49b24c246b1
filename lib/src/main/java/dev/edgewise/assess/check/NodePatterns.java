package dev.edgewise.assess.check;

import dev.edgewise.data.Network;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Columns;
import dev.edgewise.targets.terms.Shortlist;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Patterns in the residuals of single nodes and of pairs, which point to what no model here has.
 */
final class NodePatterns {
  private NodePatterns() {}

  /**
   * The nodes whose residuals are correlated with their own at some lag. A moving mean leaves that,
   * since no lags can undo one.
   */
  static List<Integer> smoothed(List<TargetModels.Target> targets, Timeline timeline) {
    SeriesKernels kernels = SeriesKernels.create();
    int longest = Math.min(Thresholds.MEMORY_LAGS, timeline.length() / timeline.seriesCount() / 4);
    List<Integer> found = new ArrayList<>();
    for (TargetModels.Target target : targets) {
      double[] own = target.residuals();
      // Taking out the levels of short layers leaves a correlation of its own.
      double levels =
          timeline.layered() ? 1 - target.rows().freedom() / (double) target.observations() : 0;
      double bar =
          (Thresholds.LONG_MEMORY + levels + 4 / Math.sqrt(target.observations()))
              * target.squares();
      if (IntStream.rangeClosed(2, longest)
          .anyMatch(lag -> Math.abs(kernels.dot(own, Timeline.rotated(own, lag))) > bar)) {
        found.add(target.node());
      }
    }
    return found;
  }

  /**
   * The two nodes whose residuals are most clearly correlated, if that is beyond chance.
   *
   * @param blurred whether the states are known only through noisy sensors, so that nodes with a
   *     source in common share its error
   * @param rare whether the residuals are of events so rare that two nodes may share none by chance
   */
  static List<Integer> sharingASource(
      List<TargetModels.Target> targets, Network network, boolean blurred, boolean rare) {
    SeriesKernels kernels = SeriesKernels.create();
    int[] nodes = targets.stream().mapToInt(TargetModels.Target::node).toArray();
    double[][] residuals = Dense.rows(nodes.length, n -> targets.get(n).residuals());
    double most = Math.sqrt(4 * Math.log(nodes.length + 1.0)) + Thresholds.PAIR_SCORE;
    List<Integer> pair = List.of();
    double[][] squares = Dense.rows(nodes.length, n -> Columns.product(residuals[n], residuals[n]));
    double[] least =
        Arrays.stream(squares)
            .mapToDouble(own -> rare ? Arrays.stream(own).sum() / Math.sqrt(own.length) : 0)
            .toArray();
    for (int a = 0; a < nodes.length; a++) {
      for (int b = 0; b < a; b++) {
        // This standard score holds when the two are loud at the same times too.
        double score =
            Math.abs(kernels.dot(residuals[a], residuals[b]))
                / Math.sqrt(Math.max(least[a] * least[b], kernels.dot(squares[a], squares[b])));
        // A rate cannot go below zero, so inhibition leaves a trace of its own.
        boolean inhibited =
            rare && Math.min(network.get(nodes[a], nodes[b]), network.get(nodes[b], nodes[a])) < 0;
        if (score > most && !inhibited && !(blurred && related(network, nodes[a], nodes[b]))) {
          most = score;
          pair = List.of(nodes[b], nodes[a]);
        }
      }
    }
    return pair;
  }

  private static boolean related(Network network, int one, int other) {
    int[] first = Shortlist.union(network.sources(one), new int[] {one});
    int[] second = Shortlist.union(network.sources(other), new int[] {other});
    return Shortlist.union(first, second).length < first.length + second.length;
  }
}
