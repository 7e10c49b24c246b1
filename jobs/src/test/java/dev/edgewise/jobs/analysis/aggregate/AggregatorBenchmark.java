package dev.edgewise.jobs.analysis.aggregate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.assess.posterior.EdgeDraws;
import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.assess.posterior.EdgeSummariser;
import dev.edgewise.assess.posterior.NodeProfile;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Sample;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.cli.Edgewise;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredRun;
import dev.edgewise.jobs.tasks.TaskRunner;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoder;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.expressions.Aggregator;
import scala.Tuple2;

/**
 * Times the two scans of an analysis as they are, on RDDs, and as Dataset {@link Aggregator}s over
 * the samples table. Its argument is a finished run of one point and one method.
 */
public final class AggregatorBenchmark {
  private AggregatorBenchmark() {}

  /** Takes the rows of one target, which hold one draw of each of its edges. */
  private static final class Edges extends Aggregator<Row, EdgeDraws, Double> {
    private final SampleGroup group;

    Edges(SampleGroup group) {
      this.group = group;
    }

    @Override
    public EdgeDraws zero() {
      return new EdgeDraws(0, group.index().columns());
    }

    @Override
    public EdgeDraws reduce(EdgeDraws draws, Row row) {
      int target = row.getInt(4);
      Network.Builder weights = new Network.Builder(1, group.index().columns(), 0);
      entries(
          row, (i, j, weight) -> weights.add(0, j, group.index().lists(target, j) ? weight : 0));
      draws.add(
          row.getInt(0),
          new Sample(row.getLong(1), row.getDouble(2), row.getDouble(3), weights.build()),
          new EdgeIndex(1, group.index().columns(), true));
      return draws;
    }

    @Override
    public EdgeDraws merge(EdgeDraws one, EdgeDraws other) {
      return one.merge(other);
    }

    @Override
    public Double finish(EdgeDraws draws) {
      return summarised(group, draws);
    }

    @Override
    public Encoder<EdgeDraws> bufferEncoder() {
      return Encoders.javaSerialization(EdgeDraws.class);
    }

    @Override
    public Encoder<Double> outputEncoder() {
      return Encoders.DOUBLE();
    }
  }

  /** Takes the rows of one sample. */
  private static final class Nodes extends Aggregator<Row, Network[], Double> {
    private final SampleGroup group;

    Nodes(SampleGroup group) {
      this.group = group;
    }

    @Override
    public Network[] zero() {
      return new Network[group.index().rows()];
    }

    @Override
    public Network[] reduce(Network[] rows, Row row) {
      Network.Builder weights = new Network.Builder(1, group.index().columns(), 0);
      entries(row, (i, j, weight) -> weights.add(0, j, weight));
      rows[row.getInt(4)] = weights.build();
      return rows;
    }

    @Override
    public Network[] merge(Network[] one, Network[] other) {
      Arrays.setAll(one, i -> one[i] == null ? other[i] : one[i]);
      return one;
    }

    @Override
    public Double finish(Network[] rows) {
      Network.Builder whole = new Network.Builder(rows.length, group.index().columns(), 0);
      IntStream.range(0, rows.length)
          .forEach(i -> rows[i].forEach((zero, j, weight) -> whole.add(i, j, weight)));
      return (double)
          NodeProfile.of(0, new Sample(0, 0, 0, whole.build()), !group.index().directed(), false)
              .statistics()[1][0];
    }

    @Override
    public Encoder<Network[]> bufferEncoder() {
      return Encoders.javaSerialization(Network[].class);
    }

    @Override
    public Encoder<Double> outputEncoder() {
      return Encoders.DOUBLE();
    }
  }

  private static void entries(Row row, Network.Visitor visitor) {
    List<Integer> sources = row.isNullAt(5) ? null : row.getList(5);
    List<Float> weights = row.getList(6);
    for (int n = 0; n < weights.size(); n++) {
      visitor.visit(row.getInt(4), sources == null ? n : sources.get(n), weights.get(n));
    }
  }

