package dev.edgewise.dynamics;

/** A model's right-hand side on one fixed network, in double precision. */
@FunctionalInterface
public interface Force {
  void evaluate(double[] state, double[] drive, double[] out);
}
