package dev.edgewise.grid;

import java.util.List;

/**
 * What may have happened to a grid: some lines failed, or the power at one bus changed, or nothing.
 *
 * @param lines their places in {@link Line#of}, in ascending order
 * @param bus −1 if no power changed
 * @param sized whether the change is known, as when a bus loses all its power, and was not fitted
 */
record Disturbance(List<Integer> lines, int bus, double power, boolean sized) {
  static final Disturbance NONE = cutting(List.of());

  static Disturbance cutting(List<Integer> lines) {
    return new Disturbance(lines, -1, 0, true);
  }

  /** Those of one kind share the sizes of what no disturbance explains. */
  int kind() {
    return bus >= 0 ? -1 : lines.size();
  }

  /** Against nothing. Each line and each bus has odds of one over their number. */
  double logOdds(int lineCount, int busCount) {
    return -lines.size() * Math.log(lineCount) - (bus < 0 ? 0 : Math.log(busCount));
  }
}
