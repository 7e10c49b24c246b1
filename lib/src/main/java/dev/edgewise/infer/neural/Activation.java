package dev.edgewise.infer.neural;

import static dev.edgewise.numerics.Elementary.softplus;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDArrays;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import org.apache.commons.numbers.gamma.Erfc;

/**
 * One of PyTorch's elementwise activations, as a tensor operation and as a scalar with its slope.
 *
 * @param p the first argument of the kind, if it has one
 * @param q the second
 */
public record Activation(Kind kind, double p, double q) implements Serializable {
  private static final double SELU_SCALE = 1.0507009873554805;
  private static final double SELU_ALPHA = 1.6732632423543772;
  private static final double GELU_GAIN = Math.sqrt(2 / Math.PI);
  private static final double GELU_CUBIC = 0.044715;

  /** The functions. GELU's {@code approximate} is 1 for PyTorch's "tanh". */
  public enum Kind implements Signature {
    IDENTITY("Identity"),
    ABS("Abs"),
    CELU("CELU alpha=1"),
    COS("Cos"),
    ELU("ELU alpha=1"),
    GELU("GELU approximate=0"),
    HARDSHRINK("Hardshrink lambd=0.5"),
    HARDSIGMOID("Hardsigmoid"),
    HARDSWISH("Hardswish"),
    HARDTANH("Hardtanh min_val=-1 max_val=1"),
    LEAKY_RELU("LeakyReLU negative_slope=0.01"),
    LOG_SIGMOID("LogSigmoid"),
    MISH("Mish"),
    RELU("ReLU"),
    RELU6("ReLU6"),
    SELU("SELU"),
    SIGMOID("Sigmoid"),
    SILU("SiLU"),
    SIN("Sin"),
    SOFTPLUS("Softplus beta=1 threshold=20"),
    SOFTSHRINK("Softshrink lambd=0.5"),
    SOFTSIGN("Softsign"),
    TANH("Tanh"),
    TANHSHRINK("Tanhshrink"),
    THRESHOLD("Threshold threshold=NaN value=NaN");

    private final String signature;

    Kind(String signature) {
      this.signature = signature;
    }

    @Override
    public String signature() {
      return signature;
    }
  }

  public static Activation of(Kind kind) {
    return of(kind, kind.defaults());
  }

  /** With the values of all of the kind's arguments, in order. */
  public static Activation of(Kind kind, Map<String, Double> arguments) {
    double[] values = Arrays.copyOf(arguments.values().stream().mapToDouble(v -> v).toArray(), 2);
    return new Activation(kind, values[0], values[1]);
  }

  public NDArray apply(NDArray x) {
    return switch (kind) {
      case IDENTITY -> x;
      case ABS -> x.abs();
      case CELU -> ai.djl.nn.Activation.elu(x.div(p), 1).mul(p);
      case COS -> x.cos();
      case ELU -> ai.djl.nn.Activation.elu(x, (float) p);
      case GELU ->
          p == 0
              ? ai.djl.nn.Activation.gelu(x)
              : x.mul(x.add(x.square().mul(x).mul(GELU_CUBIC)).mul(GELU_GAIN).tanh().add(1)).div(2);
      case HARDSHRINK -> x.mul(x.abs().gt(p).toType(x.getDataType(), false));
      case HARDSIGMOID -> x.add(3f).clip(0, 6).div(6f);
      case HARDSWISH -> x.mul(x.add(3f).clip(0, 6).div(6f));
      case HARDTANH -> x.clip(p, q);
      case LEAKY_RELU -> ai.djl.nn.Activation.leakyRelu(x, (float) p);
      case LOG_SIGMOID -> ai.djl.nn.Activation.softPlus(x.neg()).neg();
      case MISH -> x.mul(ai.djl.nn.Activation.softPlus(x).tanh());
      case RELU -> ai.djl.nn.Activation.relu(x);
      case RELU6 -> x.clip(0, 6);
      case SELU -> ai.djl.nn.Activation.selu(x);
      case SIGMOID -> ai.djl.nn.Activation.sigmoid(x);
      case SILU -> x.mul(ai.djl.nn.Activation.sigmoid(x));
      case SIN -> x.sin();
      case SOFTPLUS ->
          NDArrays.where(x.mul(p).gt(q), x, ai.djl.nn.Activation.softPlus(x.mul(p)).div(p));
      case SOFTSHRINK -> x.sub(x.clip(-p, p));
      case SOFTSIGN -> x.div(x.abs().add(1));
      case TANH -> x.tanh();
      case TANHSHRINK -> x.sub(x.tanh());
      case THRESHOLD -> NDArrays.where(x.gt(p), x, x.zerosLike().add(q));
    };
  }

