package dev.edgewise.grid;

import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * Shortlists the disturbances that are worth simulating. In the linear approximation, failed lines
 * act as powers sent across them, of a size that their flows predict.
 */
final class Suspects {
  private static final int MOST_FAILURES = 3;
  private static final int BEAM = 24;
  private static final int KEPT = 10;

  /**
   * The relative error of a predicted size, and what it is taken to be while other failures may be
   * missing.
   */
  private static final double ROUGH = 0.2;

  private static final double OPEN = 1;

  /** In log probability: how far behind the best a disturbance may be. */
  private static final double BEHIND = 40;

  /** The shares of the shift's variance that the approximation is allowed to miss. */
  private static final double WANDER = 0.1;

  private static final double SINGLE = 1e-3;

  private final SeriesKernels kernels = SeriesKernels.create();
  private final Shift shift;
  private final GridModel grid;
  private final double[] observed;
  private final double[][] signatures;
  private final double[] own;
  private final Map<Integer, double[]> transfers = new HashMap<>();

  /** It weighs the shift as this approximation can follow it. */
  final Whitener whitener;

  Suspects(Shift shift) {
    this.shift = shift;
    grid = shift.grid;
    Shift.Expected nothing = Objects.requireNonNull(shift.expected(Disturbance.NONE));
    whitener = shift.scatter(nothing.covariance(), WANDER * shift.size(), SINGLE * shift.size());
    observed = whitener.apply(shift.observed);
    signatures = Dense.rows(grid.lines.size(), e -> whitener.apply(shift.across(e)));
    own = Dense.vector(signatures.length, e -> angle(transfer(e), e));
  }

  /** The shifts of all buses for a unit of power across a line. */
  private double[] transfer(int line) {
    double[] unit = new double[grid.rest.length];
    unit[grid.lines.get(line).to()] = 1;
    unit[grid.lines.get(line).from()] = -1;
    return shift.compliance.solve(unit);
  }

  private double angle(double[] shifts, int line) {
    return shifts[grid.lines.get(line).to()] - shifts[grid.lines.get(line).from()];
  }

  /** The powers that stand for some failures. All but the last must be lines of the beam. */
  private double[] sizes(List<Integer> lines) {
    int count = lines.size();
    DMatrixRMaj system = CommonOps_DDRM.identity(count);
    DMatrixRMaj flows = new DMatrixRMaj(count, 1);
    for (int a = 0; a < count; a++) {
      Line line = grid.lines.get(lines.get(a));
      flows.set(a, grid.flow(line, grid.rest));
      for (int b = 0; b < count; b++) {
        int first = lines.get(Math.min(a, b));
        int second = lines.get(Math.max(a, b));
        double angle =
            a == b ? own[first] : angle(transfers.computeIfAbsent(first, this::transfer), second);
        system.add(a, b, -grid.stiffness(line, grid.rest) * angle);
      }
    }
    DMatrixRMaj sizes = new DMatrixRMaj(count, 1);
    CommonOps_DDRM.solve(system, flows, sizes);
    return sizes.data;
  }

  /** Whether a line's failure would move no sensor by as much as the noise of one reading. */
  boolean silent(int line) {
    double size = Math.abs(sizes(List.of(line))[0]);
    double[] moved = shift.across(line);
    return IntStream.range(0, moved.length)
        .allMatch(k -> size * Math.abs(moved[k]) < shift.recording.noise[k]);
  }

  /** The log likelihood of Σ sizes·directions, where each size has a normal error. */
  private double fit(double[][] directions, double[] sizes, double error) {
    double[] left = observed.clone();
    IntStream.range(0, sizes.length).forEach(a -> kernels.add(left, -sizes[a], directions[a]));
    DMatrixRMaj inner = CommonOps_DDRM.identity(sizes.length);
    double[] along = new double[sizes.length];
    for (int a = 0; a < sizes.length; a++) {
      along[a] = error * sizes[a] * kernels.dot(directions[a], left);
      for (int b = 0; b < sizes.length; b++) {
        inner.add(
            a, b, error * error * sizes[a] * sizes[b] * kernels.dot(directions[a], directions[b]));
      }
    }
    if (!(CommonOps_DDRM.trace(inner) < 1e12)) {
      return Double.NEGATIVE_INFINITY;
    }
    Whitener free = Whitener.of(inner);
    return free.logDensity(along) + free.squares(along) - kernels.dot(left, left) / 2;
  }

  private double fit(List<Integer> lines, double error) {
    return fit(
        lines.stream().map(e -> signatures[e]).toArray(double[][]::new), sizes(lines), error);
  }

  private static <T> List<T> best(Map<T, Double> scores, int count) {
    return scores.entrySet().stream()
        .sorted(Map.Entry.<T, Double>comparingByValue().reversed())
        .limit(count)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Nothing, and then the best of each other kind. */
  List<Disturbance> shortlist() {
    Map<Disturbance, Double> kept =
        new LinkedHashMap<>(Map.of(Disturbance.NONE, -kernels.dot(observed, observed) / 2));
    List<List<Integer>> beam = List.of(List.of());
    for (int count = 1; count <= MOST_FAILURES; count++) {
      double fewer = Collections.max(kept.values());
      Map<Disturbance, Double> scores = new LinkedHashMap<>();
      Map<List<Integer>, Double> open = new LinkedHashMap<>();
      for (List<Integer> stem : beam) {
        for (int e = 0; e < signatures.length; e++) {
          List<Integer> lines = Stream.concat(stem.stream(), Stream.of(e)).toList();
          Disturbance event = Disturbance.cutting(lines.stream().sorted().toList());
          if (!stem.contains(e) && !scores.containsKey(event)) {
            scores.put(event, fit(lines, ROUGH) + event.logOdds(own.length, grid.rest.length));
            open.put(lines, count == 1 ? fit(lines, OPEN) : scores.get(event));
          }
        }
      }
      // A further failure must pay for itself, or the list would fill with lines that carry
      // nothing.
      double bar = count == 1 ? Double.NEGATIVE_INFINITY : fewer - 3;
      scores.values().removeIf(score -> !(score > bar));
      best(scores, KEPT).forEach(event -> kept.put(event, scores.get(event)));
      beam = best(open, count == 1 ? BEAM : BEAM / 4);
    }
    Map<Disturbance, Double> loads = loads();
    best(loads, KEPT).forEach(event -> kept.put(event, loads.get(event)));
    double top = Collections.max(kept.values());
    Set<Integer> kinds = new HashSet<>();
    return kept.entrySet().stream()
        .filter(entry -> kinds.add(entry.getKey().kind()) || entry.getValue() > top - BEHIND)
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Each bus loses all its power, or has the change that fits best. */
  private Map<Disturbance, Double> loads() {
    Map<Disturbance, Double> scores = new LinkedHashMap<>();
    for (int bus = 0; bus < grid.rest.length; bus++) {
      double[] direction = whitener.apply(shift.responses[bus]);
      double fitted = kernels.dot(direction, observed) / kernels.dot(direction, direction);
      for (Disturbance event :
          List.of(
              new Disturbance(List.of(), bus, fitted, false),
              new Disturbance(List.of(), bus, -grid.powers[bus], true))) {
        if (Math.abs(event.power()) > 0) {
          double error = event.sized() ? ROUGH : OPEN;
          double fit = fit(new double[][] {direction}, new double[] {event.power()}, error);
          scores.put(event, fit + event.logOdds(own.length, grid.rest.length));
        }
      }
    }
    return scores;
  }
}
