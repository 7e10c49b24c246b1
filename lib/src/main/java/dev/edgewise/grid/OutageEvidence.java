package dev.edgewise.grid;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.terms.Design;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The likelihood of every set F of failed lines. Under the known network the equation of motion
 * leaves residuals r = G·x + noise, where column e of G is the flow on line e, and
 *
 * <pre>
 * xₑ = −1 if e has failed, else 0, plus a weight error N(0, τ²)
 * log L(F) − log L(∅) = −Σₑ cₑ − ½·Σₑ Σ_f Mₑf,  over e and f in F
 * c = (I + τ²Q)⁻¹·GᵀWr,  M = (I − (I + τ²Q)⁻¹)/τ²,  Q = GᵀWG
 * </pre>
 *
 * <p>Second differences magnify measurement noise, so r and G are first projected on a few slow,
 * tapered cosines, in which that noise is small and nearly white. W holds each bus's inverse noise
 * variance, taken from what no change of weights can explain.
 */
final class OutageEvidence {
  private static final int MODES = 8;
  private static final int STEPS_PER_MODE = 25;

  /** The noise is not quite white, nor independent between buses; this allows for both. */
  private static final double NOISE_MARGIN = 2;

  /** The least noise, as a share of the typical flow. */
  private static final double NOISE_FLOOR = 1e-4;

  private final SeriesKernels kernels = SeriesKernels.create();
  final List<Line> lines;
  private final double tolerance;
  private final double[][] residuals;

  /** Each line's flow into its higher bus; that into its lower bus is the negative. */
  private final double[][] flows;

  private final List<List<Integer>> linesAt;
  private final double[] precisions;

  /** The most variance that noise, as opposed to a wrong model, can give each bus's residual. */
  private final double[] noises;

  private final SparseSystem system;
  private final double[] gains;
  private final Map<Integer, double[]> columns = new HashMap<>();

  OutageEvidence(Problem problem, Network known, double tolerance) {
    this.tolerance = tolerance;
    lines = Line.of(known);
    Design design = new Design(problem);
    List<double[]> basis = basis(problem, design.length());
    UnaryOperator<double[]> project =
        series -> basis.stream().mapToDouble(mode -> kernels.dot(mode, series)).toArray();
    double[][] raw = design.residuals(known);
    residuals = Arrays.stream(raw).map(project).toArray(double[][]::new);
    flows = new double[lines.size()][];
    linesAt = Stream.<List<Integer>>generate(ArrayList::new).limit(residuals.length).toList();
    for (int e = 0; e < lines.size(); e++) {
      Line line = lines.get(e);
      double weight = known.get(line.to(), line.from());
      double[] regressor = project.apply(design.regressor(line.to(), line.from()));
      flows[e] = Arrays.stream(regressor).map(g -> g * weight).toArray();
      linesAt.get(line.from()).add(e);
      linesAt.get(line.to()).add(e);
    }
    double meanFlow = Arrays.stream(flows).mapToDouble(this::meanSquare).average().orElse(0);
    double floor = Math.max(1e-100, NOISE_FLOOR * NOISE_FLOOR * meanFlow);
    precisions = new double[residuals.length];
    Arrays.fill(precisions, 1 / floor);
    double[] leftOver = leftOver(factorised(1).solve(projections()));
    double roughness = roughness(raw);
    double[] measured = measurementVariance(problem, known, roughness);
    double typical = Arrays.stream(leftOver).sorted().toArray()[leftOver.length / 2];
    double margin = NOISE_MARGIN * NOISE_MARGIN;
    noises = new double[precisions.length];
    for (int i = 0; i < noises.length; i++) {
      double variance = Math.max(Math.max(floor, measured[i]), Math.max(typical, leftOver[i]));
      precisions[i] = 1 / (margin * variance);
      noises[i] =
          Math.min(1 / precisions[i], margin * Math.max(floor, measured[i] + roughness / 2));
    }
    system = factorised(tolerance);
    gains = system.solve(projections());
  }

  /** Orthonormal test functions, each within one series. */
  private List<double[]> basis(Problem problem, int total) {
    List<double[]> basis = new ArrayList<>();
    int start = 0;
    for (Series series : problem.data().series()) {
      int length = Math.max(0, series.length() - 1 - problem.solver().history());
      int first = basis.size();
      int modes = Math.max(MODES / 2, Math.min(MODES, length / STEPS_PER_MODE));
      for (int k = 0; k < Math.min(length, modes); k++) {
        double[] mode = new double[total];
        for (int t = 0; t < length; t++) {
          double angle = Math.PI * (t + 0.5) / length;
          mode[start + t] = Math.pow(Math.sin(angle), 2) * Math.cos(k * angle);
        }
        basis
            .subList(first, basis.size())
            .forEach(earlier -> kernels.add(mode, -kernels.dot(mode, earlier), earlier));
        double norm = Math.sqrt(kernels.dot(mode, mode));
        basis.add(Arrays.stream(mode).map(x -> x / norm).toArray());
      }
      start += length;
    }
    return basis;
  }

