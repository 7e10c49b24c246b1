package dev.edgewise.infer.baseline;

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
import dev.edgewise.infer.TargetBlock;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.RowRegression;
import java.io.IOException;

/** Ordinary least squares, row by row as in the paper, with no bounds and no symmetry imposed. */
public record Ols() implements Method {
  private static final double SECONDS_PER_TASK = 10;

  @Override
  public String name() {
    return "ols";
  }

  @Override
  public SampleKind kind() {
    return SampleKind.POINT_ESTIMATE;
  }

  @Override
  public int blocks(Dimensions dimensions) {
    double seconds = dimensions.rows() * RowRegression.seconds(dimensions);
    return (int) Math.min(dimensions.rows(), Math.ceil(seconds / SECONDS_PER_TASK));
  }

  @Override
  public Cost cost(Dimensions dimensions) {
    Design.require(dimensions, name());
    int rows = dimensions.rows() / blocks(dimensions);
    double seconds = rows * RowRegression.seconds(dimensions);
    long bytes = 10 * dimensions.seriesBytes() + 24 * dimensions.entries();
    return new Cost(rows, 1, seconds, bytes, 0, 5.0 / blocks(dimensions));
  }

  @Override
  public void run(Problem problem, Chain chain, SampleSink sink) throws IOException {
    Design.require(problem.dimensions(), name());
    Design design = new Design(problem);
    Network.Builder weights = new Network.Builder(problem.rows(), problem.columns(), 0);
    Network.Builder errors = new Network.Builder(problem.rows(), problem.columns(), 0);
    TargetBlock block = chain.targets(problem.rows());
    double loss = 0;
    for (int i = block.from(); i < block.to(); i++) {
      RowRegression row = RowRegression.fit(design, i);
      for (int n = 0; n < row.sources().length; n++) {
        weights.add(i, row.sources()[n], row.weights()[n]);
        errors.add(i, row.sources()[n], row.errors()[n]);
      }
      loss += row.sumOfSquares();
      sink.progress(i - block.from() + 1L, loss);
    }
    DivergedException.requireFinite(1, loss);
    Network network = weights.build();
    sink.sample(new Sample(1, loss, loss, network, errors.build()));
    double error = chain.blocks() == 1 ? problem.error(() -> network) : Double.NaN;
    sink.loss(LossRecord.ofData(1, loss, error));
    sink.rates(problem, block, () -> design.rates(network).mean());
  }
}
