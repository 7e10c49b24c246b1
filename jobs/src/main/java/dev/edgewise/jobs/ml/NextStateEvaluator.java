package dev.edgewise.jobs.ml;

import java.util.stream.IntStream;
import org.apache.spark.ml.evaluation.Evaluator;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.Metadata;

/**
 * The root mean square error of the predicted next states. Hold out whole series, never single
 * rows.
 */
public final class NextStateEvaluator extends Evaluator
    implements SeriesColumns, DefaultParamsWritable {
  private static final long serialVersionUID = 1L;
  private final String uid;

  public NextStateEvaluator() {
    this(Identifiable.randomUID("nextStateEvaluator"));
  }

  public NextStateEvaluator(String uid) {
    this.uid = uid;
  }

  public static MLReader<NextStateEvaluator> read() {
    return new DefaultParamsReader<>();
  }

  public static NextStateEvaluator load(String path) {
    return read().load(path);
  }

  @Override
  public String uid() {
    return uid;
  }

  public NextStateEvaluator setSeriesCol(String value) {
    return (NextStateEvaluator) set(seriesCol(), value);
  }

  public NextStateEvaluator setByCols(String... value) {
    return (NextStateEvaluator) set(byCols(), value);
  }

  public NextStateEvaluator setTimeCol(String value) {
    return (NextStateEvaluator) set(timeCol(), value);
  }

  public NextStateEvaluator setStateCol(String value) {
    return (NextStateEvaluator) set(stateCol(), value);
  }

  public NextStateEvaluator setPredictionCol(String value) {
    return (NextStateEvaluator) set(predictionCol(), value);
  }

  @Override
  public double evaluate(Dataset<?> predictions) {
    ColumnNames columns = ColumnNames.of(this);
    columns.require(predictions.schema());
    ColumnNames.requireVector(predictions.schema(), columns.prediction());
    Metadata marks = predictions.schema().apply(columns.prediction()).metadata();
    boolean periodic =
        marks.contains(ColumnNames.PERIODIC) && marks.getBoolean(ColumnNames.PERIODIC);
    UDF2<Vector, Vector, Double> meanSquare =
        (predicted, next) ->
            predicted == null || next == null
                ? Double.NaN
                : IntStream.range(0, next.size())
                    .mapToDouble(
                        i -> NextState.difference(predicted.apply(i), next.apply(i), periodic))
                    .map(difference -> Math.pow(difference, 2))
                    .filter(square -> !Double.isNaN(square))
                    .average()
                    .orElse(Double.NaN);
    Column error =
        functions
            .udf(meanSquare, DataTypes.DoubleType)
            .apply(
                ColumnNames.column(columns.prediction()),
                functions.lead(ColumnNames.column(columns.state()), 1).over(columns.inOrder()));
    Row mean = predictions.select(error.as("error")).na().drop().agg(functions.avg("error")).head();
    if (mean.isNullAt(0)) {
      throw new IllegalArgumentException(
          "No prediction is followed by an observation in its series");
    }
    return Math.sqrt(mean.getDouble(0));
  }

  @Override
  public boolean isLargerBetter() {
    return false;
  }

  @Override
  public NextStateEvaluator copy(ParamMap extra) {
    return defaultCopy(extra);
  }
}
