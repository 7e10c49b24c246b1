package dev.edgewise.grid;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.graph.Network;
import dev.edgewise.method.Chain;
import dev.edgewise.method.Cost;
import dev.edgewise.method.Dimensions;
import dev.edgewise.method.DivergedException;
import dev.edgewise.method.LossRecord;
import dev.edgewise.method.Method;
import dev.edgewise.method.Problem;
import dev.edgewise.method.Sample;
import dev.edgewise.method.SampleKind;
import dev.edgewise.method.SampleSink;
import dev.edgewise.regression.Design;
import dev.edgewise.series.Dataset;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Which lines of a known grid have failed. Its samples are the known network less a set of lines;
 * its statistics give a verdict on each line, in the order of {@link Line#of}.
 *
 * @param tolerance the relative error τ that the known weights may have
 */
public record OutageMethod(double tolerance) implements Method {

  /** In deviations. A thousand buses with weight errors of τ rarely reach it. */
  private static final double MISFIT = 4;

  private static final int SWEEPS = 1000;
  private static final int THIN = 20;

  /** Two lines whose signatures are within three deviations of each other are twins. */
  private static final double DISTINCT = 9;

  @Override
  public String name() {
    return "outages";
  }

  @Override
  public SampleKind kind() {
    return SampleKind.SPARSE_DRAWS;
  }

  @Override
  public boolean random() {
    return false;
  }

  @Override
  public Cost cost(Dimensions dimensions) {
    Design.require(dimensions, name());
    if (Grid.swingModel(dimensions.solver().dynamics()) == null || dimensions.directed()) {
      throw new InputException("The method outages needs an undirected Kuramoto grid");
    }
    return new Cost(
        SWEEPS,
        SWEEPS / THIN,
        2e-3 * dimensions.rows(),
        8 * dimensions.seriesBytes(),
        0,
        3.0 / dimensions.rows());
  }

  @Override
  public void run(Problem problem, Chain chain, SampleSink sink) throws IOException {
    Network known = problem.data().network(Dataset.Role.REFERENCE);
    if (known == null || Line.of(known).isEmpty()) {
      throw new InputException(
          "The method outages needs the lines of the intact grid: give --network");
    }
    OutageEvidence evidence = new OutageEvidence(problem, known, tolerance);
    double[] information = evidence.information();
    OutageSets sets = new OutageSets(evidence, information);
    double[] sums = new double[information.length];
    RandomStream random = new RandomStream(chain.seed(), "outage sets");
    for (int step = 1; step <= SWEEPS; step++) {
      sets.sweep(sums, random);
      if (step % THIN == 0) {
        double loss = sets.loss();
        DivergedException.requireFinite(step, loss);
        Network network =
            Line.cut(
                known, Arrays.stream(sets.failures()).mapToObj(evidence.lines()::get).toList());
        sink.sample(new Sample(step, loss, loss, network));
        sink.loss(LossRecord.ofData(step, loss, problem.error(() -> network)));
        sink.progress(step, loss);
      }
    }
    double[] probabilities = Arrays.stream(sums).map(sum -> sum / SWEEPS).toArray();
    // A failure is seen only if its evidence, half the information, clearly beats the prior odds.
    double audible = 2 * Math.log(20.0 * information.length);
    sink.statistic(LineStatistics.PROBABILITY, probabilities);
    double[] misfits = evidence.misfits(sets.failures());
    sink.statistic(
        LineStatistics.UNEXPLAINED,
        IntStream.range(0, misfits.length)
            .filter(bus -> misfits[bus] > MISFIT)
            .reduce((a, b) -> misfits[b] > misfits[a] ? b : a)
            .orElse(-1));
    sink.statistic(
        LineStatistics.SILENT, Arrays.stream(information).map(m -> m < audible ? 1 : 0).toArray());
    sink.statistic(
        LineStatistics.TWIN,
        IntStream.range(0, sums.length)
            .mapToDouble(
                line ->
                    probabilities[line] < 0.05 || information[line] < audible
                        ? -1
                        : twin(evidence, information, probabilities, line))
            .toArray());
  }

  /** Another suspect whose failure would look the same, or that takes turns with this one. */
  private static int twin(
      OutageEvidence evidence, double[] information, double[] probabilities, int line) {
    double[] overlap = evidence.overlap(line);
    IntToDoubleFunction distance =
        other -> information[line] + information[other] - 2 * overlap[other];
    return IntStream.range(0, overlap.length)
        .filter(
            other ->
                other != line
                    && (distance.applyAsDouble(other) < DISTINCT
                        || (probabilities[line] < 0.95
                            && probabilities[other] >= 0.05
                            && overlap[other] > DISTINCT)))
        .boxed()
        .min(Comparator.comparingDouble(distance::applyAsDouble))
        .orElse(-1);
  }

  @Override
  public boolean discovers() {
    return false;
  }
}
