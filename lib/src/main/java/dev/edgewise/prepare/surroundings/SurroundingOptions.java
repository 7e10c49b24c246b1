package dev.edgewise.prepare.surroundings;

import dev.edgewise.data.Node;
import java.io.Serializable;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of a recording's surroundings.
 *
 * @param inputs the names of the columns that are outside causes
 * @param periods the lengths of cycles in rows; null if they are to be found
 * @param drivers the number of hidden drivers; negative if it is to be chosen
 * @param longestDelay the longest that an edge may find for itself; zero for none
 * @param sameTime whether effects within a step are allowed for if the data show them
 * @param others whether a shared course, changing volatility and sensor noise are looked for
 */
public record SurroundingOptions(
    List<String> inputs,
    @Nullable List<Double> periods,
    int drivers,
    int longestDelay,
    boolean sameTime,
    boolean others)
    implements Serializable {
  public static final SurroundingOptions NONE =
      new SurroundingOptions(List.of(), List.of(), 0, 0, false, false);

  /** Whether anything is asked for outright. */
  public boolean pinned() {
    return !inputs.isEmpty() || drivers > 0 || (periods != null && !periods.isEmpty());
  }

  public SurroundingOptions withDrivers(int count) {
    return new SurroundingOptions(inputs, periods, count, longestDelay, sameTime, others);
  }

  /** A column of text gives a node for each of its levels, named column=level. */
  public BitSet inputsOf(List<Node> nodes) {
    BitSet found = new BitSet();
    for (int i = 0; i < nodes.size(); i++) {
      String name = nodes.get(i).name();
      found.set(
          i, inputs.stream().anyMatch(input -> name.equals(input) || name.startsWith(input + "=")));
    }
    return found;
  }
}
