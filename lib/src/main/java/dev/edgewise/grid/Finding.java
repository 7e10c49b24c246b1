package dev.edgewise.grid;

import dev.edgewise.RandomStream;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A verdict on a grid's lines.
 *
 * @param draws sets of failed lines from the posterior
 * @param statistics by the names in {@link LineStatistics}
 */
record Finding(List<Draw> draws, Map<String, double[]> statistics) {
  static final int DRAWS = 50;

  /** The loss is minus the log posterior, up to a constant. */
  record Draw(List<Line> failed, double loss) {}

  boolean fits() {
    return statistics.getOrDefault(LineStatistics.UNEXPLAINED, new double[1])[0] < 0;
  }

  /** From the shift of the measured angles. */
  static Finding of(ShiftEvidence evidence, RandomStream random) {
    Shift shift = evidence.shift;
    List<Line> lines = shift.grid.lines;
    Map<Disturbance, Double> chances = evidence.chances();
    double[] failed = new double[lines.size()];
    chances.forEach(
        (event, chance) -> event.lines().forEach(e -> failed[e] = Math.min(1, failed[e] + chance)));
    Map<String, double[]> statistics = new LinkedHashMap<>();
    statistics.put(LineStatistics.PROBABILITY, failed);
    statistics.put(LineStatistics.UNEXPLAINED, new double[] {evidence.unexplained()});
    statistics.put(
        LineStatistics.SILENT, Dense.vector(failed.length, e -> evidence.silent(e) ? 1 : 0));
    statistics.put(
        LineStatistics.TWIN,
        Dense.vector(failed.length, e -> failed[e] < 0.05 ? -1 : rival(chances, failed, e)));
    statistics.put(LineStatistics.TIME, new double[] {evidence.time()});
    double[] changed = new double[shift.grid.rest.length];
    chances.entrySet().stream()
        .filter(entry -> entry.getKey().bus() >= 0)
        .forEach(entry -> changed[entry.getKey().bus()] += entry.getValue());
    statistics.put(LineStatistics.POWER_CHANGED, changed);
    statistics.put(
        LineStatistics.MEASURED, Arrays.stream(shift.recording.buses).asDoubleStream().toArray());
    List<Draw> draws = new ArrayList<>();
    for (int n = 0; n < DRAWS; n++) {
      Map.Entry<Disturbance, Double> drawn = draw(chances, random.uniform());
      List<Line> cut = drawn.getKey().lines().stream().map(lines::get).toList();
      draws.add(new Draw(cut, -Math.log(drawn.getValue())));
    }
    return new Finding(draws, statistics);
  }

  private static Map.Entry<Disturbance, Double> draw(
      Map<Disturbance, Double> chances, double uniform) {
    double left = uniform;
    for (Map.Entry<Disturbance, Double> entry : chances.entrySet()) {
      left -= entry.getValue();
      if (left < 0) {
        return entry;
      }
    }
    return Collections.max(chances.entrySet(), Map.Entry.comparingByValue());
  }

  /** The line that most often fails in this one's place, or −1. */
  private static int rival(Map<Disturbance, Double> chances, double[] failed, int line) {
    double[] instead = new double[failed.length];
    chances.forEach(
        (event, chance) -> {
          double share = event.lines().contains(line) ? -chance : chance;
          event.lines().forEach(e -> instead[e] += share);
        });
    return Dense.argMax(
        IntStream.range(0, failed.length).filter(e -> instead[e] >= 0.05), e -> instead[e]);
  }
}
