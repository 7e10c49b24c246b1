package dev.edgewise.jobs.read.source;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.jobs.read.file.NamedInput;
import dev.edgewise.jobs.read.layout.Levels;
import dev.edgewise.jobs.read.layout.Memberships;
import dev.edgewise.jobs.read.layout.Observation;
import dev.edgewise.jobs.read.layout.ReadOptions;
import dev.edgewise.jobs.read.layout.Segments;
import dev.edgewise.jobs.read.layout.SeriesFile;
import dev.edgewise.jobs.read.layout.Trials;
import dev.edgewise.jobs.read.table.InputFile;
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
    SeriesFile written = Memberships.cut(Trials.read(files, series, options, notes), options);
    InputColumns causes =
        new InputColumns(
            Levels.contrasted(written, options.columns().inputs()), path.surroundings());
    SeriesFile read = stretches.withoutSums(causes.others());
    InputFile driveFile = drives == null ? null : options.file(files, drives, notes);
    SeriesFile file =
        grid && driveFile != null ? FrequencyFile.withAllBuses(driveFile, read) : read;
    if (file.nodes().size() < 2) {
      throw file.fault(
          1,
          "a network needs at least two nodes, and this table has only %s. If each node has a file"
              + " of its own, give them all with --join",
          file.nodes().get(0));
    }
    boolean bridged = bridged();
    StateRange.check(file, dynamics, bridged);
    List<Node> targets = file.nodes().stream().map(Node::named).toList();
    List<Node> sources = targets;
    Segments.Drives inputs = causes.asDrives();
    if (drives != null && dynamics.drive() == Dynamics.Drive.ORIGINS) {
      SeriesFile origins = Trials.read(files, List.of(drives), options, notes);
      sources = origins.nodes().stream().map(Node::named).toList();
      inputs = byMoment(origins, file);
    } else if (driveFile != null) {
      FrequencyFile frequencies = new FrequencyFile(driveFile, file);
      long firstLine = file.runs().get(0).get(0).line();
      inputs = (row, last) -> frequencies.at(row, last && !(grid && row.line() == firstLine));
    }
    List<Series> segments =
        bridged
            ? Segments.bridged(file, inputs)
            : grid ? Segments.ofGrid(file, inputs) : Segments.complete(file, inputs);
    Dataset data =
        new Dataset(targets, sources, Memberships.ordered(segments, file, options), Map.of());
    if (dynamics.periodic() && !path.filtered()) {
      Phases.unwrap(segments, dynamics, degrees, file);
    }
    if (!grid) {
      noteDegenerateNodes(data, options.events(), file);
    }
    Dataset cut = stretches.apply(causes.joined(data), file, this, files);
    NamedBreak.sentences(cut.series()).forEach(notes);
    return cut;
  }

  private static Segments.Drives byMoment(SeriesFile origins, SeriesFile destinations) {
    for (SeriesFile file : List.of(origins, destinations)) {
      for (Observation row : file.observations().toList()) {
        if (Arrays.stream(row.values()).anyMatch(size -> size < 0)) {
          throw file.fault(row, "a size is negative");
        }
      }
    }
    Map<List<Object>, double[]> sizes = new HashMap<>();
    origins.observations().forEach(row -> sizes.put(row.moment(), row.values()));
    return (row, last) -> {
      double[] found = sizes.get(row.moment());
      if (found == null && !last) {
        throw origins.fault(
            "there is no row for series %s at time %s, which %s has on %s",
            row.series(), row.when(), destinations.name(), row.place());
      }
      return found;
    };
  }

  private static boolean constant(double[] values) {
    return Arrays.stream(values).filter(x -> !Double.isNaN(x)).distinct().limit(2).count() < 2;
  }

  private static void noteDegenerateNodes(Dataset data, @Nullable Events events, NamedInput file) {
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
      if (!seed && data.series().stream().allMatch(series -> constant(series.column(i)))) {
        constant.add(name);
      }
      Integer earlier = byHash.putIfAbsent(Arrays.hashCode(data.column(i)), i);
      if (earlier != null && Arrays.equals(data.column(earlier), data.column(i))) {
        twins.add(data.targets().get(earlier).name() + " and " + name);
      }
    }
    if (!constant.isEmpty()) {
      file.note("constant nodes, whose edges should not be trusted: %s", constant);
    }
    if (!twins.isEmpty()) {
      file.note("identical nodes, whose edges the data cannot tell apart: %s", twins);
    }
    if (data.rows() == 2) {
      file.note(
          "with only two nodes, the probability of an edge rests largely on the prior unless the"
              + " coupling is clear");
    }
  }
}
