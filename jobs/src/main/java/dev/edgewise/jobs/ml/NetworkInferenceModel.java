package dev.edgewise.jobs.ml;

import dev.edgewise.graph.Network;
import dev.edgewise.solver.Solver;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.spark.ml.Model;
import org.apache.spark.ml.linalg.Matrix;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseMatrix;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** An inferred network. It predicts each observation's next state. */
public final class NetworkInferenceModel extends Model<NetworkInferenceModel>
    implements NetworkParams, MLWritable {
  /** The key in the prediction's metadata that says whether states are angles. */
  static final String PERIODIC = "edgewise.periodic";

  private static final long serialVersionUID = 1L;
  private final String uid;
  private @Nullable FittedNetwork fitted;

  /** For Spark's loader. Models come from {@link NetworkInference#fit} and {@link #load}. */
  public NetworkInferenceModel(String uid) {
    this.uid = uid;
  }

  NetworkInferenceModel holding(FittedNetwork network) {
    fitted = network;
    return this;
  }

  private FittedNetwork fitted() {
    return Objects.requireNonNull(fitted, "This model was neither fitted nor loaded");
  }

  @Override
  public String uid() {
    return uid;
  }

  /** The columns of edges.csv. A pair that is left out is zero throughout. */
  public Dataset<Row> edges() {
    return SparkSession.active().createDataFrame(fitted().edges(), FittedNetwork.EDGES);
  }

  /**
   * The estimate. Entry (i, j) is the effect of node j on node i, in the order of the state vector.
   */
  public Matrix matrix() {
    Network network = fitted().estimate();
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
    return fitted().verdict();
  }

  /** The reasons, if any, not to trust this fit. */
  public List<String> warnings() {
    return fitted().warnings();
  }

  /**
   * Adds the state at the time of the series' next observation; for the last one, a step as long as
   * the one before. A second-order model has no prediction for a series' first observation.
   */
  @Override
  public Dataset<Row> transform(Dataset<?> data) {
    transformSchema(data.schema());
    ColumnNames columns = ColumnNames.of(this);
    Solver solver =
        fitted().solver(ParamConfig.of(this, "series", "drives").points().get(0).solver());
    Network network = fitted().predictor();
    boolean driven = !columns.drive().isEmpty();
    double[] offsets =
        Arrays.copyOf(
            fitted().offsets().stream().mapToDouble(x -> x).toArray(),
            Math.max(fitted().offsets().size(), network.columns()));
    WindowSpec window = columns.inOrder();
    Column state = ColumnNames.column(columns.state());
    Column next =
        functions
            .udf(new NextState(solver, network, driven ? null : offsets), SQLDataTypes.VectorType())
            .apply(
                state,
                functions.lag(state, 1).over(window),
                driven ? ColumnNames.column(columns.drive()) : state,
                columns.seconds().minus(functions.lag(columns.seconds(), 1).over(window)),
                functions.lead(columns.seconds(), 1).over(window).minus(columns.seconds()));
    return data.select(
        functions.col("*"),
        next.as(
            columns.prediction(),
            new MetadataBuilder().putBoolean(PERIODIC, solver.dynamics().periodic()).build()));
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
        return super.load(path).holding(FittedNetwork.load(sparkSession(), path));
      }
    };
  }

  public static NetworkInferenceModel load(String path) {
    return read().load(path);
  }
}
