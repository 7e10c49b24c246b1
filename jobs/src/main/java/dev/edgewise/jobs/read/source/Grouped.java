package dev.edgewise.jobs.read.source;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.NameOrder;
import dev.edgewise.data.Node;
import dev.edgewise.data.Variables;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Names;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A source whose columns a file of column and node joins into nodes. A column that it leaves out is
 * a node by itself.
 */
public record Grouped(DataSource base, String file, TextForm form) implements DataSource {
  @Override
  public Dataset load(InputFiles files, Consumer<String> notes) throws IOException {
    Dataset columns = base.load(files, notes);
    Names names = Names.of(columns.targets());
    InputFile input = new InputFile(files, file, form, notes);
    Map<String, List<String>> members = new HashMap<>();
    BitSet listed = new BitSet();
    try (Table table = input.table("column", "variable", "node")) {
      int column = table.required(0, "column", "variable");
      int node = table.required(1, "node");
      for (Row row = table.next(); row != null; row = table.next()) {
        int index = names.index(table, row, column);
        if (listed.get(index)) {
          throw table.fault(
              row.line(), "the column " + table.label(row, column) + " is listed twice");
        }
        listed.set(index);
        members
            .computeIfAbsent(table.label(row, node), name -> new ArrayList<>())
            .add(columns.targets().get(index).name());
      }
    }
    IntStream.range(0, columns.rows())
        .filter(c -> !listed.get(c))
        .mapToObj(c -> columns.targets().get(c).name())
        .forEach(name -> members.computeIfAbsent(name, own -> new ArrayList<>()).add(name));
    if (members.size() < 2 || members.size() > Limits.GROUPED_NODES) {
      throw input.fault(
          "it makes %s nodes, and --variables takes from 2 to %s",
          members.size(), Limits.GROUPED_NODES);
    }
    return Variables.grouped(
        columns,
        NameOrder.sorted(members.keySet()).stream()
            .map(name -> Node.named(name).with(List.copyOf(members.getOrDefault(name, List.of()))))
            .toList());
  }
}
