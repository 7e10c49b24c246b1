package dev.edgewise.infer.ensemble;

import dev.edgewise.RandomStream;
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
import dev.edgewise.infer.neural.NeuralMethod;
import dev.edgewise.model.Family;
import dev.edgewise.targets.terms.Design;
import dev.edgewise.targets.terms.Misfit;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The neural method with one posterior draw from each chain. The paper's net finds a valley of the
 * loss. Each seed then solves a problem that differs from the real one as another experiment would,
 * and its solution is the draw: randomise, then optimise.
 *
 * <p>What is the same for all seeds is worked out once in each JVM, from a seed of its own, so a
 * draw does not depend on where it is made.
 */
public record EnsembleMethod(NeuralMethod net) implements Method {
  /** The draws of a run that names no number. */
  public static final int USUAL_DRAWS = 400;

  /** The net need only reach the valley: Gauss-Newton steps find its floor. */
  private static final int NET_STEPS = 1000;

  /**
   * A larger network starts from a search for each node's sources, since its net would take longer
   * than all its draws.
   */
  static final int MOST_NET_NODES = 200;

  @Override
  public String name() {
    return "ensemble";
  }

  @Override
  public SampleKind kind() {
    return SampleKind.INDEPENDENT_DRAWS;
  }

  @Override
  public Cost cost(Dimensions dimensions) {
    if (dimensions.family().obstacle(Family.Use.LINEARISATION) == null) {
      long bytes = 400 * dimensions.seriesBytes() + 8 * dimensions.entries() * dimensions.rows();
      double seconds = 3e-4 + 4e-7 * dimensions.entries();
      return new Cost(1, 1, seconds, bytes, 0, Math.min(1, 7.0 / dimensions.rows()));
    }
    dimensions.require(Family.Use.SQUARES, name());
    boolean regression = Design.obstacle(dimensions) == null;
    boolean screened = dimensions.rows() > MOST_NET_NODES;
    Cost training =
        regression && screened
            ? new Cost(0, 0, 0, 0, 0, 0)
            : net.brief(dimensions, NET_STEPS).cost(dimensions);
    double candidates = screened ? 2 * Valleys.RUNNERS_UP + 10 : dimensions.columns();
    long bytes =
        training.heapBytes()
            + 8 * dimensions.seriesBytes()
            + (long) (dimensions.rows() * candidates * (8 * candidates + 200));
    if (dimensions.solver().dynamics().scaleFree()
        || !(regression || dimensions.solver().singleEulerStep())) {
      double seconds = DenseDraws.ITERATIONS * Misfit.seconds(dimensions);
      long tensors = training.nativeBytes() + 30 * dimensions.seriesBytes();
      return new Cost(1, 1, seconds, bytes, tensors, 1);
    }
    double seconds = 3e-4 + 4e-7 * dimensions.rows() * candidates;
    double density = Math.min(1, 0.003 + 7.0 / dimensions.rows());
    return new Cost(1, 1, seconds, bytes, training.nativeBytes(), density);
  }

  @Override
  public void run(Problem problem, Chain chain, SampleSink sink) throws IOException {
    Valleys valleys =
        problem.table(
            Valleys.class,
            List.of(this, chain.device()),
            own -> new Valleys(own, start -> train(own, start, chain, sink), chain.device()));
    RandomStream random = new RandomStream(chain.seed(), "ensemble");
    Valleys.Valley valley = valleys.pick(random);
    Sample draw = valley.draws().draw(random, sink);
    DivergedException.requireFinite(1, draw.loss());
    sink.engine(valleys.engine());
    sink.sample(draw);
    sink.statistic("worse_valleys", valleys.worse());
    sink.statistic("net_loss_ratio", valley.netLoss() / draw.loss());
    sink.progress(1, draw.loss());
  }

  /** The last matrix of the net with some number. */
  private Valleys.Start train(Problem problem, int number, Chain chain, SampleSink watcher) {
    LastSample last = new LastSample(watcher);
    long seed = RandomStream.derive(0, "valley", number);
    Chain own = new Chain(seed, 0, 1, chain.threads(), chain.device(), null, null);
    try {
      net.brief(problem.dimensions(), NET_STEPS).run(problem, own, last);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return new Valleys.Start(Objects.requireNonNull(last.network), last.engine);
  }

  @Override
  public int usualChains() {
    return USUAL_DRAWS;
  }

  @Override
  public String remedy() {
    return "Raise --chains";
  }

  /**
   * Keeps a net's last matrix. The chain that waits for it is only asked whether it is still
   * wanted.
   */
  private static final class LastSample implements SampleSink {
    private final SampleSink watcher;
    private @Nullable Network network;
    private String engine = "";

    LastSample(SampleSink watcher) {
      this.watcher = watcher;
    }

    @Override
    public void sample(Sample sample) {
      network = sample.network();
    }

    @Override
    public void engine(String name) {
      engine = name;
    }

    @Override
    public void progress(long step, double loss) throws IOException {
      watcher.progress(0, loss);
    }

    @Override
    public void loss(LossRecord record) {}

    @Override
    public void statistic(String name, double... values) {}

    @Override
    public void edgeParameter(String name, int target, int source, double... values) {}

    @Override
    public void checkpoint(SampleSink.State state) {}
  }
}
