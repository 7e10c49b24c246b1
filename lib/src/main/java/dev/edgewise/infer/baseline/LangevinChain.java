package dev.edgewise.infer.baseline;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.DivergedException;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.LossRecord;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.numerics.Dense;
import dev.edgewise.targets.terms.Unknowns;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * Preconditioned Metropolis-adjusted Langevin steps. With h the step size over the preconditioner's
 * mean eigenvalue and ξ standard normal, the proposal and its acceptance are
 *
 * <pre>
 * θ′ = θ + R·(h/2·Rᵀ∇log π(θ) + √h·ξ)
 * log α = log π(θ′) − log π(θ) + ½|ξ|² − ½|ξ + √h/2·Rᵀ(∇log π(θ) + ∇log π(θ′))|²
 * </pre>
 *
 * <p>The step size and R adapt during warm-up only, so that the draws are those of a valid chain.
 */
final class LangevinChain {
  static final double TARGET_ACCEPTANCE = 0.574;

  private final BoundedTarget target;
  private final long seed;
  private final DrawSchedule schedule;
  private final int warmup;
  private final Preconditioner preconditioner;
  private BoundedTarget.Point current;
  private long step;
  private double stepSize = 0.01;
  private double accepted;

  LangevinChain(BoundedTarget target, double[] start, long seed, DrawSchedule schedule) {
    this.target = target;
    this.seed = seed;
    this.schedule = schedule;
    warmup = schedule.warmup();
    preconditioner = new Preconditioner(start.length);
    current = target.at(start);
  }

  /**
   * Goes on to the end of the schedule, and emits the mean acceptance probability after warm-up.
   */
  void run(Problem problem, Unknowns unknowns, SampleSink sink) throws IOException {
    Supplier<Network> network = () -> unknowns.reported(current.weights());
    while (step < schedule.steps()) {
      advance();
      double loss = current.loss();
      DivergedException.requireFinite(step, loss);
      if (schedule.stores(step)) {
        sink.sample(new Sample(step, loss, loss, network.get()));
      }
      if (schedule.records(step)) {
        sink.loss(LossRecord.ofData(step, loss, problem.error(network)));
      }
      sink.progress(step, loss);
      sink.checkpoint(out -> exchange(Checkpoint.to(out)));
    }
    sink.statistic("acceptance", accepted / (step - warmup));
  }

  private void advance() {
    RandomStream random = new RandomStream(seed, "langevin", ++step);
    double root = Math.sqrt(stepSize / preconditioner.meanEigenvalue());
    double[] drift = preconditioner.transposeTimes(current.gradient());
    int size = drift.length;
    double[] noise = Dense.vector(size, k -> random.gaussian());
    double[] move = Dense.vector(size, k -> root * (root / 2 * drift[k] + noise[k]));
    double[] position = preconditioner.times(move);
    Arrays.setAll(position, k -> position[k] + current.position()[k]);
    BoundedTarget.Point proposal = target.at(position);
    double[] driftBack = preconditioner.transposeTimes(proposal.gradient());
    double logRatio = proposal.logDensity() - current.logDensity();
    for (int k = 0; k < size; k++) {
      double back = noise[k] + root / 2 * (drift[k] + driftBack[k]);
      logRatio += (noise[k] * noise[k] - back * back) / 2;
    }
    double acceptance = Double.isNaN(logRatio) ? 0 : Math.exp(Math.min(0, logRatio));
    if (step <= warmup) {
      adapt(acceptance, drift, driftBack);
    } else {
      accepted += acceptance;
    }
    if (random.uniform() < acceptance) {
      current = proposal;
    }
  }

  /** The step size alone at first and at last, so that it ends tuned to the final R. */
  private void adapt(double acceptance, double[] drift, double[] driftBack) {
    double progress = (double) step / warmup;
    double gain =
        progress < 0.1
            ? 0.2
            : progress < 0.85 ? 0.03 : Math.max(0.002, Math.min(0.03, 20.0 / warmup));
    stepSize *= Math.exp(gain * (acceptance - TARGET_ACCEPTANCE));
    if (progress >= 0.1 && progress < 0.75 && acceptance > 0) {
      double[] signal =
          Dense.vector(drift.length, k -> Math.sqrt(acceptance) * (driftBack[k] - drift[k]));
      preconditioner.update(signal);
    }
  }

  void exchange(Checkpoint state) throws IOException {
    step = state.exchange(step);
    stepSize = state.exchange(stepSize);
    accepted = state.exchange(accepted);
    state.exchange(current.position());
    current = state.restoring() ? target.at(current.position()) : current;
    preconditioner.exchange(state);
  }
}
