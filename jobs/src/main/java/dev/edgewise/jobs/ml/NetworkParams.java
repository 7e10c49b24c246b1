package dev.edgewise.jobs.ml;

import org.apache.spark.ml.param.BooleanParam;
import org.apache.spark.ml.param.DoubleParam;
import org.apache.spark.ml.param.IntParam;
import org.apache.spark.ml.param.LongParam;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamValidators;
import org.apache.spark.ml.param.StringArrayParam;

/**
 * What {@link NetworkInference} and its model share. One that is not set has the default of {@code
 * infer}.
 */
public interface NetworkParams extends SeriesColumns {
  default Param<String> driveCol() {
    return new Param<>(
        this,
        "driveCol",
        "a vector of frequencies, or of origin sizes for harris-wilson; without it frequencies are"
            + " estimated");
  }

  default Param<String> dynamics() {
    return new Param<>(
        this,
        "dynamics",
        "equations, or auto, kuramoto, harris-wilson, linear, lotka-volterra, sis,"
            + " michaelis-menten, or a plug-in's name");
  }

  default Param<String> method() {
    return new Param<>(
        this, "method", "the method; of several, separated by commas, the last gives the model");
  }

  default BooleanParam directed() {
    return new BooleanParam(this, "directed", "whether the network is directed");
  }

  default IntParam chains() {
    return new IntParam(this, "chains", "independent chains (at least 1)", ParamValidators.gtEq(1));
  }

  default IntParam epochs() {
    return new IntParam(
        this, "epochs", "passes over the data (at least 1)", ParamValidators.gtEq(1));
  }

  default IntParam batchSize() {
    return new IntParam(
        this, "batchSize", "transitions in one step (at least 1)", ParamValidators.gtEq(1));
  }

  default DoubleParam learningRate() {
    return new DoubleParam(
        this, "learningRate", "of the neural method (above 0)", ParamValidators.gt(0));
  }

  default DoubleParam alpha() {
    return new DoubleParam(
        this, "alpha", "inertia; 0 is first order (at least 0)", ParamValidators.gtEq(0));
  }

  default DoubleParam beta() {
    return new DoubleParam(this, "beta", "friction (at least 0)", ParamValidators.gtEq(0));
  }

  default DoubleParam kappa() {
    return new DoubleParam(this, "kappa", "coupling strength");
  }

  default DoubleParam maxWeight() {
    return new DoubleParam(
        this, "maxWeight", "the largest weight of an edge (above 0)", ParamValidators.gt(0));
  }

  default LongParam seed() {
    return new LongParam(this, "seed", "fixes every chain");
  }

  default StringArrayParam settings() {
    return new StringArrayParam(this, "settings", "other config keys, each as Key.path=value");
  }

  default Param<String> runsPath() {
    return new Param<>(
        this,
        "runsPath",
        "a folder in which each fit keeps its run directory; without it the run is deleted");
  }
}
