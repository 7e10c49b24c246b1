package dev.edgewise.infer;

import java.io.IOException;

/** Passes on how a chain is getting along, and leaves its results to a subclass. */
public abstract class ForwardingSink implements SampleSink {
  protected final SampleSink sink;

  protected ForwardingSink(SampleSink sink) {
    this.sink = sink;
  }

  @Override
  public final void loss(LossRecord record) throws IOException {
    sink.loss(record);
  }

  @Override
  public final void statistic(String name, double... values) throws IOException {
    sink.statistic(name, values);
  }

  @Override
  public final void engine(String name) {
    sink.engine(name);
  }

  @Override
  public final void progress(long step, double loss) throws IOException {
    sink.progress(step, loss);
  }

  @Override
  public final void checkpoint(State state) throws IOException {
    sink.checkpoint(state);
  }
}
