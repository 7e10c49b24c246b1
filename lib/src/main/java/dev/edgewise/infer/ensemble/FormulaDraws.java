package dev.edgewise.infer.ensemble;

import dev.edgewise.RandomStream;
import dev.edgewise.formula.Equations;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.numerics.SeriesKernels;
import dev.edgewise.targets.formula.JointStep;
import dev.edgewise.targets.formula.Linearisation;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Nuisance;
import dev.edgewise.targets.terms.Unknowns;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Draws on a {@link Linearisation}. The shared constants are drawn first, with all else integrated
 * out at the best fit. The edges follow given those, and then each node's own constants.
 */
final class FormulaDraws implements Valleys.Draws {
  private final SeriesKernels kernels = SeriesKernels.create();
  private final List<Equations.Unknown> constants;
  private final double[][] centres;
  private final int[] shared;
  private final int[] own;
  private final JointStep step;
  private final LinearisedLoss loss;
  private final List<Node> nodes = new ArrayList<>();
  private final SparseDraws edges;

  /**
   * What one node keeps of its columns, so that a draw needs no rows.
   *
   * @param crossed by shared constant, the products of its column with the sources', then with the
   *     shared ones', and last with the response
   * @param taken by source, then by shared constant, and last for the response: its coefficients on
   *     the node's own constants
   */
  private record Node(Nuisance constants, int[] sources, double[][] crossed, double[][] taken) {}

  FormulaDraws(Problem problem, Linearisation fit) {
    constants = fit.unknowns();
    centres = fit.values().constants();
    shared = fit.constants(true);
    own = fit.constants(false);
    step = new JointStep(fit, 0);
    Unknowns unknowns = new Unknowns(problem);
    List<LinearisedLoss.Target> targets = new ArrayList<>();
    for (int i = 0; i < problem.rows(); i++) {
      targets.add(target(fit, i, problem.candidates(i), !problem.inputs().get(i)));
    }
    loss = new LinearisedLoss(problem, unknowns, targets, 1);
    edges = new SparseDraws(loss, fit.network());
  }

  private LinearisedLoss.Target target(
      Linearisation fit, int node, int[] sources, boolean responds) {
    Nuisance mine = fit.own(node);
    double[][] all =
        Stream.of(
                Arrays.stream(sources).mapToObj(j -> fit.ofWeight(node, j)),
                Arrays.stream(shared).mapToObj(k -> fit.ofConstant(node, k)),
                Stream.of(fit.response(node)))
            .flatMap(some -> some)
            .toArray(double[][]::new);
    double[][] taken = new double[all.length][];
    for (int n = 0; n < all.length; n++) {
      if (!responds) {
        Arrays.fill(all[n], 0);
      }
      taken[n] = mine.coefficients(all[n])[0];
      mine.removeFrom(all[n]);
    }
    double[][] crossed =
        Dense.matrix(
            shared.length, all.length, (k, n) -> kernels.dot(all[sources.length + k], all[n]));
    nodes.add(new Node(mine, sources, crossed, taken));
    return LinearisedLoss.Target.of(
        Arrays.copyOf(all, sources.length),
        all[all.length - 1],
        responds ? fit.count(node) - mine.rank() : 0,
        (from, weights, noise, random, out) -> {});
  }

  /** A node's loss once the shared constants have moved. */
  private LinearisedLoss.Target moved(int node, double[] shifts) {
    LinearisedLoss.Target target = loss.targets.get(node);
    double[] moments = target.moments().clone();
    double total = target.total();
    for (int k = 0; k < shifts.length; k++) {
      double[] crossed = nodes.get(node).crossed[k];
      kernels.add(moments, -shifts[k], Arrays.copyOf(crossed, moments.length));
      double[] withShared = Arrays.copyOfRange(crossed, moments.length, crossed.length - 1);
      total += shifts[k] * (kernels.dot(shifts, withShared) - 2 * crossed[crossed.length - 1]);
    }
    Design.OwnDraws draws =
        target.freedom() > 0
            ? (from, weights, noise, random, out) ->
                drawOwn(node, shifts, from, weights, noise, random, out)
            : target.own();
    return new LinearisedLoss.Target(target.gram(), moments, total, target.freedom(), draws);
  }

  private void drawOwn(
      int node,
      double[] shifts,
      int[] sources,
      double[] weights,
      double noise,
      RandomStream random,
      Parameter.Builder out) {
    Node mine = nodes.get(node);
    double[] drawn = mine.constants.ofNoise(noise, random)[0];
    kernels.add(drawn, 1, mine.taken[mine.taken.length - 1]);
    for (int n = 0; n < sources.length; n++) {
      kernels.add(drawn, -weights[n], mine.taken[Arrays.binarySearch(mine.sources, sources[n])]);
    }
    for (int k = 0; k < shifts.length; k++) {
      kernels.add(drawn, -shifts[k], mine.taken[mine.sources.length + k]);
      if (node == 0) {
        out.node(constants.get(shared[k]).stored(), 0, centres[shared[k]][0] + shifts[k]);
      }
    }
    for (int k = 0; k < own.length; k++) {
      Equations.Unknown constant = constants.get(own[k]);
      double value = constant.range().clip(centres[own[k]][node] + drawn[k]);
      out.node(loss.problem.family().parameterOf(constant), node, value);
    }
    out.node(Parameter.NOISE, node, noise);
  }

  @Override
  public Sample draw(RandomStream random, SampleSink sink) throws IOException {
    double[] shifts = step.drawShared(random);
    List<LinearisedLoss.Target> targets = Indices.list(nodes.size(), i -> moved(i, shifts));
    return edges.draw(new LinearisedLoss(loss.problem, loss.unknowns, targets, 1), random, sink);
  }

  @Override
  public double cost() {
    return edges.cost();
  }
}
