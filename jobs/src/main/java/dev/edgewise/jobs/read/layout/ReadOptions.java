package dev.edgewise.jobs.read.layout;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.jobs.read.file.Selection;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import dev.edgewise.model.Events;
import dev.edgewise.model.Family;
import java.io.Serializable;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of how a recording is stored. What is null or empty is found from the
 * file.
 *
 * @param dt the step of a file that has no times; else NaN
 * @param dayFirst whether 01/02/2024 is the first of February
 * @param backwards whether the time is an age, which is greatest at the start
 * @param samples the sheet that describes a table's columns
 * @param events the model, if it is one of events
 * @param listed whether the model takes only a list of events
 * @param join whether several files hold different nodes, and not different series
 */
public record ReadOptions(
    TextForm form,
    Selection selection,
    double dt,
    Columns columns,
    @Nullable Boolean dayFirst,
    @Nullable Boolean backwards,
    @Nullable String samples,
    @Nullable Events events,
    boolean listed,
    boolean join)
    implements Serializable {
  /** The columns that the user has named, by their roles. */
  public record Columns(
      List<String> time,
      List<String> series,
      @Nullable String node,
      List<String> values,
      List<String> ignored,
      List<String> inputs,
      @Nullable String subject,
      @Nullable String compare)
      implements Serializable {
    /** Those of the subject and the condition, as far as they were given. */
    public Stream<String> members() {
      return Stream.concat(Stream.ofNullable(subject), Stream.ofNullable(compare));
    }

    /** Those that say where a row belongs. */
    public Stream<String> placing() {
      return Stream.of(time.stream(), series.stream(), Stream.ofNullable(node), values.stream())
          .flatMap(names -> names);
    }
  }

  /** The model whose events the cells hold; null if they hold measured values, or times. */
  public static @Nullable Events eventsOf(Dynamics model) {
    Function<Dynamics, Optional<Events>> none = other -> Optional.empty();
    return Family.match(
            model, none::apply, none::apply, Optional::of, none::apply, none::apply, none)
        .orElse(null);
  }

  /** A file of the recording, or one that goes with it. */
  public InputFile file(InputFiles files, String name, Consumer<String> notes) {
    return new InputFile(files, name, form, notes);
  }

  boolean transpose() {
    return selection.transpose();
  }

  /** For a table that has been turned and joined to its sheet of samples. */
  ReadOptions ofSamples(List<String> time, List<String> series) {
    Columns placed =
        new Columns(
            time,
            series,
            null,
            List.of(),
            columns.ignored,
            columns.inputs,
            columns.subject,
            columns.compare);
    return new ReadOptions(
        form, Selection.WHOLE, dt, placed, dayFirst, backwards, null, events, listed, join);
  }

  /** Whether a column is an input, which keeps its last value and so needs only one. */
  boolean known(String column) {
    return columns.inputs.contains(column);
  }

  /**
   * A cell's state; NaN if it is missing, and infinite if it is neither a number nor a word of the
   * model.
   */
  double state(Table table, Row row, int column) {
    double value = table.numberIfAny(row, column);
    return Double.isInfinite(value) ? word(row.cell(column)) : value;
  }

  /** The state that the model has for a word; infinite if it has none. */
  double word(String cell) {
    return events == null
        ? Double.POSITIVE_INFINITY
        : events.words().getOrDefault(cell.toLowerCase(Locale.ROOT), Double.POSITIVE_INFINITY);
  }
}
