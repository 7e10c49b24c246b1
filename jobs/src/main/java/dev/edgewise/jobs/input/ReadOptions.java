package dev.edgewise.jobs.input;

import dev.edgewise.dynamics.Events;
import dev.edgewise.jobs.table.Row;
import dev.edgewise.jobs.table.Table;
import dev.edgewise.jobs.table.TextForm;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of how a recording is stored. A name that is null is found from the file.
 *
 * @param dt the step of a file that has no times; else NaN
 * @param dayFirst whether 01/02/2024 is the first of February
 * @param events the model, if it is one of events
 */
public record ReadOptions(
    TextForm form,
    boolean transpose,
    double dt,
    @Nullable String timeColumn,
    List<String> seriesColumns,
    List<String> ignored,
    List<String> inputs,
    @Nullable String sheet,
    @Nullable String variable,
    @Nullable Boolean dayFirst,
    @Nullable Events events,
    @Nullable String subject,
    @Nullable String compare)
    implements Serializable {
  /** The columns of the subject and the condition, as far as they were given. */
  public Stream<String> memberColumns() {
    return Stream.concat(Stream.ofNullable(subject), Stream.ofNullable(compare));
  }

  /**
   * A cell's state; NaN if it is missing, and infinite if it is neither a number nor a word of the
   * model.
   */
  double state(Table table, Row row, int column) {
    double value = table.numberIfAny(row, column);
    return Double.isInfinite(value) && events != null
        ? events.words().getOrDefault(row.cell(column).toLowerCase(Locale.ROOT), value)
        : value;
  }
}
