package dev.edgewise.jobs.read.source;

import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Terms;
import dev.edgewise.jobs.read.file.NamedInput;
import dev.edgewise.jobs.read.layout.SeriesFile;
import dev.edgewise.jobs.read.table.Clock;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.model.Family;
import dev.edgewise.model.Linear;
import dev.edgewise.model.Scaling;
import dev.edgewise.prepare.breaks.BreakSearch;
import dev.edgewise.prepare.breaks.Pieces;
import dev.edgewise.prepare.breaks.StuckReadings;
import dev.edgewise.prepare.breaks.Sums;
import dev.edgewise.prepare.path.PathOptions;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said of the ways in which a recording is not the same throughout, and the steps
 * that allow for them.
 *
 * @param search whether breaks are looked for
 * @param times those at which the wiring is known to change, as they were typed
 * @param epochs whether the model and the method can give each epoch its own weights
 * @param totals whether running totals, and sums of other columns, are looked for
 * @param interventions the file of those; or null
 */
public record Stretches(
    boolean search,
    List<String> times,
    boolean epochs,
    boolean totals,
    @Nullable String interventions)
    implements Serializable {
  /** Without the columns that are the sum of others. */
  SeriesFile withoutSums(SeriesFile file) {
    BitSet sums = totals ? Sums.ofOthers(file.rows()) : new BitSet();
    if (!sums.isEmpty()) {
      file.note(
          "skipped as the sum or the mean of others, which --set Data.totals=false prevents: %s",
          file.nodes(sums::get));
    }
    return file.without(sums::get);
  }

  /** The columns of the data beyond the file's nodes are inputs. */
  Dataset apply(Dataset read, SeriesFile file, Observed source, InputFiles files)
      throws IOException {
    int nodes = file.nodes().size();
    Dynamics model = source.dynamics();
    Family family = Family.of(model);
    boolean events = source.options().events() != null;
    boolean bridged = source.bridged();
    Dataset data = read;
    if (interventions != null) {
      InputFile held = source.options().file(files, interventions, file.notes());
      data = InterventionFile.applied(held, file.clock(), read, nodes);
    }
    // Under other equations a state may well only rise.
    if (totals && bridged && family.equations().equals(new Linear())) {
      data = Sums.increments(data, nodes);
    }
    if (search && bridged) {
      data = StuckReadings.setAside(data, nodes, !Scaling.of(model).logarithmic());
      List<Series> moving = new ArrayList<>();
      for (Series series : data.series()) {
        List<Series> pieces = Pieces.withoutStuckRows(series);
        if (pieces.isEmpty()) {
          file.note(
              "series %s only repeats one row, and was left out, which --breaks none prevents",
              series.label());
        }
        moving.addAll(pieces);
      }
      data = data.withSeries(moving);
    }
    Terms rough = family.rough();
    if (!times.isEmpty()) {
      return data.withSeries(
          Pieces.inEpochs(
              pinned(data, file.clock()), Break.Kind.WIRING::equals, Pieces::betweenSameTimes));
    } else if (!search
        || rough == null
        || !(events ? epochs : bridged)
        || source.path().filtered()
        || model.inertia() > 0
        || nodes > BreakSearch.MOST_NODES) {
      return data;
    }
    BreakSearch breaks = new BreakSearch(data.targets(), nodes, rough);
    boolean levels =
        source.drives() == null
            && !family.rateNames().isEmpty()
            && source.path().levels() != PathOptions.Levels.SHARED;
    List<Series> pieces =
        Pieces.bySeries(data.series()).stream()
            .flatMap(
                series -> breaks.cut(series, levels || events, levels && !events, epochs).stream())
            .toList();
    if (events) {
      // Events have a baseline for each condition, and none for each series.
      Predicate<Break.Kind> ends = kind -> kind == Break.Kind.WIRING || kind.newLevels();
      return data.withSeries(Pieces.inEpochs(pieces, ends, Pieces::betweenSameTimes));
    }
    return data.withSeries(Pieces.inEpochs(pieces, Break.Kind.WIRING::equals, breaks::alike));
  }

  private List<Series> pinned(Dataset data, Clock clock) {
    List<Break> breaks = new ArrayList<>();
    NamedInput flag = new NamedInput.Plain("--breaks", "item", note -> {});
    for (String text : times) {
      double time = InterventionFile.inSeries(clock.time(flag, breaks.size() + 1L, text), data);
      if (data.series().stream().noneMatch(series -> series.times()[0] < time)
          || data.series().stream().noneMatch(series -> series.rowAt(time) < series.length() - 1)) {
        throw flag.fault("the time " + text + " is not within the recording");
      }
      breaks.add(Break.at(Break.Kind.WIRING, "", time, Double.NaN));
    }
    return Pieces.cut(data.series(), breaks);
  }
}
