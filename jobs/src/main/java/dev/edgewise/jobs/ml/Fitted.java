package dev.edgewise.jobs.ml;

import dev.edgewise.simulate.Solver;
import java.io.Serializable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** What a model holds: one network, or one for each key. */
interface Fitted extends Serializable {
  Dataset<Row> edgeTable();

  /** The one network. */
  FittedNetwork only();

  /** A row for each key. */
  Dataset<Row> keys();

  /** Adds the predictions to the data, given the solver that the Params describe. */
  Dataset<Row> predict(Dataset<?> data, ColumnNames columns, Solver configured);

  void save(SparkSession spark, String path);
}
