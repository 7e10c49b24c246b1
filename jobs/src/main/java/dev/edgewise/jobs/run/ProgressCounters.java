package dev.edgewise.jobs.run;

import java.io.Serializable;
import java.util.function.Function;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.util.DoubleAccumulator;

/**
 * How far a task has got. These are Spark accumulators, whose running values reach the driver with
 * each heartbeat, so progress needs no channel of its own.
 *
 * @param work the forecast seconds of what the task has done
 * @param finishedWork the part of that in finished chains
 */
record ProgressCounters(
    DoubleAccumulator chains,
    DoubleAccumulator finishedWork,
    DoubleAccumulator work,
    DoubleAccumulator step,
    DoubleAccumulator loss)
    implements Serializable {

  static ProgressCounters on(JavaSparkContext context) {
    Function<String, DoubleAccumulator> meter =
        name -> context.sc().doubleAccumulator("edgewise " + name);
    return new ProgressCounters(
        meter.apply("chains"),
        meter.apply("finished work"),
        meter.apply("work"),
        meter.apply("step"),
        meter.apply("loss"));
  }

  void stepped(PlannedChain unit, long at, double value) {
    step.setValue((double) at);
    loss.setValue(value);
    work.setValue(
        finishedWork.sum()
            + TaskPacking.seconds(unit) * Math.min(1, (double) at / (double) unit.cost().steps()));
  }

  void finished(PlannedChain unit) {
    chains.add(1.0 / unit.blocks());
    worked(TaskPacking.seconds(unit));
  }

  void worked(double seconds) {
    finishedWork.add(seconds);
    work.setValue(finishedWork.sum());
  }
}
