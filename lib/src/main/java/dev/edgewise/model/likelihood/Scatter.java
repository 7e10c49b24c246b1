package dev.edgewise.model.likelihood;

import ai.djl.ndarray.NDArray;
import dev.edgewise.RandomStream;
import dev.edgewise.numerics.Elementary;

/**
 * How an event y follows from its predictor η. There is no dispersion to infer, and each log
 * likelihood is concave in η.
 */
public enum Scatter implements Likelihood {
  /** y is 1 with probability 1/(1 + exp(−2η)), and else 0. */
  LOGISTIC(-20) {
    @Override
    public void score(
        double[] y,
        double[] predictors,
        int count,
        double[] logs,
        double[] slopes,
        double[] information) {
      // The odds against what happened.
      for (int n = 0; n < count; n++) {
        logs[n] = predictors[n] * (2 - 4 * y[n]);
      }
      FUNCTIONS.exp(logs, count);
      for (int n = 0; n < count; n++) {
        slopes[n] = 1 / (1 + logs[n]);
      }
      for (int n = 0; n < count; n++) {
        information[n] = 4 * logs[n] * slopes[n] * slopes[n];
      }
      for (int n = 0; n < count; n++) {
        double chance = slopes[n];
        slopes[n] = (4 * y[n] - 2) * logs[n] * chance;
        logs[n] = chance;
      }
      FUNCTIONS.log(logs, count);
    }

    @Override
    public double mean(double predictor) {
      return 1 / (1 + Math.exp(-2 * predictor));
    }

    @Override
    public double predictor(double mean) {
      return Math.log(mean / (1 - mean)) / 2;
    }

    @Override
    NDArray losses(NDArray predictor, NDArray y) {
      return ai.djl.nn.Activation.softPlus(predictor.mul(y.mul(-4).add(2)));
    }
  },

  /** y is 1 with probability 1 − exp(−η), and else 0. */
  HAZARD(1e-9) {
    @Override
    public void score(
        double[] y,
        double[] predictors,
        int count,
        double[] logs,
        double[] slopes,
        double[] information) {
      for (int n = 0; n < count; n++) {
        information[n] = -predictors[n];
      }
      FUNCTIONS.exp(information, count);
      for (int n = 0; n < count; n++) {
        logs[n] = 1 - information[n];
        information[n] /= logs[n];
      }
      FUNCTIONS.log(logs, count);
      for (int n = 0; n < count; n++) {
        slopes[n] = y[n] * information[n] + (y[n] - 1);
        logs[n] = y[n] * logs[n] + (y[n] - 1) * predictors[n];
      }
    }

    @Override
    public double mean(double predictor) {
      return predictor < 1e-5 ? predictor : 1 - Math.exp(-predictor);
    }

    @Override
    public double predictor(double mean) {
      return -Math.log1p(-mean);
    }

    @Override
    NDArray losses(NDArray predictor, NDArray y) {
      return predictor.sub(y.mul(predictor.exp().sub(1).log()));
    }
  },

  /** y is a Poisson count with mean η. */
  POISSON(1e-9) {
    @Override
    public void score(
        double[] y,
        double[] predictors,
        int count,
        double[] logs,
        double[] slopes,
        double[] information) {
      for (int n = 0; n < count; n++) {
        logs[n] = predictors[n] / Math.max(1, y[n]);
        information[n] = 1 / predictors[n];
      }
      FUNCTIONS.log(logs, count);
      for (int n = 0; n < count; n++) {
        slopes[n] = y[n] * information[n] - 1;
        logs[n] = y[n] * logs[n] + y[n] - predictors[n];
      }
    }

    @Override
    public double mean(double predictor) {
      return predictor;
    }

    @Override
    public double predictor(double mean) {
      return mean;
    }

    @Override
    public double draw(double predictor, RandomStream random) {
      return random.poisson(predictor);
    }

    @Override
    NDArray losses(NDArray predictor, NDArray y) {
      return predictor.sub(y).sub(y.mul(predictor.div(y.maximum(1)).log()));
    }
  };

  private static final Elementary FUNCTIONS = Elementary.create();

  private final double leastBaseline;

  Scatter(double leastBaseline) {
    this.leastBaseline = leastBaseline;
  }

  /** The least predictor that a node without inputs may have. */
  public double leastBaseline() {
    return leastBaseline;
  }

  /**
   * For the first {@code count} events, writes the log likelihood against that of a perfect
   * prediction, its slope in η, and Fisher's information. C2 vectorises loops of these shapes
   * unaided.
   */
  public abstract void score(
      double[] y,
      double[] predictors,
      int count,
      double[] logs,
      double[] slopes,
      double[] information);

  public abstract double mean(double predictor);

  /** The inverse of {@link #mean}. */
  public abstract double predictor(double mean);

  public double draw(double predictor, RandomStream random) {
    return random.uniform() < mean(predictor) ? 1 : 0;
  }

  /** Minus each log likelihood. */
  abstract NDArray losses(NDArray predictor, NDArray y);

  /** Without their signs. */
  @Override
  public NDArray errors(NDArray predicted, NDArray observed, NDArray weights) {
    return losses(predicted, observed).mul(weights).mul(2).sqrt();
  }

  /** The predictions are predictors, and the weights say which outcomes count. */
  @Override
  public NDArray deviance(NDArray predicted, NDArray observed, NDArray weights) {
    return losses(predicted, observed).mul(weights).sum().mul(2);
  }
}
