package dev.edgewise.jobs.ml;

import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.data.Network;
import dev.edgewise.simulate.Solver;
import java.util.List;
import java.util.Objects;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SparseMatrix;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** An inferred network. It predicts each observation's next state. */
public final class NetworkInferenceModel extends Model<NetworkInferenceModel>
    implements NetworkParams, MLWritable {

  private static final long serialVersionUID = 1L;
  private final String uid;
  private @Nullable Fitted fitted;

  /** For Spark's loader. Models come from {@link NetworkInference#fit} and {@link #load}. */
  public NetworkInferenceModel(String uid) {
    this.uid = uid;
  }

  NetworkInferenceModel holding(Fitted network) {
    fitted = network;
    return this;
  }

  private Fitted fitted() {
    return Objects.requireNonNull(fitted, "This model was neither fitted nor loaded");
  }

  @Override
  public String uid() {
    return uid;
  }

  /**
   * The columns of edges.csv, with any key's as text. A pair that is left out is zero throughout.
   */
  public Dataset<Row> edges() {
    return fitted().edgeTable();
  }

  /**
   * The edges whose link is likely, the surest first. Where an edge's own confidence is 0.8 too,
   * its direction is known.
   */
  public Dataset<Row> likely() {
    return edges()
        .where(functions.col("link_confidence").geq(Thresholds.LIKELY))
        .orderBy(functions.col("confidence").desc());
  }

  /** How many links are likely, in plain words; empty for a method that has no confidence. */
  public String headline() {
    return fitted().only().likely();
  }

  /** It is set by a fit that has a runsPath. */
  public StringArrayParam storedRun() {
    return new StringArrayParam(
        this, "storedRun", "the run's folder, and then the names of its nodes");
  }

  /**
   * The answer to nodes, network, paths or modules, from the draws that a fit with a runsPath
   * keeps.
   */
  public Dataset<Row> ask(String question) {
    if (!isSet(storedRun())) {
      throw new IllegalStateException("This model has no draws. Fit it with setRunsPath");
    }
    List<String> stored = List.of(getOrDefault(storedRun()));
    return Answers.of(
        stored.get(0), stored.subList(1, stored.size()), ColumnNames.of(this).by(), question);
  }

  /** With byCols: the columns of keys.csv. */
  public Dataset<Row> keys() {
    return fitted().keys();
  }

  /**
   * The estimate. Entry (i, j) is the effect of node j on node i, in the order of the state vector.
   */
  public Matrix matrix() {
    Network network = fitted().only().estimate();
    return new SparseMatrix(
        network.rows(),
        network.columns(),
        network.rowStart(),
        network.sources(),
        network.weights(),
        true);
  }

  /** trusted, ranking_only or no_evidence; empty for a model that was saved without one. */
  public String verdict() {
    return fitted().only().verdict();
  }

  /** The reasons, if any, not to trust this fit. */
  public List<String> warnings() {
    return fitted().only().warnings();
  }

  /**
   * Adds the state at the time of the series' next observation; for the last one, a step as long as
   * the one before. A second-order model has no prediction for a series' first observation. With
   * byCols each row has its own key's network, and none if that key was not fitted.
   */
  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    transformSchema(data.schema());
    Solver solver = ParamConfig.of(this, "series", "drives").points().get(0).solver();
    return fitted().predict(data, ColumnNames.of(this), solver);
  }

  @Override
  public StructType transformSchema(StructType schema) {
    return ColumnNames.of(this).withPrediction(schema);
  }

  @Override
  public NetworkInferenceModel copy(ParamMap extra) {
    return copyValues(new NetworkInferenceModel(uid).holding(fitted()), extra).setParent(parent());
  }

  @Override
  public MLWriter write() {
    return new DefaultParamsWriter(this) {
      @Override
      public void saveImpl(String path) {
        super.saveImpl(path);
        fitted().save(sparkSession(), path);
      }
    };
  }

  public static MLReader<NetworkInferenceModel> read() {
    return new DefaultParamsReader<>() {
      @Override
      public NetworkInferenceModel load(String path) {
        NetworkInferenceModel model = super.load(path);
        return model.holding(
            ColumnNames.of(model).by().isEmpty()
                ? FittedNetwork.load(sparkSession(), path)
                : KeyedNetworks.load(sparkSession(), path));
      }
    };
  }

  public static NetworkInferenceModel load(String path) {
    return read().load(path);
  }
}
