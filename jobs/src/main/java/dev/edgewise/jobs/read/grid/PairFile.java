package dev.edgewise.jobs.read.grid;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.jobs.read.table.InputFile;
import dev.edgewise.jobs.read.table.Names;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A table of what is known of pairs: source and target, an optional chance, and any columns of
 * numbers. Pairs and cells may be left out.
 */
public final class PairFile {
  private static final int MOST_COLUMNS = 50;

  private final Dataset data;
  private final boolean directed;

  /** By column of the table, and by pair. */
  private final Map<Integer, SortedMap<Long, Double>> values = new TreeMap<>();

  private PairFile(Dataset data, boolean directed) {
    this.data = data;
    this.directed = directed;
  }

  public static Dataset read(InputFile file, Dataset data, boolean directed) throws IOException {
    PairFile pairs = new PairFile(data, directed);
    try (Table table = file.table("source", "target", "from", "to", "prior")) {
      if (!table.headed() || table.header().size() > MOST_COLUMNS) {
        throw table.fault(
            "the file needs a header of source, target and up to %s more columns",
            MOST_COLUMNS - 2);
      }
      List<String> unused = pairs.gather(table);
      Dataset known = data;
      for (Map.Entry<Integer, SortedMap<Long, Double>> column : pairs.values.entrySet()) {
        String title = table.header().get(column.getKey());
        if (column.getKey() == table.column("prior")) {
          known = pairs.withChances(known, column.getValue());
        } else if (column.getValue().values().stream().distinct().count() > 1
            || pairs.partial(column.getValue())) {
          known = known.with(Dataset.Role.pairs(title), pairs.centred(column.getValue()));
        } else {
          unused.add(title);
        }
      }
      if (known.networks().equals(data.networks())) {
        throw table.fault(
            "there is neither a column prior nor a column of numbers that differ. To list the only"
                + " edges that may exist, use --allowed-edges");
      } else if (!unused.isEmpty()) {
        file.note("columns that hold no numbers that differ were not used: %s", unused);
      }
      return known;
    }
  }

  /** Returns the columns of text. */
  private List<String> gather(Table table) throws IOException {
    Names nodes = Names.of(data.targets());
    int source = table.required(0, "source", "from");
    int target = table.required(1, "target", "to");
    int prior = table.column("prior");
    List<String> text = new ArrayList<>();
    for (int c = 0; c < table.header().size(); c++) {
      int column = c;
      List<Row> filled =
          table.preview().stream().filter(row -> !table.absent(row.cell(column))).toList();
      if (c == source || c == target || table.header().get(c).isEmpty()) {
        continue;
      }
      if (c == prior
          || filled.isEmpty()
          || filled.stream().anyMatch(row -> Double.isFinite(table.numberIfAny(row, column)))) {
        values.put(c, new TreeMap<>());
      } else {
        text.add(table.header().get(c));
      }
    }
    for (Row row = table.next(); row != null; row = table.next()) {
      int j = nodes.index(table, row, source);
      int i = nodes.index(table, row, target);
      for (Map.Entry<Integer, SortedMap<Long, Double>> column : values.entrySet()) {
        double value = table.numberOrMissing(row, column.getKey());
        if (column.getKey() == prior && (value < 0 || value > 1)) {
          throw table.fault(
              row.line(), "a prior is a chance from 0 to 1, and this is " + row.cell(prior));
        } else if (i != j && !Double.isNaN(value) && !put(column.getValue(), i, j, value)) {
          throw table.fault(
              row.line(),
              "this pair has another %s already%s",
              table.header().get(column.getKey()),
              directed ? "" : ". If the network is directed, give --directed");
        }
      }
    }
    return text;
  }

  /** Whether it agrees with what is there. */
  private boolean put(Map<Long, Double> column, int target, int source, double value) {
    Double before = column.put(Network.key(target, source), value);
    if (!directed) {
      column.put(Network.key(source, target), value);
    }
    return before == null || before == value;
  }

  private boolean partial(Map<Long, Double> column) {
    return !column.isEmpty() && column.size() < (long) data.rows() * (data.rows() - 1);
  }

  /** A pair that is left out has the mean. But where all listed pairs have one value, it has 0. */
  private Network centred(SortedMap<Long, Double> column) {
    DoubleSummaryStatistics all =
        column.values().stream().mapToDouble(value -> value).summaryStatistics();
    double usual = all.getMin() == all.getMax() ? 0 : all.getAverage();
    column.replaceAll((pair, value) -> value - usual);
    return Network.of(data.rows(), data.rows(), column);
  }

  private Dataset withChances(Dataset known, SortedMap<Long, Double> chances) {
    Dataset with = known.with(Dataset.Role.PRIOR, Network.of(data.rows(), data.rows(), chances));
    Network allowed = data.network(Dataset.Role.ALLOWED);
    if (allowed == null && !chances.containsValue(0.0)) {
      return with;
    }
    Network possible =
        Network.of(
            data.rows(),
            data.rows(),
            (i, j) -> {
              boolean listed = allowed == null || allowed.get(i, j) != 0;
              if (!listed && with.required(i, j)) {
                String edge = data.targets().get(j).name() + " to " + data.targets().get(i).name();
                throw new InputException(
                    "--pairs requires the edge from " + edge + ", which --allowed-edges forbids");
              }
              return listed && chances.getOrDefault(Network.key(i, j), 1.0) > 0 ? 1 : 0;
            });
    return with.with(Dataset.Role.ALLOWED, possible);
  }

  /** With the distance between the nodes' coordinates as one more column. */
  public static Dataset withDistances(Dataset data) {
    List<String> lacking =
        data.targets().stream()
            .filter(node -> !(Math.abs(node.latitude()) <= 90 && Math.abs(node.longitude()) <= 360))
            .map(Node::name)
            .toList();
    if (!lacking.isEmpty()) {
      throw new InputException(
          "--near needs a latitude and a longitude in degrees for every node, and these have none: "
              + Readings.few(lacking)
              + ". Give other distances as a column of --pairs");
    }
    return data.with(Dataset.Role.NEAR, Network.empty(data.rows(), data.rows()));
  }
}
