package dev.edgewise.jobs.read.array;

import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.numerics.Indices;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The vectors that describe the axes of an array: its own coordinates, or those in its group or
 * above it.
 *
 * @param given the user's name for the vector of times
 */
record Beside(Contents contents, StoredArray array, @Nullable String given) {
  private static final Pattern TIME = Pattern.compile("(?i)t|ts|time|times|timestamps?|tspan");
  private static final Pattern LOOSELY_TIME =
      Pattern.compile(
          "(?i).*_times?|times?_.*|t_?(vec|axis|eval|out|s|ms)|timepoints?|dates?|datetime");
  private static final Pattern NODES =
      Pattern.compile(
          "(?i)(.*_)?(labels?|names?|channels?|nodes?|genes?|regions?|rois?|stations?|species|ids?)");

  /** Whether a vector holds times, by its name or its attributes. */
  static boolean timing(StoredArray vector) {
    return Conventions.dated(vector)
        || vector.attribute("axis").equals("T")
        || timing(bare(vector));
  }

  /** Its name without its group and its place in a cell array. */
  private static String bare(StoredArray vector) {
    return vector.leaf().replaceAll("\\{\\d+}", "");
  }

  private static boolean naming(StoredArray vector) {
    return vector.words() && NODES.matcher(vector.leaf()).matches();
  }

  static boolean timing(String name) {
    return TIME.matcher(name).matches() || LOOSELY_TIME.matcher(name).matches();
  }

  /**
   * The vectors of a length, nearest first. A trial has those with its own number in their cell
   * array.
   */
  private Stream<StoredArray> vectors(int length) {
    String own = trial(array);
    return contents.arrays(other -> other.vector(length) && !other.equals(array)).stream()
        .filter(other -> array.parent().startsWith(other.parent()))
        .filter(other -> other.name().equals(other.family()) || trial(other).equals(own))
        .sorted(Comparator.comparingInt(other -> -other.parent().length()));
  }

  private static String trial(StoredArray array) {
    return array.name().replaceAll("[^{}\\d]|\\d(?![^{]*})", "");
  }

  /**
   * The times for an axis of this length; null if there are none, or if it is not clear which they
   * are.
   */
  @Nullable StoredArray clock(int length) {
    if (given != null) {
      StoredArray exact = contents.find(given);
      Stream<StoredArray> near = vectors(length).filter(other -> bare(other).equals(given));
      return exact != null && exact.vector(length) ? exact : near.findFirst().orElse(null);
    }
    Predicate<StoredArray> along =
        other -> array.dimensions().isEmpty() || array.dimensions().containsAll(other.axisNames());
    List<StoredArray> clocks = vectors(length).filter(Beside::timing).filter(along).toList();
    List<StoredArray> plain =
        clocks.stream().filter(other -> TIME.matcher(other.leaf()).matches()).toList();
    List<StoredArray> best = plain.isEmpty() ? clocks : plain;
    return best.isEmpty() || (best.size() > 1 && best.get(0).parent().equals(best.get(1).parent()))
        ? null
        : best.get(0);
  }

  /** Names for an axis of nodes of this length, where the axes have no coordinates; else null. */
  @Nullable StoredArray labels(int length) {
    return vectors(length).filter(Beside::naming).findFirst().orElse(null);
  }

  /**
   * What labels a named axis: a vector of names along it, or else its coordinate. Null if neither
   * is there.
   */
  @Nullable StoredArray coordinate(int axis) {
    if (array.dimensions().isEmpty()) {
      return null;
    }
    String dimension = array.axisNames().get(axis);
    int length = array.axes()[axis];
    List<StoredArray> along =
        contents.arrays(
            other -> other.vector(length) && other.axisNames().equals(List.of(dimension)));
    return Stream.<Predicate<StoredArray>>of(
            other -> other.name().equals(dimension) && (other.words() || timing(other)),
            other -> other.attribute("cf_role").equals("timeseries_id"),
            Beside::naming,
            other -> other.name().equals(dimension),
            Conventions::dated)
        .flatMap(kind -> along.stream().filter(kind))
        .findFirst()
        .orElse(null);
  }

  /** The times of an NWB series that has a rate and no timestamps; else null. */
  @Nullable List<String> rated(int length) throws IOException {
    StoredArray start = contents.find(array.parent() + "starting_time");
    double rate = start == null ? Double.NaN : Table.glance(start.attribute("rate"));
    if (start == null || !(rate > 0)) {
      return null;
    }
    double first = start.values().read().number(0);
    return Indices.list(length, t -> Double.toString(first + t / rate));
  }
}
