package dev.edgewise.jobs.read.layout;

import dev.edgewise.data.NameOrder;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.NamedInput;
import dev.edgewise.jobs.read.table.Clock;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Joins files that hold different nodes at the same times, for {@code --join}. */
final class NodeFiles {
  private NodeFiles() {}

  static SeriesFile joined(NamedInput all, List<SeriesFile> files) {
    List<SeriesFile> parts =
        files.stream().map(file -> file.nodes().size() > 1 ? file : file.namedAfterFile()).toList();
    NamedInput flag = NamedInput.of("--join");
    Map<String, String> owners = new HashMap<>();
    Layout layout = new Layout();
    for (SeriesFile part : parts) {
      layout.add(part.layout());
      for (String node : part.nodes()) {
        String other = owners.put(node, part.name());
        if (other != null) {
          throw flag.fault(
              "%s and %s both have a node %s. Rename one, or leave it out with --ignore",
              other, part.name(), node);
        }
      }
    }
    List<String> names = NameOrder.sorted(owners.keySet());
    Map<String, SortedMap<BigDecimal, Observation>> series = new TreeMap<>(NameOrder.NATURAL);
    for (SeriesFile part : parts) {
      int[] order = part.columnsOf(names);
      for (Observation row : part.observations().toList()) {
        series
            .computeIfAbsent(row.series(), added -> new TreeMap<>())
            .merge(row.at(), row.from(part.name(), row.series()).of(order), Observation::plus);
      }
      Limits.requireRoom(
          all.name(), series.values().stream().mapToInt(Map::size).sum(), names.size());
    }
    layout.add(Layout.Part.NAMES, "the files, joined by time");
    List<List<Observation>> runs =
        series.values().stream().map(rows -> List.copyOf(rows.values())).toList();
    Clock clock = parts.get(0).clock();
    SeriesFile whole =
        PollingRounds.merged(new SeriesFile(all.name(), all.notes(), names, runs, clock, layout));
    if (whole.rows().count() == parts.stream().flatMap(SeriesFile::rows).count()) {
      throw flag.fault("no two of the files " + all.name() + " have a time in common");
    }
    return whole;
  }
}
