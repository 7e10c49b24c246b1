package dev.edgewise.model;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Factor;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.numerics.Indices;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Oscillators whose coupling is any short Fourier series of the difference d = φⱼ − φᵢ:
 *
 * <pre>κ·Σₖ sₖ·sin(k·d) + cₖ·cos(k·d)</pre>
 *
 * @param shape s₁, c₁, s₂, c₂ and so on
 */
public record FourierCoupling(Kuramoto base, List<Double> shape) implements Terms {
  /** The harmonics that a learnt coupling may have. */
  public static final int HARMONICS = 3;

  /** A model's sine in this form; null for a model whose coupling cannot be learnt. */
  public static @Nullable FourierCoupling of(Dynamics model) {
    return model instanceof Kuramoto sine
        ? new FourierCoupling(sine, List.of(1.0, 0.0))
        : model instanceof FourierCoupling series ? series : null;
  }

  static Feature harmonic(int k, double sine, double cosine) {
    Factor sin = Factor.STATE.times(k).sin();
    Factor cos = Factor.STATE.times(k).cos();
    return new Feature(
        "harmonic " + k,
        List.of(
            new Product(cos.times(sine).plus(sin.times(cosine)), sin),
            new Product(sin.times(-sine).plus(cos.times(cosine)), cos)));
  }

  public static List<Feature> basis(double scale) {
    return Indices.list(
        2 * HARMONICS, n -> harmonic(1 + n / 2, n % 2 == 0 ? scale : 0, n % 2 == 0 ? 0 : scale));
  }

  /** What each entry of the shape multiplies. */
  public List<Feature> basis() {
    return basis(base.kappa());
  }

  public FourierCoupling shaped(double... coefficients) {
    return new FourierCoupling(base, Arrays.stream(coefficients).boxed().toList());
  }

  /** The coupling as a formula in d, for people. */
  public String formula() {
    StringBuilder text = new StringBuilder();
    for (int k = 1; 2 * k <= shape.size(); k++) {
      double sine = shape.get(2 * k - 2);
      double cosine = shape.get(2 * k - 1);
      double phase = Math.atan2(cosine, sine);
      String size = k == 1 ? "" : String.format(Locale.ROOT, " + %.3g ", Math.hypot(cosine, sine));
      String angle = (k == 1 ? "d" : k + "d") + (phase < 0 ? " - " : " + ");
      text.append(String.format(Locale.ROOT, "%ssin(%s%.3f)", size, angle, Math.abs(phase)));
    }
    return text.toString();
  }

  @Override
  public List<Feature> coupling() {
    return Indices.list(
        shape.size() / 2,
        n -> harmonic(n + 1, base.kappa() * shape.get(2 * n), base.kappa() * shape.get(2 * n + 1)));
  }

  @Override
  public String name() {
    return base.name();
  }

  @Override
  public double inertia() {
    return base.inertia();
  }

  @Override
  public double friction() {
    return base.friction();
  }

  @Override
  public Drive drive() {
    return Drive.OFFSET;
  }

  @Override
  public boolean periodic() {
    return true;
  }
}
