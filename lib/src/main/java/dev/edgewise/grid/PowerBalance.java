package dev.edgewise.grid;

import dev.edgewise.RandomStream;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The verdict from the equation of motion at every bus, for a recording of all buses after the
 * failure.
 */
final class PowerBalance {
  /** In deviations. A thousand buses with weight errors of τ rarely reach it. */
  private static final double MISFIT = 4;

  /** Two lines whose signatures are within three deviations of each other are twins. */
  private static final double DISTINCT = 9;

  private PowerBalance() {}

  static Finding of(OutageEvidence evidence, RandomStream random) {
    double[] information = evidence.information();
    OutageSets sets = new OutageSets(evidence, information);
    double[] sums = new double[information.length];
    List<Finding.Draw> draws = new ArrayList<>();
    for (int step = 1; step <= Finding.DRAWS * OutageMethod.THIN; step++) {
      sets.sweep(sums, random);
      if (step % OutageMethod.THIN == 0) {
        List<Line> failed = Arrays.stream(sets.failures()).mapToObj(evidence.lines()::get).toList();
        draws.add(new Finding.Draw(failed, sets.loss()));
      }
    }
    double[] probabilities =
        Arrays.stream(sums).map(sum -> sum / (Finding.DRAWS * OutageMethod.THIN)).toArray();
    // A failure is seen only if its evidence, half the information, clearly beats the prior odds.
    double audible = 2 * Math.log(20.0 * information.length);
    double[] misfits = evidence.misfits(sets.failures());
    Map<String, double[]> statistics = new LinkedHashMap<>();
    statistics.put(LineStatistics.PROBABILITY, probabilities);
    IntStream poor = IntStream.range(0, misfits.length).filter(bus -> misfits[bus] > MISFIT);
    statistics.put(
        LineStatistics.UNEXPLAINED, new double[] {Dense.argMax(poor, bus -> misfits[bus])});
    statistics.put(
        LineStatistics.SILENT, Arrays.stream(information).map(m -> m < audible ? 1 : 0).toArray());
    double[] twins = new double[sums.length];
    for (int line = 0; line < twins.length; line++) {
      boolean passed = probabilities[line] < 0.05 || information[line] < audible;
      twins[line] = passed ? -1 : twin(evidence, information, probabilities, line);
    }
    statistics.put(LineStatistics.TWIN, twins);
    return new Finding(draws, statistics);
  }

  /** Another suspect whose failure would look the same, or that takes turns with this one. */
  private static int twin(
      OutageEvidence evidence, double[] information, double[] probabilities, int line) {
    double[] overlap = evidence.overlap(line);
    IntToDoubleFunction distance =
        other -> information[line] + information[other] - 2 * overlap[other];
    IntPredicate takesTurns =
        other ->
            probabilities[line] < 0.95 && probabilities[other] >= 0.05 && overlap[other] > DISTINCT;
    IntPredicate alike =
        other -> distance.applyAsDouble(other) < DISTINCT || takesTurns.test(other);
    IntStream others = IntStream.range(0, overlap.length).filter(other -> other != line);
    return Dense.argMax(others.filter(alike), other -> -distance.applyAsDouble(other));
  }
}
