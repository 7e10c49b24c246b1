package dev.edgewise.infer.gibbs;

import dev.edgewise.infer.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** What the other ends of a block's undirected edges say of them. Each far node is visited once. */
final class ReverseEvidence {
  /** Answers for one far node. */
  interface Source {
    /** Some numbers for each of the sources that are asked about, which are in ascending order. */
    double[][] of(int node, int[] asked);
  }

  private ReverseEvidence() {}

  /**
   * By target and then by source, as those are given. A self-loop or a directed edge has no other
   * end, and gets two zeros.
   */
  static double[][][] ask(Problem problem, int[] targets, int[][] sources, Source reverseEvidence) {
    SortedMap<Integer, List<int[]>> places = new TreeMap<>();
    double[][][] answers = new double[targets.length][][];
    for (int n = 0; n < targets.length; n++) {
      answers[n] = new double[sources[n].length][];
      Arrays.fill(answers[n], new double[2]);
      for (int k = 0; k < sources[n].length; k++) {
        if (!problem.directed() && sources[n][k] != targets[n]) {
          places.computeIfAbsent(sources[n][k], far -> new ArrayList<>()).add(new int[] {n, k});
        }
      }
    }
    places.forEach(
        (far, asking) -> {
          int[] asked = asking.stream().mapToInt(place -> targets[place[0]]).toArray();
          double[][] said = reverseEvidence.of(far, asked);
          IntStream.range(0, said.length)
              .forEach(n -> answers[asking.get(n)[0]][asking.get(n)[1]] = said[n]);
        });
    return answers;
  }
}
