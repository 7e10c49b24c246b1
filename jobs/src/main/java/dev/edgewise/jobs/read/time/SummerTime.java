package dev.edgewise.jobs.read.time;

import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * Local time that repeats an hour in autumn and skips one in spring. It is taken as such only if
 * the rules of some time zone explain every repeat, and leave no time in an hour that did not
 * exist.
 */
public final class SummerTime {
  private static final int HOUR = 3600;

  private final long[] times;

  /** The places of each group's times, in the order in which they passed. */
  private final List<int[]> runs;

  /** The times are seconds since 1970 on the face of the clock. */
  public SummerTime(long[] times, List<String> groups) {
    this.times = times;
    Map<String, List<Integer>> places =
        IntStream.range(0, times.length).boxed().collect(Collectors.groupingBy(groups::get));
    runs = places.values().stream().map(own -> own.stream().mapToInt(n -> n).toArray()).toList();
    runs.stream()
        .filter(run -> times[run[0]] > times[run[run.length - 1]])
        .forEach(ArrayUtils::reverse);
  }

  /**
   * The seconds to add to each time, so that all are on the clock of the first; null if the clocks
   * never changed.
   */
  public int @Nullable [] shifts() {
    long[] steps = steps(new int[times.length]).filter(step -> step > 0).sorted().toArray();
    long usual = steps.length == 0 ? 0 : steps[steps.length / 2];
    if (usual == 0
        || usual > HOUR
        || steps(new int[times.length]).noneMatch(step -> step == usual + HOUR || step == 0)) {
      return null;
    }
    ToLongFunction<int[]> odd = shifts -> steps(shifts).filter(step -> step != usual).count();
    long before = odd.applyAsLong(new int[times.length]);
    boolean repeats = steps(new int[times.length]).anyMatch(step -> step == 0);
    // In a recording with many gaps, some zone's lost hour falls on one by chance.
    boolean fewGaps = before * 100 <= Math.max(100, times.length);
    LongSummaryStatistics span = Arrays.stream(times).summaryStatistics();
    return ZoneId.getAvailableZoneIds().stream()
        .sorted()
        .map(zone -> changes(ZoneId.of(zone).getRules(), span))
        .filter(changes -> !changes.isEmpty())
        .distinct()
        .map(this::under)
        .filter(Objects::nonNull)
        .filter(shifts -> repeats || (fewGaps && odd.applyAsLong(shifts) <= before))
        .filter(shifts -> steps(shifts).noneMatch(step -> step == 0))
        .min(Comparator.comparingLong(odd))
        .orElse(null);
  }

  private LongStream steps(int[] shifts) {
    return runs.stream().flatMapToLong(run -> steps(run, shifts));
  }

  private LongStream steps(int[] run, int[] shifts) {
    long[] sorted = Arrays.stream(run).mapToLong(n -> times[n] + shifts[n]).sorted().toArray();
    return IntStream.range(1, sorted.length).mapToLong(n -> sorted[n] - sorted[n - 1]);
  }

  /**
   * For each change by an hour, the time at which its lost or repeated hour starts, and the shift
   * of the times after it.
   */
  private static NavigableMap<Long, Integer> changes(ZoneRules rules, LongSummaryStatistics span) {
    NavigableMap<Long, Integer> changes = new TreeMap<>();
    for (ZoneOffsetTransition change =
            rules.nextTransition(Instant.ofEpochSecond(span.getMin() - 24 * HOUR));
        change != null && change.toEpochSecond() < span.getMax() + 24 * HOUR;
        change = rules.nextTransition(change.getInstant())) {
      long start =
          (change.isGap() ? change.getDateTimeBefore() : change.getDateTimeAfter())
              .toEpochSecond(ZoneOffset.UTC);
      if (change.getDuration().abs().toSeconds() == HOUR
          && start + HOUR > span.getMin()
          && start <= span.getMax()) {
        changes.put(start, (int) -change.getDuration().toSeconds());
      }
    }
    return changes;
  }

  /** Null if a time lies in a lost hour. */
  private int @Nullable [] under(NavigableMap<Long, Integer> changes) {
    NavigableMap<Long, Integer> totals = new TreeMap<>();
    changes.forEach(
        (start, shift) ->
            totals.put(start, shift + (totals.isEmpty() ? 0 : totals.lastEntry().getValue())));
    int[] shifts = new int[times.length];
    for (int[] run : runs) {
      long latest = Long.MIN_VALUE;
      Set<Long> again = new HashSet<>();
      for (int n : run) {
        Map.Entry<Long, Integer> last = totals.floorEntry(times[n]);
        shifts[n] = last == null ? 0 : last.getValue();
        if (last != null && times[n] < last.getKey() + HOUR) {
          if (changes.getOrDefault(last.getKey(), 0) < 0) {
            return null;
          }
          shifts[n] -= again.add(times[n]) && times[n] > latest ? HOUR : 0;
          latest = Math.max(latest, times[n]);
        }
      }
    }
    return shifts;
  }
}
