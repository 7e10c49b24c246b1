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
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** Runs any {@link Kernel}: its warm-up, its draws, its checkpoints and its end. */
final class ChainRunner implements SampleSink.State {
  private static final int BRIEF_DRAWS = 100;

  /**
   * How long a chain runs.
   *
   * @param fewestDraws those after which it may stop, once it has mixed
   */
  record Length(DrawSchedule schedule, int fewestDraws) {
    Length(DrawSchedule fixed) {
      this(fixed, fixed.draws());
    }

    Length brief() {
      return fewestDraws < schedule.draws()
          ? new Length(
              new DrawSchedule(
                  schedule.warmup(), Math.min(5 * BRIEF_DRAWS, schedule.draws()), schedule.thin()),
              Math.min(BRIEF_DRAWS, fewestDraws))
          : this;
    }

    DrawSchedule usual() {
      return new DrawSchedule(schedule.warmup(), fewestDraws, schedule.thin());
    }
  }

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

  ChainRunner(Problem problem, Kernel kernel, Length length, Chain chain) {
    this.problem = problem;
    this.kernel = kernel;
    this.chain = chain;
    schedule = length.schedule;
    monitor =
        new MixingMonitor(
            length.fewestDraws < schedule.draws() ? kernel.watched().length : 0,
            length.fewestDraws,
            problem.surroundings().drivers().length > 0);
    rateNames = chain.blocks() == 1 ? problem.family().rateNames() : List.of();
    statistics = new double[kernel.statistics().size()];
    rates = new double[rateNames.size() * problem.rows()];
  }

  void run(SampleSink sink) throws IOException {
    DataInputStream checkpoint = chain.checkpoint();
    if (checkpoint != null) {
      exchange(Checkpoint.from(checkpoint));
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
        sink.checkpoint(this);
      }
    }
    long draws = (step - schedule.warmup()) / schedule.thin();
    int place = 0;
    for (String name : kernel.statistics().keySet()) {
      sink.statistic(name, statistics[place++] / (double) draws);
    }
    if (Arrays.stream(rates).anyMatch(sum -> sum != 0)) {
      sink.rates(
          problem,
          chain.targets(problem.rows()),
          () -> Arrays.stream(rates).map(sum -> sum / (double) draws).toArray());
    }
    kernel.finish(sink, step - schedule.warmup(), draws);
  }

  private Sample draw(double loss) {
    Parameter.Builder rest = new Parameter.Builder();
    Network network =
        kernel.draw(
            new RandomStream(
                RandomStream.derive(chain.seed(), "block", chain.block()), "draw", step),
            rest);
    List<Parameter> parameters = rest.build();
    monitor.add(kernel::watched);
    int place = 0;
    for (double value : kernel.statistics().values()) {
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

  @Override
  public void writeTo(DataOutputStream out) throws IOException {
    exchange(Checkpoint.to(out));
  }

  private void exchange(Checkpoint state) throws IOException {
    step = state.exchange(step);
    state.exchange(List.of(statistics, rates));
    monitor.exchange(state);
    kernel.exchange(state);
  }
}
