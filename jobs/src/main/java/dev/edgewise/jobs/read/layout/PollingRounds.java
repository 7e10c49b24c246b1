package dev.edgewise.jobs.read.layout;

import dev.edgewise.Quantiles;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Makes one row of the readings that a logger took in turn, a moment apart. */
final class PollingRounds {
  /** A pause ends a round if it is this share of the time between two readings of one node. */
  private static final double PAUSE = 0.25;

  /** Merging must leave at most this share of the rows. */
  private static final double ROWS_LEFT = 0.75;

  private PollingRounds() {}

  /** The file itself, unless its rows fall into rounds in which no node is read twice. */
  static SeriesFile merged(SeriesFile file) {
    long rows = file.rows().count();
    if (file.rows().flatMapToDouble(Arrays::stream).filter(x -> !Double.isNaN(x)).count()
        > ROWS_LEFT * (double) (rows * file.nodes().size())) {
      return file;
    }
    SeriesFile merged = file.with(file.runs().stream().map(PollingRounds::rounds).toList());
    long rounds = merged.rows().count();
    if (rounds > ROWS_LEFT * (double) rows) {
      return file;
    }
    file.note(
        "the nodes were read in turn, so %s times were merged into %s rows, each at the time of its"
            + " first reading",
        rows, rounds);
    return merged;
  }

  private static List<Observation> rounds(List<Observation> run) {
    IntFunction<List<Observation>> readings =
        i -> run.stream().filter(row -> !Double.isNaN(row.values()[i])).toList();
    double period =
        IntStream.range(0, run.get(0).values().length)
            .mapToObj(i -> Segments.steps(readings.apply(i)).toArray())
            .filter(steps -> steps.length > 1)
            .mapToDouble(Quantiles::median)
            .min()
            .orElse(0);
    double[] steps = Segments.steps(run).toArray();
    double pause =
        period == 0 ? 0 : Math.min(PAUSE * period, Segments.BRIDGED_GAP * Quantiles.median(steps));
    List<Observation> rounds = new ArrayList<>(run.subList(0, 1));
    for (int t = 1; t < run.size(); t++) {
      Observation round =
          steps[t - 1] >= pause ? run.get(t) : rounds.remove(rounds.size() - 1).plus(run.get(t));
      if (round == null) {
        return run;
      }
      rounds.add(round);
    }
    return rounds;
  }
}
