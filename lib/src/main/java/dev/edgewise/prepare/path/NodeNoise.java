package dev.edgewise.prepare.path;

import java.util.BitSet;

/**
 * What is believed about the errors of one node.
 *
 * @param process the variance that the state gains in unit time; under inertia, the velocity
 * @param measurement the variance of a reading about the state
 * @param outliers the rows whose readings are set aside
 * @param jumps the rows at which the state is taken to start afresh
 */
record NodeNoise(double process, double measurement, BitSet outliers, BitSet jumps) {
  NodeNoise with(double otherProcess, double otherMeasurement) {
    return new NodeNoise(otherProcess, otherMeasurement, outliers, jumps);
  }
}
