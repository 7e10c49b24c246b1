package dev.edgewise.jobs.read.layout;

import dev.edgewise.InputException;
import dev.edgewise.data.Layers;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.read.table.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.apache.commons.lang3.StringUtils;

/** Gives each series of a study one subject and one condition. */
public final class Memberships {
  /** As the subject's column, where a recording has none of that name. */
  static final String EACH_SERIES = "series";

  private static final int MOST_CONDITIONS = 30;

  private Memberships() {}

  /**
   * Where only the condition tells rows of one series and time apart, it becomes part of their
   * label.
   */
  static List<Observation> toldApart(List<Observation> rows) {
    if (rows.stream().allMatch(row -> row.membership().condition().isEmpty())) {
      return rows;
    }
    List<Observation> apart =
        rows.stream()
            .map(
                row ->
                    row.placed(
                        (row.series().isEmpty() ? "" : row.series() + "/")
                            + (row.membership().condition().isEmpty()
                                ? "-"
                                : row.membership().condition()),
                        row.at()))
            .toList();
    ToLongFunction<List<Observation>> moments =
        all -> all.stream().map(row -> List.of(row.series(), row.at())).distinct().count();
    return moments.applyAsLong(rows) < rows.size() && moments.applyAsLong(apart) == rows.size()
        ? apart
        : rows;
  }

  /** With each series cut wherever its condition changes, and without the rows that have none. */
  public static SeriesFile cut(SeriesFile file, ReadOptions options, Consumer<String> notes) {
    if (options.columns().members().findAny().isEmpty()) {
      return file;
    }
    List<List<Observation>> runs = new ArrayList<>();
    long left = 0;
    UnaryOperator<String> subjects = spelling(file, Membership::subject, notes);
    UnaryOperator<String> conditions = spelling(file, Membership::condition, notes);
    for (List<Observation> run : file.runs()) {
      Membership last = null;
      for (Observation written : run) {
        String subject = subjects.apply(written.membership().subject());
        Observation row =
            written
                .placed(
                    StringUtils.replaceOnce(
                        written.series(), written.membership().subject(), subject),
                    written.at())
                .with(new Membership(subject, conditions.apply(written.membership().condition())));
        Membership own =
            EACH_SERIES.equals(options.columns().subject()) && row.membership().subject().isEmpty()
                ? new Membership(row.series(), row.membership().condition())
                : row.membership();
        if (options.columns().subject() != null && own.subject().isEmpty()) {
          throw new InputException(
              file.name()
                  + ": --subject: an array has no columns to name. With --subject series, each"
                  + " series is a subject");
        } else if (options.columns().compare() != null && own.condition().isEmpty()) {
          left++;
        } else {
          if (!own.equals(last)) {
            runs.add(new ArrayList<>());
          }
          runs.get(runs.size() - 1).add(row.with(own));
        }
        last = own;
      }
    }
    if (runs.stream().allMatch(run -> run.size() < 2)) {
      throw new InputException(
          file.name()
              + ": no two rows running have the same subject and condition. A condition must be a"
              + " column of a table, and last for a stretch of rows");
    }
    if (left > 0) {
      notes.accept(
          file.name()
              + ": "
              + left
              + " rows have no "
              + options.columns().compare()
              + " and were left out");
    }
    return file.with(runs);
  }

  /** Writes 7.0 as 7, unless that would make two labels one. */
  private static UnaryOperator<String> spelling(
      SeriesFile file, Function<Membership, String> label, Consumer<String> notes) {
    List<String> alike =
        file.runs().stream()
            .flatMap(List::stream)
            .map(row -> label.apply(row.membership()))
            .distinct()
            .collect(Collectors.groupingBy(Names::whole))
            .values()
            .stream()
            .filter(same -> same.size() > 1)
            .map(same -> String.join(" and ", same))
            .toList();
    if (alike.isEmpty()) {
      return Names::whole;
    }
    notes.accept(
        file.name() + ": labels that are the same number were kept apart: " + Readings.few(alike));
    return UnaryOperator.identity();
  }

  /** In the order of their layers. It says what those are. */
  public static List<Series> ordered(
      List<Series> series, String name, ReadOptions options, Consumer<String> notes) {
    if (options.columns().members().findAny().isEmpty()) {
      return series;
    }
    List<Series> sorted = Layers.sorted(series);
    Layers layers = Layers.of(sorted);
    int conditions = layers.conditions().size();
    if (options.columns().compare() != null && (conditions < 2 || conditions > MOST_CONDITIONS)) {
      throw new InputException(
          name
              + ": --compare needs from 2 to "
              + MOST_CONDITIONS
              + " conditions with two rows running, and "
              + options.columns().compare()
              + " has "
              + conditions
              + ": "
              + Readings.few(layers.conditions()));
    }
    if (options.columns().subject() != null && !layers.population()) {
      notes.accept(
          name
              + ": there is only one subject, "
              + layers.subjects().get(0)
              + ", so nothing is known of a population");
    }
    return sorted;
  }
}
