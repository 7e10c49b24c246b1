package dev.edgewise.jobs.read.grid;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.Names;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.util.HashSet;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** A table of source, target and weight. Without a weight column, each listed edge has weight 1. */
public final class NetworkFile {
  private NetworkFile() {}

  public static Network read(InputFile file, Dataset data, boolean directed, Dataset.Role role)
      throws IOException {
    Names targets = Names.of(data.targets());
    Names sources = Names.of(data.sources());
    int columns = data.columns();
    SortedMap<Long, Double> entries = new TreeMap<>();
    Set<Long> listed = new HashSet<>();
    try (Table table = file.table("source", "target", "from", "to", "weight")) {
      // Two columns of names cannot be told from a header, except that they are nodes.
      if (table.headed()
          && table.column("source", "from") < 0
          && data.sources().stream().anyMatch(node -> node.name().equals(table.header().get(0)))) {
        throw table.fault("the file needs the header source,target");
      }
      int source = table.required(0, "source", "from");
      int target = table.required(1, "target", "to");
      int weight = table.optional(2, "weight", "estimate");
      if (weight < 0
          && !role.equals(Dataset.Role.ALLOWED)
          && table.header().stream().filter(title -> !title.isEmpty()).count() > 2) {
        throw table.fault("there is no column weight");
      }
      if (role.equals(Dataset.Role.ALLOWED) && table.headed() && table.column("prior") >= 0) {
        file.note("--allowed-edges does not use the column prior. --pairs does");
      }
      for (Row row = table.next(); row != null; row = table.next()) {
        int j = sources.index(table, row, source);
        int i = targets.index(table, row, target);
        double value = weight < 0 ? 1 : table.number(row, weight);
        if (!listed.add(Network.key(i, j))) {
          String edge = data.sources().get(j).name() + " to " + data.targets().get(i).name();
          throw table.fault(row.line(), "the edge from " + edge + " is listed twice");
        }
        Double mirrored = entries.put(Network.key(i, j), value);
        if (mirrored != null && mirrored != value) {
          throw table.fault(
              row.line(),
              "this edge is listed the other way round with another weight. If the network is"
                  + " directed, give --directed");
        }
        if (!directed) {
          entries.put(Network.key(j, i), value);
        }
      }
    }
    Network network = Network.of(data.rows(), columns, entries);
    if (network.size() == 0 && !role.equals(Dataset.Role.TRUTH)) {
      throw file.fault("the file lists no edges");
    }
    return network;
  }
}
