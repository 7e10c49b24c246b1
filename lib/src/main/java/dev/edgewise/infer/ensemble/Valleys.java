package dev.edgewise.infer.ensemble;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.DivergedException;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.infer.Survey;
import dev.edgewise.infer.TargetBlock;
import dev.edgewise.infer.gibbs.WeightSurvey;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.formula.ForceRegression;
import dev.edgewise.targets.formula.FormulaRegression;
import dev.edgewise.targets.terms.BoundedFit;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.TensorMisfit;
import dev.edgewise.targets.terms.Unknowns;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The valleys of a problem's loss that nets have ended in. A regression has one. For any other
 * model several nets are trained, and a valley counts by exp(−cost), so one that is worse by far
 * more than chance gives no draws.
 */
final class Valleys {
  /** In a large network, the absent sources of each target that stay candidates. */
  static final int RUNNERS_UP = 12;

  private static final int STARTS = 4;

  /** A valley is counted as worse if its log weight is this far below the best one's. */
  private static final double WORSE = 10;

  /** Where a net ended, and on which engine. */
  record Start(Network network, String engine) {}

  /** Makes the draws about one valley, on any thread. */
  interface Draws {
    /** The draw's statistics go to the sink. */
    Sample draw(RandomStream random, SampleSink sink) throws IOException;

    /** Minus the logarithm of the valley's weight, up to a constant. */
    double cost();
  }

  /** The loss is the sum of squares where the net ended. */
  record Valley(Draws draws, double netLoss) {}

  private final List<Valley> found = new ArrayList<>();
  private final Problem problem;
  private final String device;
  private String engine = "";

  /** The nets are numbered. */
  Valleys(Problem problem, IntFunction<Start> nets, String device) {
    this.problem = problem;
    this.device = device;
    if (Design.obstacle(problem.dimensions()) == null) {
      found.add(problem.rows() > EnsembleMethod.MOST_NET_NODES ? ofSurvey() : ofRegression(nets));
    } else if (problem.family().obstacle(Family.Use.LINEARISATION) == null) {
      // Its preparation has searched from several starts.
      found.add(new Valley(new FormulaDraws(problem, FormulaRegression.of(problem)), Double.NaN));
    } else {
      IntStream.range(0, STARTS).forEach(number -> found.add(ofAnyModel(end(nets.apply(number)))));
    }
  }

  private Network end(Start net) {
    engine = net.engine;
    return net.network;
  }

  /** A regression on a few candidates, from the quick fit that chose them. */
  private Valley ofSurvey() {
    Design design = new Design(problem);
    Network empty = Network.empty(problem.rows(), problem.columns());
    Survey survey =
        WeightSurvey.search(design, new TargetBlock(0, problem.rows()), empty, RUNNERS_UP);
    Dataset allowed =
        problem.data().with(Dataset.Role.ALLOWED, problem.shaped(survey.candidates()));
    LinearisedLoss loss = LinearisedLoss.of(design, problem.withData(allowed));
    return new Valley(new SparseDraws(loss, problem.shaped(survey.fit())), Double.NaN);
  }

  private Valley ofRegression(IntFunction<Start> nets) {
    Design design = new Design(problem);
    Network start = end(nets.apply(0));
    LinearisedLoss loss = LinearisedLoss.of(design, problem);
    return new Valley(
        new SparseDraws(loss, start),
        Arrays.stream(loss.squares(loss.unknowns.weights(start))).sum());
  }

  /**
   * Where each node feels only its own weights, the loss is linearised at the valley's sparse fit.
   */
  private Valley ofAnyModel(Network start) {
    Problem plain = problem.withConstantUnknowns();
    Unknowns unknowns = new Unknowns(plain);
    try (TensorMisfit misfit = new TensorMisfit(plain, unknowns, device)) {
      BoundedFit fit = new BoundedFit(plain, unknowns, misfit, start);
      double netLoss = fit.value();
      DivergedException.requireFinite(0, netLoss);
      double[] floor = fit.minimise(DenseDraws.ITERATIONS).point();
      Network network = unknowns.network(floor);
      double[] rates = misfit.offsets(floor);
      return new Valley(
          ForceRegression.applies(plain, device)
              ? new FormulaDraws(plain, ForceRegression.from(plain, network, rates, device))
              : new DenseDraws(plain, unknowns, misfit.errors(network, rates), floor, device),
          netLoss);
    }
  }

  /** That of the nets; empty if none was trained. */
  String engine() {
    return engine;
  }

  private double least() {
    return found.stream().mapToDouble(valley -> valley.draws.cost()).min().orElseThrow();
  }

  /** How many of the nets ended in a clearly worse valley. */
  double worse() {
    return (double) found.stream().filter(valley -> valley.draws.cost() > least() + WORSE).count();
  }

  /** By their weights, with Gumbel's trick. */
  Valley pick(RandomStream random) {
    double[] scores =
        found.stream()
            .mapToDouble(valley -> -valley.draws.cost() - Math.log(-random.logUniform()))
            .toArray();
    return found.get(Dense.argMax(scores.length, n -> scores[n]));
  }
}
