package dev.edgewise.prepare.breaks;

import dev.edgewise.Groups;
import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Layers;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Series;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Cuts series at their breaks, and gives the pieces their epochs. */
public final class Pieces {
  private static final String EPOCH = "epoch ";

  private Pieces() {}

  /** Each run of pieces that have one label and one owner. */
  public static List<List<Series>> bySeries(List<Series> all) {
    return List.copyOf(
        Groups.of(all, piece -> List.of(piece.label(), piece.membership())).values());
  }

  /** With some more breaks, at each of which a new piece starts. */
  public static List<Series> cut(List<Series> given, List<Break> breaks) {
    if (breaks.isEmpty()) {
      return given;
    }
    List<Series> pieces = new ArrayList<>();
    for (Series series : given) {
      Series marked = series.plus(breaks);
      SortedSet<Integer> ends = new TreeSet<>(List.of(series.length()));
      breaks.forEach(each -> ends.add(series.rowAt(each.time())));
      int from = 0;
      for (int end : ends) {
        if (end - from > 1) {
          pieces.add(marked.slice(from, end));
        }
        from = end;
      }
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
    Predicate<Series> early = piece -> piece.times()[0] < time;
    double[] before = column(pieces.stream().filter(early), node);
    double[] after = column(pieces.stream().filter(early.negate()), node);
    double gain = Dataset.deviation(after) / Dataset.deviation(before);
    double shift = Dataset.mean(after) - gain * Dataset.mean(before);
    Series.StateFunction moved = (i, x) -> i == node ? gain * x + shift : x;
    return pieces.stream().map(piece -> early.test(piece) ? piece.mapped(moved) : piece).toList();
  }

  private static double[] column(Stream<Series> pieces, int node) {
    return pieces.flatMapToDouble(piece -> Arrays.stream(piece.column(node))).toArray();
  }

  /** Whether two stretches have come after the same breaks. */
  public static boolean betweenSameTimes(List<Series> one, List<Series> other) {
    Predicate<Break.Kind> lasting = kind -> kind == Break.Kind.WIRING || kind.newLevels();
    return one.get(0).passed(lasting).toList().equals(other.get(0).passed(lasting).toList());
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
        piece -> piece.passed(kinds).map(Break::time).distinct().count();
    if (all.stream().allMatch(piece -> passed.apply(piece) == 0)) {
      return all;
    }
    Map<String, List<List<Series>>> bySubject = new HashMap<>();
    List<Series> named = new ArrayList<>();
    for (List<Series> series : bySeries(all)) {
      String subject = series.get(0).membership().subject();
      List<List<Series>> epochs = bySubject.computeIfAbsent(subject, added -> new ArrayList<>());
      int last = -1;
      for (List<Series> stretch : new TreeMap<>(Groups.of(series, passed)).values()) {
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
