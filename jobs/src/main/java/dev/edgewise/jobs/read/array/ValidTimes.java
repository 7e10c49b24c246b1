package dev.edgewise.jobs.read.array;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;

/** The stretches of an NWB file's session in which its data count. */
final class ValidTimes {
  /** The start and the end of each, in order. */
  private List<double[]> stretches =
      List.of(new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY});

  private boolean whole = true;

  /** All but the file's invalid times. */
  ValidTimes(Contents contents) throws IOException {
    double[] starts = contents.numbers("intervals/invalid_times/start_time");
    double[] stops = contents.numbers("intervals/invalid_times/stop_time");
    for (int n = 0; n < starts.length; n++) {
      double before = Math.nextDown(starts[n]);
      double after = Math.nextUp(stops[n]);
      keep(Double.NEGATIVE_INFINITY, before, after, Double.POSITIVE_INFINITY);
    }
  }

  /** Narrows it to some intervals, whose starts and ends alternate. */
  void keep(double... intervals) {
    whole = false;
    List<double[]> narrowed = new ArrayList<>();
    for (double[] old : stretches) {
      for (int n = 0; n + 1 < intervals.length; n += 2) {
        double[] both = {Math.max(old[0], intervals[n]), Math.min(old[1], intervals[n + 1])};
        if (both[0] < both[1]) {
          narrowed.add(both);
        }
      }
    }
    narrowed.sort(Comparator.comparingDouble(both -> both[0]));
    stretches = narrowed;
  }

  /** Whether no time is left out. */
  boolean whole() {
    return whole;
  }

  /** The number of the stretch that a time lies in; −1 if there is none. */
  int stretch(double time) {
    int found =
        Collections.binarySearch(
            stretches, new double[] {time}, Comparator.comparingDouble(each -> each[0]));
    int last = found >= 0 ? found : -found - 2;
    return last >= 0 && time <= stretches.get(last)[1] ? last : -1;
  }
}
