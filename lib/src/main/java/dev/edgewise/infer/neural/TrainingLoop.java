package dev.edgewise.infer.neural;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Checkpoint;
import dev.edgewise.infer.DivergedException;
import dev.edgewise.infer.LossRecord;
import dev.edgewise.infer.Problem;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.IntStream;

/** Steps an engine through the epochs of one chain, and hands samples and losses to the sink. */
final class TrainingLoop {
  /**
   * From a start near the end of the hard sigmoid's slope, Adam's first noisy steps would push true
   * edges over it for good. So there the learning rate rises linearly, over this many steps at
   * most.
   */
  private static final double LONGEST_RAMP = 2000;

  private final Training training;
  private final Problem problem;
  private final Schedule wanted;
  private final Engine engine;
  private final SampleSink sink;
  private final LossMonitor monitor;
  private final Engine.LossTerms terms = new Engine.LossTerms();
  private Schedule schedule;
  private long step;
  private int lastSize;

  TrainingLoop(Training training, Schedule wanted, Engine engine, SampleSink sink) {
    this.training = training;
    this.problem = training.problem();
    this.wanted = wanted;
    schedule = wanted.chosenFor(problem.dimensions());
    this.engine = engine;
    this.sink = sink;
    monitor = new LossMonitor(schedule, training.batches().size());
  }

  void run() throws IOException {
    List<Batch> batches = training.batches();
    double ramp = training.architecture().placed() ? Math.min(LONGEST_RAMP, steps() / 4.0) : 1;
    DataInputStream checkpoint = training.chain().checkpoint();
    if (checkpoint != null) {
      exchange(Checkpoint.from(checkpoint));
    }
    int[] order = order(step / batches.size());
    boolean last = false;
    while (!last) {
      long epoch = step / batches.size();
      int position = (int) (step++ % batches.size());
      if (position == 0 && schedule.shuffle()) {
        order = order(epoch);
      }
      double pace = Math.min(1, step / ramp) * schedule.pace(step, steps());
      engine.step(step, batches.get(order[position]), pace, monitor.anchor(), terms);
      DivergedException.requireFinite(step, terms.total());
      monitor.observe(step, terms.total());
      if (wanted.openEnded()
          && monitor.stable()
          && 2 * step < steps() - batches.size()
          && (double) step >= ramp) {
        // The loss has stopped falling, so this is half-way.
        schedule = wanted.chosenFor(problem.dimensions(), (int) (2 * step / batches.size()));
      }
      last = step == steps() || (schedule.earlyStopping() && monitor.stable());
      store(epoch + 1, last);
      sink.progress(step, terms.total());
      if (!last) {
        sink.checkpoint(out -> exchange(Checkpoint.to(out)));
      }
    }
    sink.rates(problem, training.chain().targets(problem.rows()), engine::offsets);
    if (monitor.releasedAt() > 0) {
      sink.statistic("cut_off_step", (double) monitor.releasedAt());
    }
  }

  private long steps() {
    return (long) schedule.epochs() * training.batches().size();
  }

  private int[] order(long epoch) {
    int count = training.batches().size();
    return schedule.shuffle()
        ? new RandomStream(training.chain().seed(), "batch order", epoch).permutation(count)
        : IntStream.range(0, count).toArray();
  }

  private void store(long epoch, boolean last) throws IOException {
    if (last || schedule.stores(step)) {
      sink.sample(new Sample(step, terms.total(), terms.data, estimate()));
    }
    if (last || step == 1 || step % schedule.lossEvery() == 0) {
      double error = problem.error(this::estimate);
      sink.loss(
          new LossRecord(
              step, epoch, terms.data, terms.asymmetry, terms.trace, terms.reference, error));
    }
  }

  /** Â as a network of the problem's kind: symmetric if undirected, and without self-loops. */
  private Network estimate() {
    float[] raw = engine.network();
    int columns = problem.columns();
    boolean hollow = problem.hollow();
    boolean directed = problem.directed();
    Network.Builder builder = new Network.Builder(problem.rows(), columns, lastSize + lastSize / 8);
    for (int i = 0; i < problem.rows(); i++) {
      for (int j = 0; j < columns; j++) {
        if (i != j || !hollow) {
          float weight = raw[i * columns + j];
          builder.add(i, j, directed ? weight : (weight + raw[j * columns + i]) / 2);
        }
      }
    }
    Network network = builder.build();
    lastSize = network.size();
    return problem.dynamics().scaleFree() ? network.withUnitColumns() : network;
  }

  private void exchange(Checkpoint state) throws IOException {
    step = state.exchange(step);
    monitor.exchange(state);
    engine.exchange(state);
    state.exchange(out -> out.writeInt(schedule.epochs()), this::readEpochs);
  }

  /** A checkpoint of the first release ends before them. */
  private void readEpochs(DataInputStream in) throws IOException {
    byte[] epochs = in.readNBytes(Integer.BYTES);
    if (epochs.length > 0) {
      schedule = wanted.chosenFor(problem.dimensions(), ByteBuffer.wrap(epochs).getInt());
    }
  }
}
