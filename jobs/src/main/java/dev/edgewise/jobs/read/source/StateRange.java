package dev.edgewise.jobs.read.source;

import dev.edgewise.InputException;
import dev.edgewise.Quantiles;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.jobs.read.layout.Observation;
import dev.edgewise.jobs.read.layout.ReadOptions;
import dev.edgewise.jobs.read.layout.SeriesFile;
import dev.edgewise.model.Events;
import dev.edgewise.model.Family;
import dev.edgewise.model.Scaling;
import dev.edgewise.numerics.Indices;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToDoubleFunction;

/** Checks that a table holds only states that its model can have. */
final class StateRange {
  /** Readings may stray beyond the range by this share of their own span, as noisy ones do. */
  private static final double STRAY = 0.05;

  private static final String ZERO =
      ", and above it unless the path is reconstructed. With infer, or Data.reconstruct: true, a"
          + " zero is a reading below a detection limit";

  private StateRange() {}

  /** Only a path that is {@code reconstructed} can have zeros on the scale of the logarithm. */
  static void check(SeriesFile file, Dynamics dynamics, boolean reconstructed) {
    Family model = Family.of(dynamics);
    Events events = ReadOptions.eventsOf(dynamics);
    boolean logarithmic = Scaling.of(dynamics).logarithmic();
    if (events != null) {
      checkEvents(file, events);
    }
    if (Double.isInfinite(model.lowest()) && Double.isInfinite(model.highest())) {
      return;
    }
    List<Observation> rows = byLine(file);
    double[] values = rows.stream().flatMapToDouble(row -> Arrays.stream(row.values())).toArray();
    double allowance =
        STRAY
            * Math.min(
                model.highest() - model.lowest(),
                Quantiles.of(values, 0.99) - Quantiles.of(values, 0.01));
    int width = file.nodes().size();
    IntFunction<String> message =
        n -> refusal(file, rows.get(n / width), n % width, dynamics, range(model));
    IntToDoubleFunction excess =
        n -> Math.max(model.lowest() - values[n], values[n] - model.highest());
    for (int n = 0; n < values.length; n++) {
      boolean zero = logarithmic && values[n] == 0;
      if (excess.applyAsDouble(n) > allowance
          || (logarithmic && values[n] < 0)
          || (zero && !reconstructed)) {
        String remedy = zero ? ZERO : ". Change its units, or leave the cell empty";
        throw new InputException(message.apply(n) + remedy);
      }
    }
    for (int i = 0; logarithmic && i < width; i++) {
      int node = i;
      if (rows.stream().noneMatch(row -> row.values()[node] > 0)) {
        throw file.fault(
            "node %s is never above zero, so nothing can be learnt of it. Leave it out with"
                + " --ignore",
            file.nodes().get(i));
      }
    }
    int[] strays = Indices.where(values.length, n -> excess.applyAsDouble(n) > 0);
    if (strays.length > 0) {
      String remark =
          ". Readings that stray so little were taken for noise; there are " + strays.length;
      file.notes().accept(message.apply(strays[0]) + remark);
    }
  }

  private static void checkEvents(SeriesFile file, Events model) {
    List<Observation> rows = byLine(file);
    boolean minusOne =
        rows.stream().anyMatch(row -> Arrays.stream(row.values()).anyMatch(state -> state == -1));
    for (Observation row : rows) {
      for (int i = 0; i < row.values().length; i++) {
        String wanted =
            Double.isNaN(row.values()[i]) ? null : model.refusal(row.values()[i], minusOne);
        if (wanted != null) {
          throw new InputException(refusal(file, row, i, model, wanted));
        }
      }
    }
  }

  private static List<Observation> byLine(SeriesFile file) {
    return file.observations().sorted(Comparator.comparingLong(Observation::line)).toList();
  }

  private static String refusal(
      SeriesFile file, Observation row, int node, Dynamics model, String wanted) {
    String state = "node " + file.nodes().get(node) + " is " + plain(row.values()[node]);
    String rule = "a state of the model " + model.name() + " must be " + wanted;
    return file.name() + ", " + row.place() + ": " + state + ", but " + rule;
  }

  private static String range(Family model) {
    if (Double.isInfinite(model.highest())) {
      return "at least " + plain(model.lowest());
    }
    return Double.isInfinite(model.lowest())
        ? "at most " + plain(model.highest())
        : "from " + plain(model.lowest()) + " to " + plain(model.highest());
  }

  private static String plain(double value) {
    return BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
  }
}
