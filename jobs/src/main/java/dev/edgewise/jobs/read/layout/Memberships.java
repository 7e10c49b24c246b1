package dev.edgewise.jobs.read.layout;

import dev.edgewise.data.Layers;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.read.table.Names;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
    List<Observation> apart = rows.stream().map(Memberships::labelledByCondition).toList();
    ToLongFunction<List<Observation>> moments =
        all -> all.stream().map(Observation::moment).distinct().count();
    return moments.applyAsLong(rows) < rows.size() && moments.applyAsLong(apart) == rows.size()
        ? apart
        : rows;
  }

  private static Observation labelledByCondition(Observation row) {
    String condition = StringUtils.defaultIfEmpty(row.membership().condition(), "-");
    return row.placed((row.series().isEmpty() ? "" : row.series() + "/") + condition, row.at());
  }

  /** With each series cut wherever its condition changes, and without the rows that have none. */
  public static SeriesFile cut(SeriesFile file, ReadOptions options) {
    if (options.columns().members().findAny().isEmpty()) {
      return file;
    }
    List<List<Observation>> runs = new ArrayList<>();
    long left = 0;
    UnaryOperator<String> subjects = spelling(file, Membership::subject);
    UnaryOperator<String> conditions = spelling(file, Membership::condition);
    for (List<Observation> run : file.runs()) {
      Membership last = null;
      for (Observation written : run) {
        String subject = subjects.apply(written.membership().subject());
        String label =
            StringUtils.replaceOnce(written.series(), written.membership().subject(), subject);
        boolean bySeries = EACH_SERIES.equals(options.columns().subject()) && subject.isEmpty();
        Membership own =
            new Membership(
                bySeries ? label : subject, conditions.apply(written.membership().condition()));
        if (options.columns().subject() != null && own.subject().isEmpty()) {
          throw file.fault(
              "--subject: an array has no columns to name. With --subject series, each series is a"
                  + " subject");
        } else if (options.columns().compare() != null && own.condition().isEmpty()) {
          left++;
        } else {
          if (!own.equals(last)) {
            runs.add(new ArrayList<>());
          }
          runs.get(runs.size() - 1).add(written.placed(label, written.at()).with(own));
        }
        last = own;
      }
    }
    if (runs.stream().allMatch(run -> run.size() < 2)) {
      throw file.fault(
          "no two rows running have the same subject and condition. A condition must be a column of"
              + " a table, and last for a stretch of rows");
    }
    if (left > 0) {
      file.note(left + " rows have no " + options.columns().compare() + " and were left out");
    }
    return file.with(runs);
  }

  /** Writes 7.0 as 7, unless that would make two labels one. */
  private static UnaryOperator<String> spelling(
      SeriesFile file, Function<Membership, String> label) {
    Stream<String> labels = file.observations().map(Observation::membership).map(label).distinct();
    List<String> alike =
        labels.collect(Collectors.groupingBy(Names::whole)).values().stream()
            .filter(same -> same.size() > 1)
            .map(same -> String.join(" and ", same))
            .toList();
    if (alike.isEmpty()) {
      return Names::whole;
    }
    file.note("labels that are the same number were kept apart: %s", alike);
    return UnaryOperator.identity();
  }

  /** In the order of their layers. It says what those are. */
  public static List<Series> ordered(List<Series> series, SeriesFile file, ReadOptions options) {
    if (options.columns().members().findAny().isEmpty()) {
      return series;
    }
    List<Series> sorted = Layers.sorted(series);
    Layers layers = Layers.of(sorted);
    int conditions = layers.conditions().size();
    if (options.columns().compare() != null && (conditions < 2 || conditions > MOST_CONDITIONS)) {
      throw file.fault(
          "--compare needs from 2 to %s conditions with two rows running, and %s has %s: %s",
          MOST_CONDITIONS, options.columns().compare(), conditions, layers.conditions());
    }
    if (options.columns().subject() != null && !layers.population()) {
      file.note(
          "there is only one subject, %s, so nothing is known of a population",
          layers.subjects().get(0));
    }
    return sorted;
  }
}
