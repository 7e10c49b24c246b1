package dev.edgewise.prepare.breaks;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.model.Scaling;
import dev.edgewise.numerics.Indices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the resets, the steps of level and scale, and the changes of wiring in each series.
 *
 * @param columns those after the first {@code nodes} are inputs
 * @param model it need only be roughly right
 */
public record BreakSearch(List<Node> columns, int nodes, Terms model) {
  public static final int MOST_NODES = 200;
  private static final int FEWEST_STEPS = 120;
  private static final int STEPS_PER_NODE = 5;

  /** The clustering of errors from which a change of the weights may be the model's own fault. */
  private static final double CLUSTERED = 0.08;

  /** In deviations: how far the readings of a node that is named must move. */
  private static final double MOVED = 0.5;

  /** With more pieces or more changes than this, a series wanders, and has no breaks to name. */
  private static final int MOST_PIECES = 20;

  private static final int MOST_CHANGES = 6;

  /** The gain that a step needs, and that from which another node shares in it. */
  private static final double STEP = 40;

  private static final double SHARED_STEP = 20;

  /** The log odds that a change of wiring needs, and those up to which two epochs are one. */
  private static final double REWIRED = 12;

  private static final double ALIKE = 6;

  /** The factor by which a scale must change, and the deviance that rescaling may cost. */
  private static final double RESCALED = 2.5;

  private static final double COST = 10;

  /** Null for pieces that are too short, or too many. */
  private @Nullable Scan scan(List<Series> pieces) {
    Dataset data = Dataset.of(columns, pieces);
    return data.transitions(0) < Math.max(FEWEST_STEPS, STEPS_PER_NODE * nodes)
            || pieces.size() > MOST_PIECES
        ? null
        : new Scan(data, nodes, model);
  }

  /**
   * The pieces of one series, cut at its breaks. Only readings that have a unit can change scale.
   */
  public List<Series> cut(List<Series> given, boolean levels, boolean scales, boolean wiring) {
    Scan first = scan(given);
    if (first == null) {
      return given;
    }
    List<Break> steps = levels ? steps(given, first) : List.of();
    List<Series> pieces = Pieces.cut(given, steps);
    pieces =
        scales && Scaling.of(model) == Scaling.PROPORTIONAL
            ? rescaled(pieces, steps.isEmpty() ? first : scan(pieces))
            : pieces;
    List<Break> changes =
        wiring ? changes(pieces, pieces.equals(given) ? first : scan(pieces)) : List.of();
    return Pieces.cut(
        Pieces.cut(pieces, changes == null || changes.size() > MOST_CHANGES ? List.of() : changes),
        resets(first, steps));
  }

  /** Lone steps that are wild at most nodes. Two in a row are a wild reading. */
  private List<Break> resets(Scan scan, List<Break> steps) {
    int[] leaps = new int[scan.length];
    Arrays.stream(scan.wild).flatMapToInt(BitSet::stream).forEach(t -> leaps[t]++);
    List<Break> found =
        IntStream.range(1, scan.length - 1)
            .filter(t -> 2 * leaps[t] > nodes && leaps[t - 1] + leaps[t + 1] == 0)
            .mapToObj(t -> Break.at(Break.Kind.RESET, "", scan.time(t), Double.NaN))
            .filter(reset -> steps.stream().noneMatch(step -> step.time() == reset.time()))
            .toList();
    // Where single nodes often leap too, leaps are the nature of the data.
    long leaping = Arrays.stream(leaps).filter(count -> count > 0).count();
    return 2L * found.size() < leaping ? List.of() : found;
  }

  /** The clearest first, and then each beside those before it. */
  private List<Break> steps(List<Series> given, Scan first) {
    List<Break> found = new ArrayList<>();
    List<Series> pieces = given;
    for (Scan scan = first; scan != null; scan = scan(pieces)) {
      List<Scan.Date> dates = Indices.list(nodes, scan::level);
      Scan.Date best =
          dates.stream()
              .filter(scan::sharp)
              .max(Comparator.comparingDouble(Scan.Date::gain))
              .orElse(null);
      if (best == null || best.gain() < STEP) {
        return found;
      }
      for (int node = 0; node < nodes; node++) {
        Scan.Date own = dates.get(node);
        boolean stepping = own.gain() > SHARED_STEP && Math.abs(own.at() - best.at()) <= 2;
        int row = scan.timeline.row(best.at()) + 1;
        if (stepping
            && (own.equals(best) || moves(Dataset.of(columns, pieces).column(node), row))) {
          found.add(scan.dated(Break.Kind.LEVEL, columns.get(node).name(), best));
        }
      }
      int before = pieces.size();
      pieces = Pieces.cut(given, found);
      if (pieces.size() == before) {
        break;
      }
    }
    return List.of();
  }

