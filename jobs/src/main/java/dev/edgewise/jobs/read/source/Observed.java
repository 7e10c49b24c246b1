package dev.edgewise.jobs.read.source;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.jobs.read.layout.Levels;
import dev.edgewise.jobs.read.layout.Memberships;
import dev.edgewise.jobs.read.layout.ReadOptions;
import dev.edgewise.jobs.read.layout.Segments;
import dev.edgewise.jobs.read.layout.SeriesFile;
import dev.edgewise.jobs.read.layout.Trials;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.model.Events;
import dev.edgewise.model.Family;
import dev.edgewise.model.likelihood.Scatter;
import dev.edgewise.prepare.breaks.NamedBreak;
import dev.edgewise.prepare.path.PathOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A user's own series.
 *
 * @param drives the file of frequencies, or of origin sizes for a bipartite model; or null
 * @param series files or folders
 * @param grid whether the nodes are the buses of a known grid, which are usually at rest
 * @param path says whether gaps will be bridged, and whether the columns are signals
 */
public record Observed(
    List<String> series,
    @Nullable String drives,
    Dynamics dynamics,
    boolean degrees,
    ReadOptions options,
    boolean grid,
    PathOptions path,
    Stretches stretches)
    implements DataSource {
  /** Whether a missing reading costs no row. */
  boolean bridged() {
    return path.reconstruct() || Family.of(dynamics).obstacle(Family.Use.LINEARISATION) == null;
  }

  @Override
  public Dataset load(InputFiles files, Consumer<String> notes) throws IOException {
    InputColumns causes =
        new InputColumns(
            Levels.contrasted(
                Memberships.cut(Trials.read(files, series, options, notes), options, notes),
                options.columns().inputs()),
            path.surroundings(),
            notes);
    SeriesFile read = stretches.withoutSums(causes.others(), notes);
    SeriesFile file =
        grid && drives != null
            ? FrequencyFile.withAllBuses(files, drives, options.form(), read)
            : read;
    if (file.nodes().size() < 2) {
      throw new InputException(
          file.name()
              + ", line 1: a network needs at least two nodes, and this table has only "
              + file.nodes().get(0).name()
              + ". If each node has a file of its own, give them all with --join");
    }
    boolean bridged = bridged();
    StateRange.check(file, dynamics, bridged, notes);
    List<Node> sources = file.nodes();
    Segments.Drives inputs = causes.asDrives();
    if (drives != null && dynamics.drive() == Dynamics.Drive.ORIGINS) {
      SeriesFile origins = Trials.read(files, List.of(drives), options, notes);
      sources = origins.nodes();
      inputs = byMoment(origins, file);
    } else if (drives != null) {
      FrequencyFile frequencies = new FrequencyFile(files, drives, options.form(), file);
      inputs =
          grid
              ? (observation, last) ->
                  frequencies.at(
                      observation, last && observation.line() != file.runs().get(0).get(0).line())
              : frequencies::at;
    }
    List<Series> segments =
        bridged
            ? Segments.bridged(file, inputs, notes)
            : grid ? Segments.ofGrid(file, inputs, notes) : Segments.complete(file, inputs, notes);
    Dataset data =
        new Dataset(
            file.nodes(),
            sources,
            Memberships.ordered(segments, file.name(), options, notes),
            Map.of());
    if (dynamics.periodic() && !path.filtered()) {

      Phases.unwrap(segments, dynamics, degrees, file.name(), notes);
    }
    if (!grid) {
      noteDegenerateNodes(data, options.events(), file.name(), notes);
    }
    Dataset cut = stretches.apply(causes.joined(data), file, this, files, notes);
    NamedBreak.sentences(cut.series()).forEach(notes);
    return cut;
  }

  private static Segments.Drives byMoment(SeriesFile origins, SeriesFile destinations) {
    for (SeriesFile file : List.of(origins, destinations)) {
      file.runs().stream()
          .flatMap(List::stream)
          .filter(o -> Arrays.stream(o.values()).anyMatch(size -> size < 0))
          .findFirst()
          .ifPresent(
              o -> {
                throw new InputException(file.name() + ", " + o.place() + ": a size is negative");
              });
    }
    Map<List<Object>, double[]> sizes = new HashMap<>();
    origins
        .runs()
        .forEach(run -> run.forEach(o -> sizes.put(List.of(o.series(), o.at()), o.values())));
    return (observation, last) -> {
      double[] found = sizes.get(List.of(observation.series(), observation.at()));
      if (found == null && !last) {
        throw new InputException(
            origins.name()
                + ": there is no row for series "
                + observation.series()
                + " at time "
                + observation.when()
                + ", which "
                + destinations.name()
                + " has on "
                + observation.place());
      }
      return found;
    };
  }

  private static void noteDegenerateNodes(
      Dataset data, @Nullable Events events, String series, Consumer<String> notes) {
    List<String> constant = new ArrayList<>();
    List<String> twins = new ArrayList<>();
    Map<Integer, Integer> byHash = new HashMap<>();

    for (int node = 0; node < data.rows(); node++) {
      int i = node;
      String name = data.targets().get(i).name();
      // The seed of a cascade is infected throughout, and is a source like any other.
      boolean seed =
          events != null
              && events.scatter() == Scatter.HAZARD
              && Arrays.stream(data.column(i)).anyMatch(state -> events.source(state) > 0);
      if (!seed
          && data.series().stream()
              .allMatch(
                  s ->
                      Arrays.stream(s.column(i))
                              .filter(x -> !Double.isNaN(x))
                              .distinct()
                              .limit(2)
                              .count()
                          < 2)) {
        constant.add(name);
      }
      Integer earlier = byHash.putIfAbsent(Arrays.hashCode(data.column(i)), i);
      if (earlier != null && Arrays.equals(data.column(earlier), data.column(i))) {
        twins.add(data.targets().get(earlier).name() + " and " + name);
      }
    }
    if (!constant.isEmpty()) {
      notes.accept(
          series
              + ": constant nodes, whose edges should not be trusted: "
              + Readings.few(constant));
    }
    if (!twins.isEmpty()) {
      notes.accept(
          series
              + ": identical nodes, whose edges the data cannot tell apart: "
              + Readings.few(twins));
    }
    if (data.rows() == 2) {
      notes.accept(
          series
              + ": with only two nodes, the probability of an edge rests largely on the prior"
              + " unless the coupling is clear");
    }
  }
}
