package dev.edgewise.regression;

import dev.edgewise.graph.Network;
import dev.edgewise.method.Chain;
import dev.edgewise.method.LossRecord;
import dev.edgewise.method.Method;
import dev.edgewise.method.Problem;
import dev.edgewise.method.Sample;
import dev.edgewise.method.SampleSink;
import dev.edgewise.series.Dataset;
import dev.edgewise.series.Series;
import dev.edgewise.solver.Solver;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Runs a method on linear dynamics in standard units, z = (x − m)/s, and hands its samples on in
 * the user's: aᵢⱼ = ãᵢⱼ·sᵢ/sⱼ. All nodes share one s where the network is undirected or its bound
 * is given, since neither would survive unequal scales. States are centred only if b is unknown.
 */
public final class Standardisation {
  /** The automatic bound is this many times the largest weight of a short unbounded fit. */
  private static final double HEADROOM = 2;

  private final Problem standard;
  private final double[] means;
  private final double[] scales;

  /**
   * {@code bounded} says whether the problem's largest weight is the user's, or is to be chosen.
   */
  public Standardisation(Problem problem, boolean bounded) {
    Dataset data = problem.data();
    means = problem.estimatesOffsets() ? data.means() : new double[data.rows()];
    scales = data.deviations();
    if (bounded || !problem.directed()) {
      Arrays.fill(scales, Arrays.stream(scales).average().orElse(1));
    }
    double[] none = new double[means.length];
    List<Series> series =
        data.series().stream()
            .map(
                s ->
                    new Series(
                        s.label(),
                        s.times(),
                        standardised(s.states(), means, scales),
                        s.drives() == null ? null : standardised(s.drives(), none, scales)))
            .toList();
    Map<Dataset.Role, Network> networks = new HashMap<>();
    data.networks().forEach((role, network) -> networks.put(role, inward(network, scales)));
    Dataset scaled = new Dataset(data.targets(), data.sources(), series, networks);
    standard =
        new Problem(
            problem.solver(),
            scaled,
            problem.directed(),
            bounded ? problem.maxWeight() : bound(problem, scaled));
  }

  private static double[][] standardised(double[][] rows, double[] means, double[] scales) {
    return Arrays.stream(rows)
        .map(
            row ->
                IntStream.range(0, row.length)
                    .mapToDouble(i -> (row[i] - means[i]) / scales[i])
                    .toArray())
        .toArray(double[][]::new);
  }

  private static double bound(Problem problem, Dataset scaled) {
    Problem open =
        new Problem(Solver.euler(problem.dynamics()), scaled, problem.directed(), Double.MAX_VALUE);
    Unknowns unknowns = new Unknowns(open);
    double largest =
        Arrays.stream(
                new BoundedFit(open, unknowns, new Residuals(new Design(open), unknowns), null)
                    .minimise(30)
                    .point())
            .map(Math::abs)
            .max()
            .orElse(0);
    return largest > 0 ? HEADROOM * largest : 1;
  }

  private static Network inward(Network network, double[] scales) {
    return network.times((i, j) -> scales[j] / scales[i]);
  }

  private Network outward(Network network) {
    return network.times((i, j) -> scales[i] / scales[j]);
  }

  /** Checks a network in the user's units against the data in the units of the fit. */
  public ModelCheck check(Network network, boolean thorough) {
    return ModelCheck.of(new Design(standard), inward(network, scales), thorough);
  }

  public void run(Method method, Chain chain, SampleSink sink) throws IOException {
    Network start = chain.warmStart();
    method.run(
        standard,
        new Chain(
            chain.seed(),
            chain.block(),
            chain.blocks(),
            chain.threads(),
            chain.device(),
            start == null ? null : inward(start, scales),
            chain.checkpoint()),
        new Outward(sink));
  }

  /** Passes a chain's output on in the user's units. Losses stay in standard ones. */
  private final class Outward implements SampleSink {
    private final SampleSink sink;

    Outward(SampleSink sink) {
      this.sink = sink;
    }

    @Override
    public void sample(Sample sample) throws IOException {
      sink.sample(
          new Sample(
              sample.step(),
              sample.loss(),
              sample.dataLoss(),
              outward(sample.network()),
              sample.errors() == null ? null : outward(sample.errors())));
    }

    @Override
    public void loss(LossRecord record) throws IOException {
      sink.loss(record);
    }

    @Override
    public void statistic(String name, double... values) throws IOException {
      // In the user's units b depends on the network, so the analysis fits it to the estimate.
      if (!name.equals(OFFSETS)) {
        sink.statistic(name, values);
      }
    }

    @Override
    public void engine(String name) {
      sink.engine(name);
    }

    @Override
    public void progress(long step, double loss) throws IOException {
      sink.progress(step, loss);
    }

    @Override
    public void checkpoint(State state) throws IOException {
      sink.checkpoint(state);
    }
  }
}
