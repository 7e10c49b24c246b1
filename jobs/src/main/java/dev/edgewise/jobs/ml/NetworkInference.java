package dev.edgewise.jobs.ml;

import dev.edgewise.InputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.spark.ml.Estimator;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWritable;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructType;

/**
 * Infers a network from a DataFrame of series, time and a state vector, as {@code infer} does from
 * a file.
 */
public final class NetworkInference extends Estimator<NetworkInferenceModel>
    implements NetworkParams, DefaultParamsWritable {
  private static final long serialVersionUID = 1L;
  private final String uid;

  public NetworkInference() {
    this(Identifiable.randomUID("networkInference"));
  }

  public NetworkInference(String uid) {
    this.uid = uid;
  }

  public static MLReader<NetworkInference> read() {
    return new DefaultParamsReader<>();
  }

  public static NetworkInference load(String path) {
    return read().load(path);
  }

  @Override
  public String uid() {
    return uid;
  }

  public NetworkInference setSeriesCol(String value) {
    set(seriesCol(), value);
    return this;
  }

  public NetworkInference setByCols(String... value) {
    set(byCols(), value);
    return this;
  }

  public NetworkInference setTimeCol(String value) {
    set(timeCol(), value);
    return this;
  }

  public NetworkInference setStateCol(String value) {
    set(stateCol(), value);
    return this;
  }

  public NetworkInference setPredictionCol(String value) {
    set(predictionCol(), value);
    return this;
  }

  public NetworkInference setDriveCol(String value) {
    set(driveCol(), value);
    return this;
  }

  public NetworkInference setDynamics(String value) {
    set(dynamics(), value);
    return this;
  }

  public NetworkInference setMethod(String value) {
    set(method(), value);
    return this;
  }

  public NetworkInference setDirected(boolean value) {
    set(directed(), value);
    return this;
  }

  public NetworkInference setChains(int value) {
    set(chains(), value);
    return this;
  }

  public NetworkInference setEpochs(int value) {
    set(epochs(), value);
    return this;
  }

  public NetworkInference setBatchSize(int value) {
    set(batchSize(), value);
    return this;
  }

  public NetworkInference setLearningRate(double value) {
    set(learningRate(), value);
    return this;
  }

  public NetworkInference setAlpha(double value) {
    set(alpha(), value);
    return this;
  }

  public NetworkInference setBeta(double value) {
    set(beta(), value);
    return this;
  }

  public NetworkInference setKappa(double value) {
    set(kappa(), value);
    return this;
  }

  public NetworkInference setMaxWeight(double value) {
    set(maxWeight(), value);
    return this;
  }

  public NetworkInference setSeed(long value) {
    set(seed(), value);
    return this;
  }

  public NetworkInference setSettings(String... value) {
    set(settings(), value);
    return this;
  }

  public NetworkInference setRunsPath(String value) {
    set(runsPath(), value);
    return this;
  }

  @Override
  public NetworkInferenceModel fit(Dataset<?> data) {
    transformSchema(data.schema());
    try {
      Fitting fitting = new Fitting(this, data);
      NetworkInferenceModel model =
          copyValues(new NetworkInferenceModel(uid).holding(fitting.run()), ParamMap.empty())
              .setParent(this);
      if (!fitting.kept().isEmpty()) {
        model.set(model.storedRun(), fitting.kept().toArray(String[]::new));
      }
      return model;
    } catch (InputException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Checks the Params against each other, too. */
  @Override
  public StructType transformSchema(StructType schema) {
    ParamConfig.of(this, "series", "drives");
    return ColumnNames.of(this).withPrediction(schema);
  }

  @Override
  public NetworkInference copy(ParamMap extra) {
    return defaultCopy(extra);
  }
}
