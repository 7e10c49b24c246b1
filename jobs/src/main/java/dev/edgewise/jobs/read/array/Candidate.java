package dev.edgewise.jobs.read.array;

import dev.edgewise.data.Readings;
import dev.edgewise.jobs.read.file.Format;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * Something in a file that could be the recording: an array, a cell array of trials, or a table.
 *
 * @param parts the array, or the trials; none for a table
 * @param spikes whether it is a list of events
 */
record Candidate(
    String name,
    String shape,
    List<StoredArray> parts,
    Format.@Nullable Reading<Frame> frame,
    boolean spikes) {
  private static final int LISTED = 30;

  Candidate(String name, String shape, Format.Reading<Frame> frame, boolean spikes) {
    this(name, shape, List.of(), frame, spikes);
  }

  @Override
  public String toString() {
    return StringUtils.abbreviate(name, 200) + " (" + shape + ")";
  }

  /**
   * The one that the user named, or else the only one. A model of events prefers a list of them.
   */
  static Candidate chosen(Contents contents, List<String> variables, boolean events) {
    List<String> wanted = variables.stream().map(Candidate::plain).toList();
    List<Candidate> all = all(contents, !wanted.isEmpty());
    List<Candidate> fitting =
        all.stream()
            .filter(each -> wanted.isEmpty() || plain(each.name).equals(String.join(",", wanted)))
            .toList();
    if (events && wanted.isEmpty() && fitting.stream().anyMatch(Candidate::spikes)) {
      fitting = fitting.stream().filter(Candidate::spikes).toList();
    }
    if (wanted.isEmpty() && !contents.rivals.isEmpty()) {
      throw contents.fault(
          "%s, which Edgewise does not read. If that is the recording, save it as real numbers or"
              + " as CSV, in MATLAB with writetable or writetimetable%s",
          contents.rivals,
          all.isEmpty() ? "" : ". If not, give --variable with one of: " + listed(all));
    } else if (fitting.size() == 1) {
      return fitting.get(0);
    }
    List<StoredArray> named = contents.arrays(array -> wanted.contains(plain(array.name())));
    if (named.size() > 1
        && named.size() == wanted.size()
        && named.stream().allMatch(array -> array.vector((int) named.get(0).size()))) {
      StoredArray clock = new Beside(contents, named.get(0), null).clock((int) named.get(0).size());
      return columns(
          contents, Stream.concat(Stream.ofNullable(clock), named.stream()).distinct().toList());
    } else if (named.size() == 1 && named.get(0).axes().length > 1) {
      return array(named.get(0));
    }
    if (all.isEmpty()) {
      contents
          .arrays(array -> array.axes().length > 0)
          .forEach(array -> contents.unreadable.add(array + " is no matrix of numbers"));
      throw contents.fault(
          "there is no array of numbers with times and nodes%s",
          contents.unreadable.isEmpty() ? "" : ": " + Readings.few(contents.unreadable));
    }
    throw contents.fault(
        "%s. Give --variable with one of: %s",
        wanted.isEmpty()
            ? "several arrays could be the recording"
            : "there is no recording " + String.join(",", variables),
        listed(all));
  }

  private static String listed(List<Candidate> all) {
    return all.stream().limit(LISTED).map(Candidate::toString).collect(Collectors.joining(", "));
  }

  private static String plain(String name) {
    return name.replace('.', '/').replaceFirst("^/", "");
  }

  private static Candidate array(StoredArray array) {
    return new Candidate(array.name(), array.writtenShape(), List.of(array), null, false);
  }

  private static Candidate columns(Contents contents, List<StoredArray> vectors) {
    return new Candidate(
        vectors.stream().map(StoredArray::name).collect(Collectors.joining(",")),
        "vectors of " + (long) vectors.get(0).size(),
        () -> Frame.of(contents, vectors),
        false);
  }

  /** Those that are a whole group of arrays. */
  private static List<Candidate> groups(Contents contents, boolean unlikely) {
    List<Candidate> all = new ArrayList<>();
    for (StoredArray group :
        contents.arrays(
            array -> array.shape().length == 0 && (unlikely || !contents.linked(array)))) {
      String name = group.name();
      if (PandasFrames.holdsOne(group)) {
        all.add(new Candidate(name, "a DataFrame", new PandasFrames(contents, group)::read, false));
      } else if (Spikes.holdsUnits(contents, group)) {
        all.add(
            new Candidate(name, "the spikes of units", () -> Spikes.ofUnits(contents, name), true));
      }
    }
    return all;
  }

  /** Unless {@code unlikely} ones are wanted, those count only where there is nothing else. */
  private static List<Candidate> all(Contents contents, boolean unlikely) {
    List<Candidate> all = groups(contents, unlikely);
    List<String> claimed = all.stream().map(each -> each.name + "/").toList();
    // NetCDF describes its axes with further arrays.
    Set<String> describing = new HashSet<>();
    Set<String> ancillary = new HashSet<>();
    for (StoredArray array : contents.arrays(any -> true)) {
      for (String key : List.of("bounds", "climatology", "coordinates")) {
        Collections.addAll(describing, array.attribute(key).split(" "));
      }
      Arrays.stream(array.attribute("ancillary_variables").split(" "))
          .forEach(name -> ancillary.add(array.parent() + name));
    }
    Map<String, List<StoredArray>> families = new LinkedHashMap<>();
    for (StoredArray array : contents.arrays(each -> !contents.linked(each))) {
      if (!ancillary.contains(array.name())
          && claimed.stream().noneMatch(array.name()::startsWith)
          && !(describing.contains(array.leaf()) && array.axes().length > 1)) {
        families.computeIfAbsent(array.family(), added -> new ArrayList<>()).add(array);
      }
    }
    List<Candidate> rest = new ArrayList<>();
    Map<List<Object>, List<StoredArray>> vectors = new LinkedHashMap<>();
    families.forEach(
        (name, parts) -> {
          StoredArray first = parts.get(0);
          int rank =
              parts.stream()
                  .mapToInt(part -> part.size() == 0 ? 0 : part.axes().length)
                  .max()
                  .orElse(0);
          if (rank == 1 && first.name().equals(name)) {
            List<Object> kind = List.of(first.parent(), first.size(), first.axisNames());
            vectors.computeIfAbsent(kind, added -> new ArrayList<>()).add(first);
          } else if (first.words() || rank == 0) {
            return;
          } else if (parts.size() == 1) {
            (rank == 2 || rank == 3 ? all : rest).add(array(first));
          } else if (rank == 1) {
            String shape = parts.size() + " vectors";
            rest.add(new Candidate(name, shape, () -> Spikes.ofCells(contents, parts), true));
          } else if (rank == 2) {
            String shape = parts.size() + " trials, the first of " + first.writtenShape();
            List<StoredArray> trials = parts.stream().filter(part -> part.size() > 0).toList();
            all.add(new Candidate(name, shape, trials, null, false));
          }
        });
    int longest =
        all.stream()
            .flatMap(each -> each.parts.stream())
            .flatMapToInt(part -> Arrays.stream(part.shape()))
            .max()
            .orElse(0);
    boolean tables = !claimed.isEmpty();
    for (List<StoredArray> same : vectors.values()) {
      long signals =
          same.stream().filter(vector -> !vector.words() && !Beside.timing(vector)).count();
      if (same.size() > 1 && same.stream().anyMatch(vector -> !vector.words())) {
        boolean timed = same.stream().anyMatch(Beside::timing);
        (!tables && signals > 1 && same.get(0).size() > longest && (timed || longest > 0)
                ? all
                : rest)
            .add(columns(contents, same));
      }
    }
    return unlikely || all.isEmpty() ? Stream.concat(all.stream(), rest.stream()).toList() : all;
  }
}
