package dev.edgewise.jobs.input;

import dev.edgewise.InputException;
import dev.edgewise.series.Series;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Cuts series at missing values and at gaps in time, so that no step spans either. */
final class Segments {
  /** A step this many times the usual one is a gap; one lost row makes it twice. */
  private static final double GAP = 1.75;

  private static final int STEPS_FOR_OWN_RATE = 5;

  /** The known inputs at an observation; null where they are missing. */
  interface Drives {
    double @Nullable [] at(Observation observation, boolean last);
  }

  private Segments() {}

  /**
   * Times are counted from the earliest in the file, exactly, so that large ones lose no digits.
   */
  static List<Series> of(SeriesFile file, @Nullable Drives drives, Consumer<String> notes) {
    BigDecimal origin =
        file.runs().stream()
            .map(run -> run.get(0).at())
            .min(Comparator.naturalOrder())
            .orElseThrow();
    double usual = median(file.runs().stream().flatMapToDouble(Segments::steps));
    List<Series> segments = new ArrayList<>();
    int gaps = 0;
    int dropped = 0;
    for (List<Observation> run : file.runs()) {
      double[] steps = steps(run).toArray();
      double longest =
          GAP * (steps.length >= STEPS_FOR_OWN_RATE ? median(Arrays.stream(steps)) : usual);
      double[][] inputs = drives == null ? null : new double[run.size()][];
      boolean[] whole = new boolean[run.size()];
      for (int t = 0; t < run.size(); t++) {
        whole[t] = complete(run.get(t).values());
        if (drives != null && inputs != null && whole[t]) {
          double[] input = drives.at(run.get(t), t == steps.length);
          // Nothing is predicted from a series' last observation, so it needs no input of its own.
          input = input == null && t == steps.length && t > 0 ? inputs[t - 1] : input;
          whole[t] = input != null && complete(input);
          inputs[t] = input == null ? new double[0] : input;
        }
      }
      Series all =
          new Series(
              run.get(0).series(),
              run.stream().mapToDouble(o -> o.at().subtract(origin).doubleValue()).toArray(),
              run.stream().map(Observation::values).toArray(double[][]::new),
              inputs);
      int from = 0;
      for (int t = 0; t <= steps.length; t++) {
        boolean inside = t < steps.length;
        boolean gap = inside && steps[t] > longest;
        boolean missing = inside && !(whole[t] && whole[t + 1]);
        gaps += gap ? 1 : 0;
        dropped += missing && !gap ? 1 : 0;
        if (!inside || gap || missing) {
          if (t > from) {
            segments.add(all.slice(from, t + 1));
          }
          from = t + 1;
        }
      }
    }
    if (dropped > 0) {
      notes.accept(
          file.name() + ": " + dropped + " transitions touch a missing value and were dropped");
    }
    if (gaps > 0) {
      notes.accept(
          file.name()
              + ": the series were split at "
              + gaps
              + (gaps == 1 ? " gap" : " gaps")
              + " in time; no step spans one");
    }
    if (segments.isEmpty()) {
      throw new InputException(
          file.name()
              + ", line "
              + file.runs().get(0).get(0).line()
              + ": no series has two complete observations in a row"
              + sparsestNode(file));
    }
    return segments;
  }

  /** In a long table one misspelt name makes a node that is missing nearly everywhere. */
  private static String sparsestNode(SeriesFile file) {
    List<Observation> all = file.runs().stream().flatMap(List::stream).toList();
    long[] missing =
        IntStream.range(0, file.nodes().size())
            .mapToLong(n -> all.stream().filter(o -> Double.isNaN(o.values()[n])).count())
            .toArray();
    int worst =
        IntStream.range(0, missing.length).reduce(0, (a, b) -> missing[b] > missing[a] ? b : a);
    return missing[worst] == 0
        ? ""
        : "; the node "
            + file.nodes().get(worst).name()
            + " is missing at "
            + missing[worst]
            + " of "
            + all.size()
            + " times";
  }

  private static boolean complete(double[] values) {
    return Arrays.stream(values).noneMatch(Double::isNaN);
  }

  private static DoubleStream steps(List<Observation> run) {
    return IntStream.range(1, run.size())
        .mapToDouble(t -> run.get(t).at().subtract(run.get(t - 1).at()).doubleValue());
  }

  private static double median(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return sorted.length == 0 ? 0 : sorted[(sorted.length - 1) / 2];
  }
}
