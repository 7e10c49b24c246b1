package dev.edgewise.grid;

import dev.edgewise.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
        draws.add(
            new Finding.Draw(
                Arrays.stream(sets.failures()).mapToObj(evidence.lines()::get).toList(),
                sets.loss()));
      }
    }
    double[] probabilities =
        Arrays.stream(sums).map(sum -> sum / (Finding.DRAWS * OutageMethod.THIN)).toArray();
    // A failure is seen only if its evidence, half the information, clearly beats the prior odds.
    double audible = 2 * Math.log(20.0 * information.length);
    double[] misfits = evidence.misfits(sets.failures());
    Map<String, double[]> statistics = new LinkedHashMap<>();
    statistics.put(LineStatistics.PROBABILITY, probabilities);
    statistics.put(
        LineStatistics.UNEXPLAINED,
        new double[] {
          IntStream.range(0, misfits.length)
              .filter(bus -> misfits[bus] > MISFIT)
              .reduce((a, b) -> misfits[b] > misfits[a] ? b : a)
              .orElse(-1)
        });
    statistics.put(
        LineStatistics.SILENT, Arrays.stream(information).map(m -> m < audible ? 1 : 0).toArray());
    statistics.put(
        LineStatistics.TWIN,
        IntStream.range(0, sums.length)
            .mapToDouble(
                line ->
                    probabilities[line] < 0.05 || information[line] < audible
                        ? -1
                        : twin(evidence, information, probabilities, line))
            .toArray());
    return new Finding(draws, statistics);
  }

  /** Another suspect whose failure would look the same, or that takes turns with this one. */
  private static int twin(
      OutageEvidence evidence, double[] information, double[] probabilities, int line) {
    double[] overlap = evidence.overlap(line);
    IntToDoubleFunction distance =
        other -> information[line] + information[other] - 2 * overlap[other];
    return IntStream.range(0, overlap.length)
        .filter(
            other ->
                other != line
                    && (distance.applyAsDouble(other) < DISTINCT
                        || (probabilities[line] < 0.95
                            && probabilities[other] >= 0.05
                            && overlap[other] > DISTINCT)))
        .boxed()
        .min(Comparator.comparingDouble(distance::applyAsDouble))
        .orElse(-1);
  }
}
