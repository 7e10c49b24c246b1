package dev.edgewise.likelihood;

import ai.djl.ndarray.NDArray;
import dev.edgewise.RandomStream;

/**
 * How an event y follows from its predictor η. There is no dispersion to infer, and each log
 * likelihood is concave in η.
 */
public enum Scatter implements Likelihood {
  /** y is 1 with probability 1/(1 + exp(−2η)), and else 0. */
  LOGISTIC(-20) {
    @Override
    public double logLikelihood(double y, double predictor, double[] derivatives) {
      double odds = Math.exp(-2 * Math.abs(predictor));
      double unlikely = odds / (1 + odds);
      derivatives[0] = 2 * (y - (predictor > 0 ? 1 - unlikely : unlikely));
      derivatives[1] = 4 * unlikely * (1 - unlikely);
      return -Math.log(1 + odds) - ((predictor > 0) == (y > 0) ? 0 : 2 * Math.abs(predictor));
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
    public double logLikelihood(double y, double predictor, double[] derivatives) {
      double chance = mean(predictor);
      derivatives[1] = (1 - chance) / chance;
      derivatives[0] = y > 0 ? derivatives[1] : -1;
      return y > 0 ? Math.log(chance) : -predictor;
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
    public double logLikelihood(double y, double predictor, double[] derivatives) {
      derivatives[1] = 1 / predictor;
      derivatives[0] = y * derivatives[1] - 1;
      return y > 0 ? y * Math.log(predictor / y) + y - predictor : -predictor;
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

  private final double leastBaseline;

  Scatter(double leastBaseline) {
    this.leastBaseline = leastBaseline;
  }

  /** The least predictor that a node without inputs may have. */
  public double leastBaseline() {
    return leastBaseline;
  }

  /**
   * Against that of a perfect prediction. It also writes the slope in η, and Fisher's information.
   */
  public abstract double logLikelihood(double y, double predictor, double[] derivatives);

  public abstract double mean(double predictor);

  /** The inverse of {@link #mean}. */
  public abstract double predictor(double mean);

  public double draw(double predictor, RandomStream random) {
    return random.uniform() < mean(predictor) ? 1 : 0;
  }

  /** Minus each log likelihood. */
  abstract NDArray losses(NDArray predictor, NDArray y);

  /** The predictions are predictors, and the weights say which outcomes count. */
  @Override
  public NDArray deviance(NDArray predicted, NDArray observed, NDArray weights) {
    return losses(predicted, observed).mul(weights).sum().mul(2);
  }
}
