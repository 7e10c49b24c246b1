package dev.edgewise.neural.autograd;

import ai.djl.ndarray.NDArray;
import dev.edgewise.RandomStream;
import dev.edgewise.neural.net.Objective;

/** The data term of the loss for one batch, whose observations are on the device. */
@FunctionalInterface
interface BatchLoss {
  /** The network is in double precision, and the offsets are the trained ones. */
  NDArray of(NDArray network, NDArray offsets, Objective objective, RandomStream noise);
}
