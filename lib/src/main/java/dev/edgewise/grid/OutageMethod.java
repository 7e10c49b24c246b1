package dev.edgewise.grid;

import dev.edgewise.InputException;
import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.DivergedException;
import dev.edgewise.infer.LossRecord;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.targets.terms.Design;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Which lines of a known grid have failed. Its samples are the known network less a set of lines;
 * its statistics give a verdict on each line, in the order of {@link Line#of}.
 *
 * @param tolerance the relative error τ that the known weights may have
 */
public record OutageMethod(double tolerance) implements Method {

  static final int THIN = 20;

  /** In radians: sensors that are noisier than this are taken to have offsets too. */
  private static final double FIELD_NOISE = 1e-4;

  /** The blocks in which an onset is looked for, in units of the grid's pace. */
  private static final double BLOCK = 1.5;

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
        (long) Finding.DRAWS * THIN,
        Finding.DRAWS,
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
    Finding finding = find(problem, known, new RandomStream(chain.seed(), "outage sets"));
    long step = 0;
    for (Finding.Draw draw : finding.draws()) {
      step += THIN;
      DivergedException.requireFinite(step, draw.loss());
      Network network = Line.cut(known, draw.failed());
      sink.sample(new Sample(step, draw.loss(), draw.loss(), network));
      sink.loss(LossRecord.ofData(step, draw.loss(), problem.error(() -> network)));
      sink.progress(step, draw.loss());
    }
    for (Map.Entry<String, double[]> statistic : finding.statistics().entrySet()) {
      sink.statistic(statistic.getKey(), statistic.getValue());
    }
  }

  /** The power balance is the sharper test, but it needs every bus, no onset and no offsets. */
  private Finding find(Problem problem, Network known, RandomStream random) {
    Dataset data = problem.data();
    Supplier<Finding> balance =
        () -> new PowerBalance(new OutageEvidence(problem, known, tolerance)).finding(random);
    double[][] powers = data.series().get(0).drives();
    if (powers == null || !BusAngles.oneRecording(data) || data.rows() < 3) {
      if (!data.complete()) {
        throw new InputException(
            "With buses or samples missing, the method outages needs one recording, and the"
                + " powers");
      }
      return balance.get();
    }
    Kuramoto swing = Grid.swing(problem.solver());
    BusAngles recording = new BusAngles(data);
    List<Onset> onsets = Onset.candidates(recording, BLOCK * GridModel.pace(swing, known));
    Supplier<Finding> shift =
        () -> {
          GridModel grid = new GridModel(swing, known, powers[0]);
          return ShiftEvidence.of(grid, recording, onsets, tolerance).finding(random);
        };
    if (!data.complete()) {
      return shift.get();
    }
    Finding first = onsets.stream().anyMatch(Onset::clear) ? null : balance.get();
    if (first != null
        && (first.fits() || Arrays.stream(recording.noise).min().orElse(0) < FIELD_NOISE)) {
      return first;
    }
    try {
      return shift.get();
    } catch (InputException cannotLock) {
      // The power balance can still say where the grid does not fit.
      return first == null ? balance.get() : first;
    }
  }

  @Override
  public boolean discovers() {
    return false;
  }
}
