package dev.edgewise.jobs.run;

import dev.edgewise.infer.SampleKind;
import java.util.List;

/**
 * The time and the disk that a run takes around its methods' own costs. The constants were chosen
 * on the cases that bench/forecast.py calls fitted.
 */
final class TimeEstimate {
  private static final double FIRST_JOB_SECONDS = 1.5;
  private static final double START_AND_REPORT_SECONDS = 6;

  /** Of each listed edge in the text files that a run of one point has for its last method. */
  private static final int EXPORTED_BYTES = 350;

  private TimeEstimate() {}

  /** The chains and their surveys, with storing the samples and loading the data. */
  static double trainingSeconds(List<PlannedChain> units) {
    double seconds = FIRST_JOB_SECONDS;
    for (PlannedChain unit : units) {
      seconds += TaskPacking.seconds(unit) + unit.surveySeconds() + 2e-7 * unit.sampleEntries();
      seconds += (unit.dimensions().linearised() ? 3.1e-5 : 1e-6) * cells(unit);
    }
    return seconds;
  }

  /** Starting Spark, the analysis and the report. */
  static double otherSeconds(List<PlannedChain> units) {
    double seconds = START_AND_REPORT_SECONDS;
    for (PlannedChain unit : units) {
      seconds += 1.2e-6 * unit.sampleEntries() + (unit.leads() ? 0.1 : 0) + 3e-6 * cells(unit);
    }
    return seconds;
  }

  /** The size of a point's data, which its first unit answers for. */
  private static double cells(PlannedChain unit) {
    return unit.observationsAt() < 0 ? 0 : (double) unit.dimensions().seriesBytes() / Double.BYTES;
  }

  static long diskBytes(int points, List<PlannedChain> units) {
    double bytes = 1 << 20;
    double last = 0;
    for (PlannedChain unit : units) {
      bytes += (double) (unit.sampleBytes() + 6000);
      if (unit.storesObservations()) {
        double rows = unit.dimensions().transitions() + 2.0 * unit.series();
        bytes += rows / unit.dimensions().transitions() * (double) unit.dimensions().seriesBytes();
      }
      if (unit.leads()) {
        boolean marginals = unit.method().kind() != SampleKind.POINT_ESTIMATE;
        last = unit.listedEdges();
        bytes += last * (85 + (marginals ? 3.5 * unit.experiment().posterior().bins() : 0));
      }
    }
    double report = Math.min(5 << 20, 1200 * last);
    return (long) (bytes + report + (points == 1 ? EXPORTED_BYTES * last : 0));
  }
}
