package dev.edgewise.jobs.read.layout;

import dev.edgewise.InputException;
import dev.edgewise.data.NameOrder;
import dev.edgewise.data.Node;
import dev.edgewise.jobs.read.file.Layout;
import dev.edgewise.jobs.read.file.Limits;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Joins files that hold different nodes at the same times, for {@code --join}. */
final class NodeFiles {
  private NodeFiles() {}

  static SeriesFile joined(String name, List<SeriesFile> files, Consumer<String> notes) {
    List<SeriesFile> parts = new ArrayList<>();
    for (SeriesFile file : files) {
      List<Node> own = List.of(Node.named(Trials.stem(file.name())));
      parts.add(file.nodes().size() > 1 ? file : file.with(own, new int[] {0}));
    }
    Map<String, String> owners = new HashMap<>();
    Layout layout = new Layout();
    for (SeriesFile part : parts) {
      layout.add(part.layout());
      for (Node node : part.nodes()) {
        String other = owners.put(node.name(), part.name());
        if (other != null) {
          throw new InputException(
              "--join: "
                  + other
                  + " and "
                  + part.name()
                  + " both have a node "
                  + node.name()
                  + ". Rename one, or leave it out with --ignore");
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
      Limits.requireRoom(name, series.values().stream().mapToInt(Map::size).sum(), names.size());
    }
    SeriesFile whole =
        PollingRounds.merged(
            new SeriesFile(
                name,
                names.stream().map(Node::named).toList(),
                series.values().stream().map(rows -> List.copyOf(rows.values())).toList(),
                parts.get(0).clock(),
                layout.add(Layout.Part.NAMES, "the files, joined by time")),
            notes);
    if (whole.rows().count() == parts.stream().flatMap(SeriesFile::rows).count()) {
      throw new InputException("--join: no two of the files " + name + " have a time in common");
    }
    return whole;
  }
}