  /** The targets of a sensor that steps get other terms too, though their readings stay. */
  private static boolean moves(double[] readings, int row) {
    double[] before = Arrays.copyOf(readings, row);
    return Math.abs(
            Dataset.mean(Arrays.copyOfRange(readings, row, readings.length)) - Dataset.mean(before))
        > MOVED * Dataset.deviation(before);
  }

  /**
   * With each node's earlier readings on its later scale, where that explains its targets no worse.
   */
  private List<Series> rescaled(List<Series> given, @Nullable Scan first) {
    List<Series> pieces = given;
    Scan scan = first;
    for (int i = 0; i < nodes && scan != null; i++) {
      Scan.Date date = scan.scale(i);
      double[] left = scan.residuals(i);
      double gain =
          Quantiles.robustDeviation(Arrays.copyOfRange(left, date.at(), left.length), 0)
              / Quantiles.robustDeviation(Arrays.copyOf(left, date.at()), 0);
      if (date.gain() < STEP
          || !scan.sharp(date)
          || !Double.isFinite(Math.log(gain))
          || Math.abs(Math.log(gain)) < Math.log(RESCALED)) {
        continue;
      }
      Break found =
          atStep(pieces.get(0), scan.dated(Break.Kind.SCALE, columns.get(i).name(), date));
      List<Series> cut = Pieces.cut(pieces, List.of(found));
      List<Series> other = Pieces.rescaled(cut, i, found.time());
      Scan plain = scan(cut);
      Scan next = scan(other);
      if (plain != null && next != null && deviance(next, i) < deviance(plain, i) + COST) {
        pieces = other;
        scan = next;
      }
    }
    return pieces;
  }

  /** A change of units moves the level too, which dates it better. */
  private static Break atStep(Series series, Break scale) {
    double slack = Scan.MARGIN * series.step(0);
    for (Break step : series.breaks()) {
      boolean near = step.time() > scale.lower() - slack && step.time() < scale.upper() + slack;
      if (near && step.kind() == Break.Kind.LEVEL && step.node().equals(scale.node())) {
        return new Break(
            scale.kind(), step.node(), step.time(), step.lower(), step.upper(), Double.NaN);
      }
    }
    return scale;
  }

  private double deviance(Scan scan, int without) {
    return IntStream.range(0, nodes)
        .filter(i -> i != without)
        .mapToDouble(i -> scan.length * 2 * Math.log(Dataset.deviation(scan.residuals(i))))
        .sum();
  }

  /** The clearest, and then those on each side of it; null unless they leave steady stretches. */
  private @Nullable List<Break> changes(List<Series> pieces, @Nullable Scan scan) {
    if (scan == null) {
      return List.of();
    }
    Scan.Date date = scan.wiring(REWIRED);
    if (date == null) {
      return scan.clustering() < CLUSTERED + 1 / Math.sqrt(scan.length) ? List.of() : null;
    } else if (!scan.sharp(date)
        || Math.min(date.at(), scan.length - date.at()) < 2 * Scan.MARGIN) {
      return null;
    }
    Break change = scan.dated(Break.Kind.WIRING, "", date);
    List<Break> found = new ArrayList<>(List.of(change));
    for (List<Series> side :
        Pieces.cut(pieces, found).stream()
            .collect(Collectors.partitioningBy(piece -> piece.times()[0] < change.time()))
            .values()) {
      List<Break> more = changes(side, scan(side));
      if (more == null) {
        return null;
      }
      found.addAll(more);
    }
    return found;
  }

  /** Whether two sets of pieces have one wiring, as far as they can tell. */
  public boolean alike(List<Series> one, List<Series> other) {
    Scan scan = scan(Stream.concat(one.stream(), other.stream()).toList());
    return scan != null && scan.differs(scan.timeline.seriesStart(one.size())) < ALIKE;
  }
}
