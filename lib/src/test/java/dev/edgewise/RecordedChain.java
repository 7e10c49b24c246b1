package dev.edgewise;

import dev.edgewise.assess.posterior.EdgeDraws;
import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.assess.posterior.EdgeSummariser;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.assess.posterior.EdgeTable;
import dev.edgewise.assess.posterior.PosteriorSettings;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Cost;
import dev.edgewise.infer.Dimensions;
import dev.edgewise.infer.LossRecord;
import dev.edgewise.infer.Method;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A sink that keeps everything in memory, and summarises it as the analysis does. */
public final class RecordedChain implements SampleSink {
  public final List<Sample> samples = new ArrayList<>();
  public final List<LossRecord> losses = new ArrayList<>();
  public final Map<String, double[]> statistics = new HashMap<>();
  public String engine = "";
  public long checkpointAt = -1;
  public byte[] checkpoint;
  private long step;

  public static RecordedChain of(Method method, Problem problem, long seed) {
    return new RecordedChain().run(method, problem, Chain.seeded(seed));
  }

  public RecordedChain run(Method method, Problem problem, Chain chain) {
    try {
      method.run(problem, chain, this);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  public Network last() {
    return samples.get(samples.size() - 1).network();
  }

  /** The edge summaries of several chains of a method. */
  public static EdgeTable posterior(Method method, Problem problem, long seed, int chains) {
    EdgeIndex index = index(problem);
    EdgeDraws draws = new EdgeDraws(0, index.size());
    for (int chain = 0; chain < chains; chain++) {
      for (Sample sample : of(method, problem, RandomStream.derive(seed, "chain", chain)).samples) {
        draws.add(chain, sample, index);
      }
    }
    return summarise(draws, index, PosteriorSettings.standard(), method.kind());
  }

  public static EdgeTable summarise(
      EdgeDraws draws, EdgeIndex index, PosteriorSettings settings, SampleKind kind) {
    EdgeSummariser summariser = new EdgeSummariser(draws.losses(), settings, kind);
    List<EdgeSummary> edges = new ArrayList<>();
    draws.forEach(
        new long[0],
        (edge, samples, values) ->
            edges.add(
                summariser.summary(
                    index.target(edge),
                    index.source(edge),
                    samples,
                    values,
                    summariser.marginal(samples, values),
                    Double.NaN)));
    return EdgeTable.of(edges);
  }

  public static EdgeIndex index(Problem problem) {
    return new EdgeIndex(problem.rows(), problem.columns(), problem.directed());
  }

  /** The L1 error of the estimate over the L1 norm of the truth. */
  public static double relativeError(EdgeTable edges, Problem problem) {
    Network truth = problem.data().network(Dataset.Role.TRUTH);
    return truth.distance(edges.network(index(problem), EdgeSummary::estimate)) / truth.norm();
  }

  @Override
  public void sample(Sample sample) {
    samples.add(sample);
  }

  @Override
  public void loss(LossRecord record) {
    losses.add(record);
  }

  @Override
  public void statistic(String name, double... values) {
    statistics.put(name, values);
  }

  @Override
  public void engine(String name) {
    engine = name;
  }

  @Override
  public void progress(long at, double loss) {
    step = at;
  }

  @Override
  public void checkpoint(State state) throws IOException {
    if (step == checkpointAt) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      state.writeTo(new DataOutputStream(bytes));
      checkpoint = bytes.toByteArray();
    }
  }

  /** A method that runs as the job runs it: on the working form of whatever it is given. */
  public static Method through(PreparedProblem prepared, Method method) {
    return new Method() {
      @Override
      public String name() {
        return method.name();
      }

      @Override
      public SampleKind kind() {
        return method.kind();
      }

      @Override
      public Cost cost(Dimensions dimensions) {
        return method.cost(dimensions);
      }

      @Override
      public void run(Problem problem, Chain chain, SampleSink sink) throws IOException {
        prepared.run(method, chain, sink);
      }
    };
  }

  /** The share of the true weights that lie in their 90% intervals. */
  public static double coverage(EdgeTable edges, Problem problem) {
    Network truth = problem.data().network(Dataset.Role.TRUTH);
    return edges.stream()
            .filter(
                edge -> {
                  double weight = truth.get(edge.target(), edge.source());
                  return weight != 0 && edge.lower() <= weight && weight <= edge.upper();
                })
            .count()
        / (double) index(problem).keys(truth).count();
  }

  @Override
  public void edgeParameter(String name, int target, int source, double... values) {
    statistics.put(name + " " + target + " " + source, values);
  }

  /** What a chain with seed 1 emits after it is resumed from this one's checkpoint. */
  public RecordedChain resumed(Method method, Problem problem) {
    return new RecordedChain()
        .run(
            method,
            problem,
            new Chain(
                1,
                0,
                1,
                1,
                "cpu",
                null,
                new DataInputStream(new ByteArrayInputStream(checkpoint))));
  }
}