  public double value(double x) {
    return switch (kind) {
      case IDENTITY -> x;
      case ABS -> Math.abs(x);
      case CELU -> x > 0 ? x : p * Math.expm1(x / p);
      case COS -> Math.cos(x);
      case ELU -> x > 0 ? x : p * Math.expm1(x);
      case GELU ->
          x
              * (p == 0
                  ? Erfc.value(-x / Math.sqrt(2))
                  : 1 + tanh(GELU_GAIN * (x + GELU_CUBIC * x * x * x)))
              / 2;
      case HARDSHRINK -> Math.abs(x) > p ? x : 0;
      case HARDSIGMOID -> clip(x + 3, 0, 6) / 6;
      case HARDSWISH -> x * clip(x + 3, 0, 6) / 6;
      case HARDTANH -> clip(x, p, q);
      case LEAKY_RELU -> x > 0 ? x : p * x;
      case LOG_SIGMOID -> -softplus(-x);
      case MISH -> x * tanh(softplus(x));
      case RELU -> Math.max(0, x);
      case RELU6 -> clip(x, 0, 6);
      case SELU -> SELU_SCALE * (x > 0 ? x : SELU_ALPHA * Math.expm1(x));
      case SIGMOID -> sigmoid(x);
      case SILU -> x * sigmoid(x);
      case SIN -> Math.sin(x);
      case SOFTPLUS -> p * x > q ? x : softplus(p * x) / p;
      case SOFTSHRINK -> x - clip(x, -p, p);
      case SOFTSIGN -> x / (1 + Math.abs(x));
      case TANH -> tanh(x);
      case TANHSHRINK -> x - tanh(x);
      case THRESHOLD -> x > p ? x : q;
    };
  }

  /** The derivative at x, where y is the {@link #value} there. */
  public double slope(double x, double y) {
    return switch (kind) {
      case IDENTITY -> 1;
      case ABS -> Math.signum(x);
      case CELU -> x > 0 ? 1 : y / p + 1;
      case COS -> -Math.sin(x);
      case ELU -> x > 0 ? 1 : y + p;
      case GELU -> geluSlope(x);
      case HARDSHRINK, SOFTSHRINK -> Math.abs(x) > p ? 1 : 0;
      case HARDSIGMOID -> Math.abs(x) < 3 ? 1.0 / 6 : 0;
      case HARDSWISH -> x <= -3 ? 0 : x >= 3 ? 1 : x / 3 + 0.5;
      case HARDTANH -> x > p && x < q ? 1 : 0;
      case LEAKY_RELU -> x > 0 ? 1 : p;
      case LOG_SIGMOID -> sigmoid(-x);
      case MISH -> tanh(softplus(x)) + x * sigmoid(x) * (1 - Math.pow(tanh(softplus(x)), 2));
      case RELU -> x > 0 ? 1 : 0;
      case RELU6 -> x > 0 && x < 6 ? 1 : 0;
      case SELU -> x > 0 ? SELU_SCALE : y + SELU_SCALE * SELU_ALPHA;
      case SIGMOID -> y * (1 - y);
      case SILU -> y + sigmoid(x) * (1 - y);
      case SIN -> Math.cos(x);
      case SOFTPLUS -> p * x > q ? 1 : sigmoid(p * x);
      case SOFTSIGN -> Math.pow(1 + Math.abs(x), -2);
      case TANH -> 1 - y * y;
      case TANHSHRINK -> (x - y) * (x - y);
      case THRESHOLD -> x > p ? 1 : 0;
    };
  }

  /** An argument in [−8, 8] at which the value is y, or as near to y as it gets there. */
  public double inverse(double y) {
    double low = value(0) <= y ? 0 : -8;
    double high = value(0) <= y ? 8 : 0;
    for (int halving = 0; halving < 30; halving++) {
      double middle = (low + high) / 2;
      if (value(middle) < y) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return high;
  }

  private double geluSlope(double x) {
    if (p == 0) {
      return (Erfc.value(-x / Math.sqrt(2)) + x * GELU_GAIN * Math.exp(-x * x / 2)) / 2;
    }
    double inner = tanh(GELU_GAIN * (x + GELU_CUBIC * x * x * x));
    return (1 + inner + x * (1 - inner * inner) * GELU_GAIN * (1 + 3 * GELU_CUBIC * x * x)) / 2;
  }

  /** Through exp, which the JIT has an intrinsic for; Math.tanh is several times slower. */
  private static double tanh(double x) {
    return 1 - 2 / (Math.exp(2 * x) + 1);
  }

  private static double sigmoid(double x) {
    return 1 / (1 + Math.exp(-x));
  }

  private static double clip(double x, double low, double high) {
    return Math.min(high, Math.max(low, x));
  }
}
