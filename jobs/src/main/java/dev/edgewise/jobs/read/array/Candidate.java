package dev.edgewise.jobs.read.array;

import dev.edgewise.data.Readings;
import dev.edgewise.jobs.read.file.Format;
import java.util.ArrayList;
import java.util.Arrays;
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
          Readings.few(contents.rivals)
              + ", which Edgewise does not read. If that is the recording, save it as real numbers"
              + " or as CSV, in MATLAB with writetable or writetimetable"
              + (all.isEmpty() ? "" : ". If not, give --variable with one of: " + listed(all)));
    } else if (fitting.size() == 1) {
      return fitting.get(0);
    }
    List<StoredArray> named =
        contents.arrays().filter(array -> wanted.contains(plain(array.name()))).toList();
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
          .arrays()
          .filter(array -> array.axes().length > 0)
          .forEach(array -> contents.unreadable.add(array + " is no matrix of numbers"));
      throw contents.fault(
          "there is no array of numbers with times and nodes"
              + (contents.unreadable.isEmpty() ? "" : ": " + Readings.few(contents.unreadable)));
    }
    throw contents.fault(
        (wanted.isEmpty()
                ? "several arrays could be the recording"
                : "there is no recording " + String.join(",", variables))
            + ". Give --variable with one of: "
            + listed(all));
  }

  private static String listed(List<Candidate> all) {
    return all.stream().limit(LISTED).map(Candidate::toString).collect(Collectors.joining(", "));
  }

  private static String plain(String name) {
    return name.replace('.', '/').replaceFirst("^/", "");
  }

  private static Candidate array(StoredArray array) {
    return new Candidate(
        array.name(),
        StringUtils.substringBetween(array.toString().substring(array.name().length()), "(", ")"),
        List.of(array),
        null,
        false);
  }

  private static Candidate columns(Contents contents, List<StoredArray> vectors) {
    return new Candidate(
        vectors.stream().map(StoredArray::name).collect(Collectors.joining(",")),
        "vectors of " + (long) vectors.get(0).size(),
        List.of(),
        () -> Frame.of(contents.file, vectors),
        false);
  }

  /** Those that are a whole group of arrays. */
  private static List<Candidate> groups(Contents contents, boolean unlikely) {
    List<Candidate> all = new ArrayList<>();
    for (StoredArray group :
        contents
            .arrays()
            .filter(array -> array.shape().length == 0 && (unlikely || !contents.linked(array)))
            .toList()) {
      if (PandasFrames.holdsOne(group)) {
        all.add(
            new Candidate(
                group.name(),
                "a DataFrame",
                List.of(),
                new PandasFrames(contents, group)::read,
                false));
      } else if (Spikes.holdsUnits(contents, group)) {
        all.add(
            new Candidate(
                group.name(),
                "the spikes of units",
                List.of(),
                () -> Spikes.ofUnits(contents, group.name()),
                true));
      }
    }
    return all;
  }

  /** Unless {@code unlikely} ones are wanted, those count only where there is nothing else. */
  private static List<Candidate> all(Contents contents, boolean unlikely) {
    List<Candidate> all = groups(contents, unlikely);
    List<String> claimed = all.stream().map(each -> each.name + "/").toList();
    // NetCDF describes its axes with further arrays.
    Set<String> describing =
        contents
            .arrays()
            .flatMap(
                array ->
                    Stream.of("bounds", "climatology", "coordinates")
                        .flatMap(key -> Arrays.stream(array.attribute(key).split(" "))))
            .collect(Collectors.toSet());
    Set<String> ancillary =
        contents
            .arrays()
            .flatMap(
                array ->
                    Arrays.stream(array.attribute("ancillary_variables").split(" "))
                        .map(array.parent()::concat))
            .collect(Collectors.toSet());
    Map<String, List<StoredArray>> families =
        contents
            .arrays()
            .filter(array -> !ancillary.contains(array.name()) && !contents.linked(array))
            .filter(
                array ->
                    claimed.stream().noneMatch(array.name()::startsWith)
                        && !(describing.contains(array.leaf()) && array.axes().length > 1))
            .collect(
                Collectors.groupingBy(
                    StoredArray::family, LinkedHashMap::new, Collectors.toList()));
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
            vectors
                .computeIfAbsent(
                    List.of(first.parent(), first.size(), first.axisNames()),
                    added -> new ArrayList<>())
                .add(first);
          } else if (first.words() || rank == 0) {
            return;
          } else if (parts.size() == 1) {
            (rank == 2 || rank == 3 ? all : rest).add(array(first));
          } else if (rank == 1) {
            rest.add(
                new Candidate(
                    name,
                    parts.size() + " vectors",
                    List.of(),
                    () -> Spikes.ofCells(contents, parts),
                    true));
          } else if (rank == 2) {
            all.add(
                new Candidate(
                    name,
                    parts.size() + " trials, the first of " + array(first).shape,
                    parts.stream().filter(part -> part.size() > 0).toList(),
                    null,
                    false));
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
