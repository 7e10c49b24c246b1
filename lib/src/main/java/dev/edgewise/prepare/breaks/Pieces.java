package dev.edgewise.prepare.breaks;

import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Layers;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Series;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Cuts series at their breaks, and gives the pieces their epochs. */
public final class Pieces {
  private static final String EPOCH = "epoch ";

  private Pieces() {}

  /** Each run of pieces that have one label and one owner. */
  public static List<List<Series>> bySeries(List<Series> all) {
    return List.copyOf(
        all.stream()
            .collect(
                Collectors.groupingBy(
                    piece -> List.of(piece.label(), piece.membership()),
                    LinkedHashMap::new,
                    Collectors.toList()))
            .values());
  }

  /** With some more breaks, at each of which a new piece starts. */
  public static List<Series> cut(List<Series> given, List<Break> breaks) {
    if (breaks.isEmpty()) {
      return given;
    }
    List<Series> pieces = new ArrayList<>();
    for (Series series : given) {
      Series marked = series.plus(breaks);
      int[] starts =
          IntStream.concat(
                  IntStream.of(0, series.length()),
                  breaks.stream().mapToInt(each -> series.rowAt(each.time())))
              .distinct()
              .sorted()
              .toArray();
      IntStream.range(1, starts.length)
          .filter(n -> starts[n] - starts[n - 1] > 1)
          .forEach(n -> pieces.add(marked.slice(starts[n - 1], starts[n])));
    }
    return pieces;
  }

  /** Without the rows in which the whole logger was stuck. */
  public static List<Series> withoutStuckRows(Series series) {
    BitSet kept = new BitSet();
    kept.set(0, series.length());
    series.breaks().stream()
        .filter(each -> each.node().isEmpty() && !Double.isNaN(each.end()))
        .forEach(each -> kept.clear(series.rowAt(each.time()), series.rowAt(each.end()) + 1));
    List<Series> pieces = new ArrayList<>();
    for (int from = kept.nextSetBit(0);
        from >= 0;
        from = kept.nextSetBit(kept.nextClearBit(from))) {
      if (kept.nextClearBit(from) - from > 1) {
        pieces.add(series.slice(from, kept.nextClearBit(from)));
      }
    }
    return pieces;
  }

  /** With a node's readings before some time given the centre and the spread of those after it. */
  static List<Series> rescaled(List<Series> pieces, int node, double time) {
    Function<Boolean, double[]> side =
        early ->
            pieces.stream()
                .filter(piece -> piece.times()[0] < time == early)
                .flatMapToDouble(piece -> Arrays.stream(piece.column(node)))
                .toArray();
    double[] before = side.apply(true);
    double[] after = side.apply(false);
    double gain = Dataset.deviation(after) / Dataset.deviation(before);
    double shift = Dataset.mean(after) - gain * Dataset.mean(before);
    return pieces.stream()
        .map(
            piece ->
                piece.times()[0] < time
                    ? piece.mapped((i, x) -> i == node ? gain * x + shift : x)
                    : piece)
        .toList();
  }

  /** Whether two stretches have come after the same breaks. */
  public static boolean betweenSameTimes(List<Series> one, List<Series> other) {
    Function<Series, List<Break>> passed =
        piece ->
            piece.breaks().stream()
                .filter(
                    each ->
                        (each.kind() == Break.Kind.WIRING || each.kind().newLevels())
                            && each.time() <= piece.times()[0])
                .toList();
    return passed.apply(one.get(0)).equals(passed.apply(other.get(0)));
  }

  /**
   * With an epoch as each piece's condition, if the recording has a break of some kinds. A stretch
   * between two breaks joins the first of its subject's epochs that it is {@code alike}.
   */
  public static List<Series> inEpochs(
      List<Series> all,
      Predicate<Break.Kind> kinds,
      BiPredicate<List<Series>, List<Series>> alike) {
    Function<Series, Long> passed =
        piece ->
            piece.breaks().stream()
                .filter(each -> kinds.test(each.kind()) && each.time() <= piece.times()[0])
                .map(Break::time)
                .distinct()
                .count();
    if (all.stream().allMatch(piece -> passed.apply(piece) == 0)) {
      return all;
    }
    Map<String, List<List<Series>>> bySubject = new HashMap<>();
    List<Series> named = new ArrayList<>();
    for (List<Series> series : bySeries(all)) {
      String subject = series.get(0).membership().subject();
      List<List<Series>> epochs = bySubject.computeIfAbsent(subject, added -> new ArrayList<>());
      int last = -1;
      for (List<Series> stretch :
          series.stream()
              .collect(Collectors.groupingBy(passed, TreeMap::new, Collectors.toList()))
              .values()) {
        int before = last;
        int epoch =
            IntStream.range(0, epochs.size())
                .filter(n -> n != before && alike.test(epochs.get(n), stretch))
                .findFirst()
                .orElse(epochs.size());
        if (epoch == epochs.size()) {
          epochs.add(stretch);
        }
        stretch.forEach(
            piece -> named.add(piece.with(new Membership(subject, EPOCH + (epoch + 1)))));
        last = epoch;
      }
    }
    return Layers.sorted(named);
  }
}
