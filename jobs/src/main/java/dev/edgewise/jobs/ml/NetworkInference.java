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
    return (NetworkInference) set(seriesCol(), value);
  }

  public NetworkInference setByCols(String... value) {
    return (NetworkInference) set(byCols(), value);
  }

  public NetworkInference setTimeCol(String value) {
    return (NetworkInference) set(timeCol(), value);
  }

  public NetworkInference setStateCol(String value) {
    return (NetworkInference) set(stateCol(), value);
  }

  public NetworkInference setPredictionCol(String value) {
    return (NetworkInference) set(predictionCol(), value);
  }

  public NetworkInference setDriveCol(String value) {
    return (NetworkInference) set(driveCol(), value);
  }

  public NetworkInference setDynamics(String value) {
    return (NetworkInference) set(dynamics(), value);
  }

  public NetworkInference setMethod(String value) {
    return (NetworkInference) set(method(), value);
  }

  public NetworkInference setDirected(boolean value) {
    return (NetworkInference) set(directed(), value);
  }

  public NetworkInference setChains(int value) {
    return (NetworkInference) set(chains(), value);
  }

  public NetworkInference setEpochs(int value) {
    return (NetworkInference) set(epochs(), value);
  }

  public NetworkInference setBatchSize(int value) {
    return (NetworkInference) set(batchSize(), value);
  }

  public NetworkInference setLearningRate(double value) {
    return (NetworkInference) set(learningRate(), value);
  }

  public NetworkInference setAlpha(double value) {
    return (NetworkInference) set(alpha(), value);
  }

  public NetworkInference setBeta(double value) {
    return (NetworkInference) set(beta(), value);
  }

  public NetworkInference setKappa(double value) {
    return (NetworkInference) set(kappa(), value);
  }

  public NetworkInference setMaxWeight(double value) {
    return (NetworkInference) set(maxWeight(), value);
  }

  public NetworkInference setSeed(long value) {
    return (NetworkInference) set(seed(), value);
  }

  public NetworkInference setSettings(String... value) {
    return (NetworkInference) set(settings(), value);
  }

  public NetworkInference setRunsPath(String value) {
    return (NetworkInference) set(runsPath(), value);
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
