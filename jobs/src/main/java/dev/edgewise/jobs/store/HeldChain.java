package dev.edgewise.jobs.store;

import dev.edgewise.infer.LossRecord;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.numerics.Simd;
import dev.edgewise.numerics.torch.TorchSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The output of a whole chain, in memory. It takes no checkpoints. */
public final class HeldChain implements SampleSink {
  private static final Schema<Outcome> OUTCOMES = Schema.of(Outcome.class);

  private final ChainKey unit;
  private final Runnable eachStep;
  private final List<Sample> samples = new ArrayList<>();
  private final List<LossRow> losses = new ArrayList<>();
  private final List<StatisticRow> statistics = new ArrayList<>();
  private final long started = System.nanoTime();
  private String engine = "";
  private long step;

  /** {@code eachStep} may throw to stop the chain. */
  public HeldChain(ChainKey unit, Runnable eachStep) {
    this.unit = unit;
    this.eachStep = eachStep;
  }

  public ChainKey key() {
    return unit;
  }

  public List<Sample> samples() {
    return samples;
  }

  public List<StatisticRow> statistics() {
    return statistics;
  }

  public Stream<ParameterRow> parameters() {
    return samples.stream()
        .flatMap(
            sample ->
                sample.parameters().stream()
                    .map(parameter -> ParameterRow.of(unit, sample.step(), parameter)));
  }

  @Override
  public void sample(Sample sample) {
    samples.add(sample);
  }

  @Override
  public void loss(LossRecord record) {
    losses.add(LossRow.of(unit, record));
  }

  @Override
  public void statistic(String name, double... values) {
    statistics.add(StatisticRow.of(unit, name, values));
  }

  @Override
  public void edgeParameter(String name, int target, int source, double... values) {
    statistics.add(StatisticRow.of(unit, name, target, source, values));
  }

  @Override
  public void engine(String name) {
    engine = name;
  }

  @Override
  public void progress(long at, double loss) {
    step = at;
    eachStep.run();
  }

  @Override
  public void checkpoint(State state) {
    // A chain this short is run again.
  }

  /** Call it when the chain has ended. */
  public Outcome outcome(String device) {
    double seconds = (System.nanoTime() - started) / 1e9;
    return new Outcome(
        unit.point(),
        unit.method(),
        unit.chain(),
        0,
        1,
        Outcome.DONE,
        "",
        engine,
        device,
        step,
        samples.size(),
        samples.stream().mapToLong(sample -> sample.network().size()).sum(),
        seconds,
        0,
        0,
        1,
        Simd.available(),
        TorchSettings.telemetryOff());
  }

  public void addTo(HeldTables tables, Outcome outcome) {
    List<SampleRow> rows = tables.rows(RunDirectory.SAMPLES, SampleRow.SCHEMA);
    samples.forEach(
        sample ->
            IntStream.range(0, sample.network().rows())
                .forEach(target -> rows.add(SampleRow.of(unit, sample, target))));
    parameters().forEach(tables.rows(RunDirectory.PARAMETERS, ParameterRow.SCHEMA)::add);
    tables.rows(RunDirectory.LOSSES, LossRow.SCHEMA).addAll(losses);
    tables.rows(RunDirectory.STATISTICS, StatisticRow.SCHEMA).addAll(statistics);
    tables.rows("chains", OUTCOMES).add(outcome);
  }
}
