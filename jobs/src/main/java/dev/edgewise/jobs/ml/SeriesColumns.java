package dev.edgewise.jobs.ml;

import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.param.StringArrayParam;

/** The columns of a DataFrame that has one row for each observation. */
public interface SeriesColumns extends Params {
  default Param<String> seriesCol() {
    return new Param<>(
        this,
        "seriesCol",
        "the label of the series, or empty if there is only one (default: series)");
  }

  default StringArrayParam byCols() {
    return new StringArrayParam(
        this, "byCols", "the columns of a key; each key gets a network of its own (default: none)");
  }

  default Param<String> timeCol() {
    return new Param<>(this, "timeCol", "a number or a timestamp (default: time)");
  }

  default Param<String> stateCol() {
    return new Param<>(this, "stateCol", "a vector with an entry for each node (default: state)");
  }

  default Param<String> predictionCol() {
    return new Param<>(this, "predictionCol", "the predicted next state (default: prediction)");
  }
}
