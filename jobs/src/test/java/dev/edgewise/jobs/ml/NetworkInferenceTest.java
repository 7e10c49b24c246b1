package dev.edgewise.jobs.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.edgewise.data.Distribution;
import dev.edgewise.data.Network;
import dev.edgewise.jobs.cli.Edgewise;
import dev.edgewise.model.Kuramoto;
import dev.edgewise.simulate.Faults;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.SyntheticSeries;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NetworkInferenceTest {
  private static final Network TRUTH =
      Network.of(3, 3, (i, j) -> i == (j + 1) % 3 ? 0.2 * (i + 1) : 0);
  private static final double SIGMA = 1e-5;

  @TempDir Path folder;

  private static Dataset<Row> observations(double alpha, Network network) {
    SyntheticSeries recipe =
        new SyntheticSeries(
            30,
            6,
            0.1,
            SIGMA,
            0,
            Distribution.uniform(0, 6),
            Distribution.uniform(1, 3),
            0,
            true,
            Faults.NONE);
    List<Row> rows =
        recipe.simulate(Solver.euler(new Kuramoto(alpha, 1, 1)), network, 0).series().stream()
            .flatMap(
                s ->
                    IntStream.range(0, s.length())
                        .mapToObj(
                            t ->
                                RowFactory.create(
                                    s.label(),
                                    s.times()[t],
                                    s.states()[t][0],
                                    s.states()[t][1],
                                    s.states()[t][2],
                                    Vectors.dense(s.states()[t]),
                                    Vectors.dense(s.drives()[t]))))
            .toList();
    return Edgewise.spark()
        .createDataFrame(
            rows,
            StructType.fromDDL("series string, time double, z double, y double, x double")
                .add("state", SQLDataTypes.VectorType())
                .add("frequencies", SQLDataTypes.VectorType()));
  }

  @Test
  void aPipelineIsFittedSavedAndLoadedWithItsNamesAndPredictions() throws IOException {
    Dataset<Row> data = observations(0.5, TRUTH).drop("state");
    new Pipeline()
        .setStages(
            new PipelineStage[] {
              new VectorAssembler()
                  .setInputCols(new String[] {"z", "y", "x"})
                  .setOutputCol("state"),
              new NetworkInference().setDirected(true).setAlpha(0.5).setMethod("ols")
            })
        .save(folder + "/pipeline");
    Pipeline.load(folder + "/pipeline").fit(data).save(folder + "/model");
    PipelineModel loaded = PipelineModel.load(folder + "/model");
    NetworkInferenceModel model = (NetworkInferenceModel) loaded.stages()[1];
    assertThat(model.matrix().transpose().toArray()).containsExactly(TRUTH.dense(), within(1e-3));
    assertThat(
            model.edges().where("source = 'z' and target = 'y'").head().<Double>getAs("estimate"))
        .isCloseTo(0.4, within(1e-3));
    assertThat(new NextStateEvaluator().evaluate(loaded.transform(data)))
        .isCloseTo(SIGMA, withinPercentage(15));
  }

  @Test
  void typedEquationsAreFittedSavedAndAsked() throws IOException {
    Dataset<Row> data = observations(0, TRUTH);
    new NetworkInference()
        .setDynamics("x' = w_i + sum(A_ij * sin(x_j - x)); w_i in [0, 9]")
        .setChains(100)
        .setRunsPath(folder + "/runs")
        .fit(data)
        .save(folder + "/model");
    NetworkInferenceModel model = NetworkInferenceModel.load(folder + "/model");
    assertThat(new NextStateEvaluator().evaluate(model.transform(data))).isLessThan(10 * SIGMA);
    assertThat(
            model.ask("paths").where("source = 'n0' and target = 'n2'").head().<String>getAs("via"))
        .isEqualTo("n1");
  }

  @Test
  void theExampleFindsTheTrueFriction() {
    NetworkInferenceModel best = TuningExample.tune(observations(0, TRUTH.symmetrised()));
    assertThat(best.getOrDefault(best.beta())).isEqualTo(1.0);
    assertThat(best.matrix().toArray()).containsExactly(TRUTH.symmetrised().dense(), within(1e-3));
  }

  @Test
  void badParamsAndColumnsAreRefusedBeforeAnyWork() {
    Dataset<Row> data = observations(0, TRUTH);
    assertThatThrownBy(() -> new NetworkInference().setChains(0))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("chains");
    assertThatThrownBy(() -> new NetworkInference().setMethod("magic").fit(data))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("calibrated");
    assertThatThrownBy(() -> new NetworkInference().setStateCol("x").fit(data))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("must hold vectors");
  }

  @Test
  void aModelWithoutEquationsIsSavedWithItsLagsAndPredictsInTheDataUnits() throws IOException {
    Random random = new Random(0);
    double[] source = DoubleStream.generate(random::nextGaussian).limit(401).toArray();
    Dataset<Row> data =
        Edgewise.spark()
            .createDataFrame(
                IntStream.range(0, 400)
                    .mapToObj(
                        t ->
                            RowFactory.create(
                                "s",
                                t,
                                Vectors.dense(
                                    source[t + 1],
                                    50 + 100 * source[t] + 10 * random.nextGaussian(),
                                    random.nextGaussian())))
                    .toList(),
                StructType.fromDDL("series string, time int")
                    .add("state", SQLDataTypes.VectorType()));
    new NetworkInference().setDynamics("auto").setChains(1).fit(data).save(folder + "/model");
    NetworkInferenceModel model = NetworkInferenceModel.load(folder + "/model");
    assertThat(model.verdict()).isEqualTo("trusted");
    assertThat(model.edges().where("found").select("source", "target", "lag").collectAsList())
        .containsExactly(RowFactory.create("n0", "n1", 1));
    assertThat(new NextStateEvaluator().evaluate(model.transform(data)))
        .isCloseTo(Math.sqrt((1 + 100 + 1) / 3.0), withinPercentage(10));
  }

  @Test
  void eachRowIsPredictedByItsOwnKeysNetwork() throws IOException {
    Random random = new Random(0);
    double[] source = DoubleStream.generate(random::nextGaussian).limit(301).toArray();
    Dataset<Row> data =
        Edgewise.spark()
            .createDataFrame(
                IntStream.of(-1, 1)
                    .boxed()
                    .flatMap(
                        sign ->
                            IntStream.range(0, 300)
                                .mapToObj(
                                    t ->
                                        RowFactory.create(
                                            sign,
                                            t,
                                            Vectors.dense(
                                                source[t + 1],
                                                sign * source[t] + 0.1 * random.nextGaussian(),
                                                random.nextGaussian()))))
                    .toList(),
                StructType.fromDDL("sign int, time int").add("state", SQLDataTypes.VectorType()));
    new NetworkInference()
        .setDynamics("auto")
        .setSeriesCol("")
        .setByCols("sign")
        .fit(data)
        .save(folder + "/model");
    NetworkInferenceModel.load(folder + "/model").write().overwrite().save(folder + "/model");
    NetworkInferenceModel model = NetworkInferenceModel.load(folder + "/model");
    assertThat(model.keys().where("verdict = 'trusted'").count()).isEqualTo(2);
    assertThat(
            model
                .likely()
                .where(
                    "confidence > 0.8 and source = 'n0' and target = 'n1' and estimate * int(sign)"
                        + " > 0")
                .count())
        .isEqualTo(2);
    for (Row row :
        model
            .transform(data.union(data.where("sign = 1").withColumn("sign", functions.lit(5))))
            .where("time = 7")
            .collectAsList()) {
      Vector next = row.getAs("prediction");
      assertThat(next == null ? Double.NaN : next.apply(1))
          .isCloseTo(row.getInt(0) == 5 ? Double.NaN : row.getInt(0) * source[8], within(0.1));
    }
    assertThatThrownBy(model::verdict).hasMessageContaining("keys()");
  }
}
