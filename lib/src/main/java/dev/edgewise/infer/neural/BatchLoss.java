package dev.edgewise.infer.neural;

import ai.djl.ndarray.NDArray;
import ai.djl.ndarray.NDManager;
import dev.edgewise.RandomStream;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.likelihood.Scatter;
import java.util.function.Function;

/** The data term of the loss for one batch, whose observations are on the device. */
@FunctionalInterface
interface BatchLoss {
  /** The network is in double precision, and the offsets are the trained ones. */
  NDArray of(NDArray network, NDArray offsets, Objective objective, RandomStream noise);

  /** What puts a problem's batches on the device. */
  static Function<Batch, BatchLoss> uploader(NDManager manager, Problem problem) {
    return problem.likelihood() instanceof Scatter
        ? new EventBatches(manager, problem)::upload
        : batch -> new TensorBatch(manager, problem, batch);
  }
}