  /** The mean squared difference of consecutive residuals, at the median bus. */
  private static double roughness(double[][] raw) {
    ToDoubleFunction<double[]> own =
        r ->
            Dataset.mean(
                Dense.vector(Math.max(0, r.length - 1), t -> Math.pow(r[t + 1] - r[t], 2)));
    return Arrays.stream(raw).mapToDouble(own).sorted().toArray()[raw.length / 2];
  }

  /**
   * What errors in the phases add to each bus's slow residual. They enter through the flows, so on
   * an idle line they look just like a failure, and a fit would explain them away. Their size shows
   * in the fast residual instead: its differences have 20 times their variance (6 in first order).
   */
  private static double[] measurementVariance(Problem problem, Network known, double roughness) {
    Kuramoto model = Grid.swing(problem.solver());
    double variance = roughness / (model.alpha() > 0 ? 20 : 6);
    double dt = problem.data().series().get(0).step(0);
    double gain = model.kappa() * (model.alpha() > 0 ? dt * dt / model.alpha() : dt / model.beta());
    double[] degrees = known.degrees();
    double[] squares = known.times(known::get).degrees();
    return Dense.vector(
        degrees.length, i -> variance * gain * gain * (degrees[i] * degrees[i] + squares[i]));
  }

  private double meanSquare(double[] values) {
    return kernels.dot(values, values) / values.length;
  }

  private int sign(int line, int bus) {
    return lines.get(line).to() == bus ? 1 : -1;
  }

  /** I + spread²·Q. */
  private SparseSystem factorised(double spread) {
    SparseSystem matrix = new SparseSystem(lines.size());
    for (int e = 0; e < lines.size(); e++) {
      matrix.add(e, e, 1);
    }
    for (int bus = 0; bus < residuals.length; bus++) {
      for (int e : linesAt.get(bus)) {
        for (int f : linesAt.get(bus)) {
          double weight = spread * spread * precisions[bus] * sign(e, bus) * sign(f, bus);
          matrix.add(e, f, weight * kernels.dot(flows[e], flows[f]));
        }
      }
    }
    return matrix.factorise();
  }

  /** GᵀWr. */
  private double[] projections() {
    return Dense.vector(
        lines.size(), e -> projection(e, lines.get(e).to()) - projection(e, lines.get(e).from()));
  }

  private double projection(int line, int bus) {
    return precisions[bus] * kernels.dot(flows[line], residuals[bus]);
  }

  /** The mean square of each bus's residual once the lines have changed by these shares. */
  private double[] leftOver(double[] changes) {
    double[] squares = new double[residuals.length];
    for (int bus = 0; bus < squares.length; bus++) {
      double[] left = residuals[bus].clone();
      for (int e : linesAt.get(bus)) {
        kernels.add(left, -sign(e, bus) * changes[e], flows[e]);
      }
      squares[bus] = meanSquare(left);
    }
    return squares;
  }

  /** What these failures leave at each bus, in deviations of what noise and weight errors would. */
  double[] misfits(int[] failures) {
    double[] changes = new double[lines.size()];
    Arrays.stream(failures).forEach(line -> changes[line] = -1);
    double[] left = leftOver(changes);
    for (int bus = 0; bus < left.length; bus++) {
      double carried = linesAt.get(bus).stream().mapToDouble(e -> meanSquare(flows[e])).sum();
      left[bus] = Math.sqrt(left[bus] / (noises[bus] + tolerance * tolerance * carried));
    }
    return left;
  }

  /** −cₑ. */
  double gain(int line) {
    return -gains[line];
  }

  /** Column e of M, kept for the next call. */
  double[] overlap(int line) {
    return columns.computeIfAbsent(line, this::column);
  }

  /** The diagonal of M: twice the evidence that the failure of a line would give. */
  double[] information() {
    return Dense.vector(lines.size(), e -> column(e)[e]);
  }

  private double[] column(int line) {
    double[] unit = new double[lines.size()];
    unit[line] = 1;
    double[] inverse = system.solve(unit);
    Arrays.setAll(inverse, f -> (unit[f] - inverse[f]) / (tolerance * tolerance));
    return inverse;
  }
}
