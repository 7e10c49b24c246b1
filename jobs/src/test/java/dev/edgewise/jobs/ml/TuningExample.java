package dev.edgewise.jobs.ml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.hash;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.pmod;

import org.apache.spark.ml.tuning.CrossValidator;
import org.apache.spark.ml.tuning.ParamGridBuilder;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Chooses the friction by how well held-out series are predicted. */
final class TuningExample {
  private TuningExample() {}

  static NetworkInferenceModel tune(Dataset<Row> observations) {
    NetworkInference inference =
        new NetworkInference().setMethod("calibrated").setChains(1).setDriveCol("frequencies");
    CrossValidator validator =
        new CrossValidator()
            .setEstimator(inference)
            .setEvaluator(new NextStateEvaluator())
            .setEstimatorParamMaps(
                new ParamGridBuilder().addGrid(inference.beta(), new double[] {2, 1}).build())
            .setNumFolds(2)
            .setFoldCol("fold");
    Dataset<Row> folded = observations.withColumn("fold", pmod(hash(col("series")), lit(2)));
    return (NetworkInferenceModel) validator.fit(folded).bestModel();
  }
}
