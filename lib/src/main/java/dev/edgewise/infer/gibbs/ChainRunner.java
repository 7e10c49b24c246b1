package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Chain;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.DivergedException;
import dev.edgewise.infer.DrawSchedule;
import dev.edgewise.infer.LossRecord;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.numerics.Dense;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.TreeMap;

/** Runs any {@link Kernel}: its warm-up, its draws, its checkpoints and its end. */
final class ChainRunner {
  private final Problem problem;
  private final Kernel kernel;
  private final Chain chain;
  private final DrawSchedule schedule;
  private final MixingMonitor monitor;
  private final List<String> rateNames;

  // Sums over the draws.
  private final double[] statistics;
  private final double[] rates;
  private long step;

  /** The chain may stop after {@code fewestDraws}, once it has mixed. */
  ChainRunner(Kernel kernel, int fewestDraws) {
    this.kernel = kernel;
    problem = kernel.problem;
    chain = kernel.setup.chain();
    schedule = kernel.setup.schedule();
    int watched = fewestDraws < schedule.draws() ? kernel.watched().length : 0;
    monitor = new MixingMonitor(watched, fewestDraws, problem.surroundings().drivers().length > 0);
    rateNames = chain.blocks() == 1 ? problem.family().rateNames() : List.of();
    statistics = new double[kernel.statistics().size()];
    rates = new double[rateNames.size() * problem.rows()];
  }

  void run(SampleSink sink) throws IOException {
    if (chain.checkpoint() != null) {
      exchange(Checkpoint.from(chain.checkpoint()));
    }
    while (step < schedule.steps() && !monitor.enough()) {
      kernel.sweep(++step);
      double loss = kernel.loss();
      DivergedException.requireFinite(step, loss);
      if (schedule.stores(step)) {
        sink.sample(draw(loss));
      }
      if (schedule.records(step)) {
        sink.loss(LossRecord.ofData(step, loss, kernel.error()));
      }
      sink.progress(step, loss);
      if (kernel.resumable(step)) {
        sink.checkpoint(out -> exchange(Checkpoint.to(out)));
      }
    }
    long draws = (step - schedule.warmup()) / schedule.thin();
    int place = 0;
    for (String name : new TreeMap<>(kernel.statistics()).keySet()) {
      sink.statistic(name, statistics[place++] / (double) draws);
    }
    if (Arrays.stream(rates).anyMatch(sum -> sum != 0)) {
      sink.rates(
          problem, chain.targets(problem.rows()), () -> Dense.divided(rates, (double) draws));
    }
    kernel.finish(sink, step - schedule.warmup(), draws);
  }

  private Sample draw(double loss) {
    Parameter.Builder rest = new Parameter.Builder();
    long seed = RandomStream.derive(chain.seed(), "block", chain.block());
    Network network = kernel.draw(new RandomStream(seed, "draw", step), rest);
    List<Parameter> parameters = rest.build();
    monitor.add(kernel::watched);
    int place = 0;
    for (double value : new TreeMap<>(kernel.statistics()).values()) {
      statistics[place++] += value;
    }
    for (Parameter parameter : parameters) {
      int rate = rateNames.indexOf(parameter.name());
      for (int n = 0; rate >= 0 && n < parameter.values().length; n++) {
        rates[rate * problem.rows() + parameter.targets()[n]] += parameter.values()[n];
      }
    }
    return new Sample(step, loss, loss, network, null, parameters);
  }

  private void exchange(Checkpoint state) throws IOException {
    step = state.exchange(step);
    state.exchange(List.of(statistics, rates));
    monitor.exchange(state);
    kernel.exchange(state);
  }
}