  private static double summarised(SampleGroup group, EdgeDraws draws) {
    EdgeSummariser summariser = new EdgeSummariser(draws.losses(), group.settings(), group.kind());
    double[] sum = {0};
    draws.forEach(
        new long[0],
        (edge, samples, values) ->
            sum[0] +=
                summariser
                    .summary(
                        0, 0, samples, values, summariser.marginal(samples, values), Double.NaN)
                    .mean());
    return sum[0];
  }

  private static double total(
      Dataset<Row> samples, MapFunction<Row, Long> key, Aggregator<Row, ?, Double> aggregator) {
    return samples
        .groupByKey(key, Encoders.LONG())
        .agg(aggregator.toColumn())
        .collectAsList()
        .stream()
        .mapToDouble(Tuple2::_2)
        .sum();
  }

  private static double edges(TaskRunner.Stage<PooledRuns.Split> splits, AnalysisPlan plan) {
    return total(
        splits.route(
            plan.edgeTasks(), SampleScan.of(() -> plan, (same, group) -> EdgeStage.scatter(group))),
        (task, pieces) -> {
          Map<Integer, EdgeDraws> blocks = new HashMap<>();
          pieces.forEachRemaining(
              piece -> blocks.merge(piece.block(), piece.draws(), EdgeDraws::merge));
          return blocks.values().stream()
              .map(draws -> new TaskRunner.Routed<>(0, summarised(plan.groups().get(0), draws)))
              .iterator();
        });
  }

  private static <T> double total(
      TaskRunner.Stage<T> stage, TaskRunner.Work<T, TaskRunner.Routed<Double>> work) {
    return stage.route(1, work).collect().stream().mapToDouble(value -> value).sum();
  }

  private static double nodes(TaskRunner.Stage<PooledRuns.Split> splits, AnalysisPlan plan) {
    return total(
        splits.route(1, SampleScan.of(() -> plan, (same, group) -> ProfileStage.scatter(0, group))),
        (task, all) ->
            Stream.generate(() -> all)
                .takeWhile(Iterator::hasNext)
                .map(
                    rest ->
                        new TaskRunner.Routed<>(
                            0,
                            rest.next().samples().stream()
                                .mapToDouble(profile -> profile.statistics()[1][0])
                                .sum()))
                .iterator());
  }

  /**
   * The first round pays for starting each kind of job, as a command does; the later ones do not.
   */
  private static void compare(String stage, DoubleSupplier rdd, DoubleSupplier dataset) {
    for (int round = 1; round <= 3; round++) {
      long start = System.nanoTime();
      double expected = rdd.getAsDouble();
      long between = System.nanoTime();
      assertThat(dataset.getAsDouble()).isCloseTo(expected, withinPercentage(1e-3));
      System.out.printf(
          Locale.ROOT,
          "%s, round %d: RDD %.1f s, Dataset %.2f times that%n",
          stage,
          round,
          (between - start) / 1e9,
          (System.nanoTime() - between) / (double) (between - start));
    }
  }

  public static void main(String[] arguments) throws IOException {
    try (JavaSparkContext context =
        JavaSparkContext.fromSparkContext(Edgewise.spark().sparkContext())) {
      Storage storage = new Storage(context.hadoopConfiguration());
      RunDirectory run = new RunDirectory(storage, storage.locate(arguments[0]));
      Config config = Config.stored(run.manifest().given(), "run.json", List.of());
      PooledRuns pool =
          new PooledRuns(
              List.of(new PooledRuns.Member(StoredRun.read(run, run.manifest()), config)), config);
      AnalysisPlan plan = AnalysisPlan.of(pool, run, 2);
      TaskRunner.Stage<PooledRuns.Split> splits = TaskRunner.onSpark(context).stage(pool.splits);
      Supplier<Dataset<Row>> samples =
          () ->
              Edgewise.table(arguments[0], "samples")
                  .select("chain", "step", "loss", "data_loss", "target", "sources", "weights");
      SampleGroup group = plan.groups().get(0);
      compare(
          "edges",
          () -> edges(splits, plan),
          () -> total(samples.get(), row -> (long) row.getInt(4), new Edges(group)));
      compare(
          "nodes",
          () -> nodes(splits, plan),
          () ->
              total(samples.get(), row -> row.getLong(1) << 20 | row.getInt(0), new Nodes(group)));
    }
  }
}
