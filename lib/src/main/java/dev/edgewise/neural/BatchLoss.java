package dev.edgewise.neural;

import ai.djl.ndarray.NDArray;
import dev.edgewise.RandomStream;

/** The data term of the loss for one batch, whose observations are on the device. */
@FunctionalInterface
interface BatchLoss {
  /** The network is in double precision, and the offsets are the trained ones. */
  NDArray of(NDArray network, NDArray offsets, Objective objective, RandomStream noise);
}
