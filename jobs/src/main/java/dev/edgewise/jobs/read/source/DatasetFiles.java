package dev.edgewise.jobs.read.source;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.data.Variables;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.formula.Equations;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.file.CsvWriter;
import dev.edgewise.model.Family;
import dev.edgewise.numerics.Indices;
import dev.edgewise.targets.hawkes.EventTimes;
import java.io.IOException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Writes a dataset as the CSV files that {@code infer} and {@code outages} read. */
public record DatasetFiles(Dataset data, boolean directed) {
  /** The content of each file, by name. Of a grid, network.csv is the intact one. */
  public static Map<String, Storage.Text> of(Dataset data, Dynamics dynamics, boolean directed) {
    DatasetFiles writer = new DatasetFiles(data, directed);
    Map<String, Storage.Text> files = new LinkedHashMap<>();
    files.put(
        "series.csv",
        Family.of(dynamics).exactTimes()
            ? out -> writer.events(new CsvWriter(out))
            : out -> writer.wide(new CsvWriter(out), data.targets(), Series::states));
    Variables variables = Variables.of(data);
    if (variables != null) {
      List<Node> columns = variables.expanded(data).targets();
      files.put(
          "series.csv",
          out ->
              writer.wide(
                  new CsvWriter(out), columns, series -> Objects.requireNonNull(series.drives())));
      files.put("variables.csv", out -> writer.variables(new CsvWriter(out)));
    } else if (dynamics.drive() == Dynamics.Drive.ORIGINS) {
      Function<Series, double[][]> sizes = series -> Objects.requireNonNull(series.drives());
      files.put("origins.csv", out -> writer.wide(new CsvWriter(out), data.sources(), sizes));
    } else if (dynamics.drive() == Dynamics.Drive.OFFSET && data.series().get(0).drives() != null) {
      files.put("frequencies.csv", out -> writer.frequencies(new CsvWriter(out)));
    }
    for (Dataset.Role role : List.of(Dataset.Role.REFERENCE, Dataset.Role.TRUTH)) {
      Network network = data.network(role);
      if (network != null) {
        String name = files.containsKey("network.csv") ? "truth.csv" : "network.csv";
        files.put(name, out -> writer.network(new CsvWriter(out), network));
      }
    }
    if (data.network(Dataset.Role.TRUTH) != null
        && Family.of(dynamics).simulatedConstants(1).length > 0) {
      files.put("parameters.csv", out -> writer.constants(new CsvWriter(out), Family.of(dynamics)));
    }
    if (!Double.isNaN(data.targets().get(0).latitude())) {
      files.put("coordinates.csv", out -> writer.coordinates(new CsvWriter(out)));
    }
    return files;
  }

  /** A row that starts with so many of a series and a time. */
  private static Object[] keyed(int keys, Object series, Object time, Stream<?> rest) {
    return Stream.concat(Stream.of(series, time).limit(keys), rest).toArray();
  }

  private void wide(CsvWriter csv, List<Node> nodes, Function<Series, double[][]> values)
      throws IOException {
    List<double[]> rows = data.series().stream().map(values).flatMap(Arrays::stream).toList();
    int[] seen =
        Indices.where(nodes.size(), i -> rows.stream().anyMatch(row -> !Double.isNaN(row[i])));
    csv.row(keyed(2, "series", "time", Arrays.stream(seen).mapToObj(i -> nodes.get(i).name())));
    for (Series series : data.series()) {
      for (int t = 0; t < series.length(); t++) {
        double[] row = values.apply(series)[t];
        csv.row(
            keyed(2, series.label(), series.times()[t], Arrays.stream(seen).mapToObj(i -> row[i])));
      }
    }
  }

  private void events(CsvWriter csv) throws IOException {
    csv.row("series", "node", "time");
    for (Series series : data.series()) {
      for (int t = 0; t < series.length(); t++) {
        Node node = data.targets().get(EventTimes.nodeOf(series.states()[t]));
        csv.row(series.label(), node.name(), series.times()[t]);
      }
    }
  }

  private void frequencies(CsvWriter csv) throws IOException {
    double[] none = {};
    double[] first = data.series().get(0).drive(0, none);
    boolean byTime = false;
    for (Series s : data.series()) {
      byTime |=
          IntStream.range(1, s.length())
              .anyMatch(t -> !Arrays.equals(s.drive(t, none), s.drive(0, none)));
    }
    boolean bySeries =
        byTime || data.series().stream().anyMatch(s -> !Arrays.equals(s.drive(0, none), first));
    int keys = byTime ? 2 : bySeries ? 1 : 0;
    csv.row(keyed(keys, "series", "time", Stream.of("node", "frequency")));
    for (Series series : bySeries ? data.series() : data.series().subList(0, 1)) {
      for (int t = 0; t < (byTime ? series.length() : 1); t++) {
        for (int i = 0; i < data.rows(); i++) {
          Stream<Object> cells = Stream.of(data.targets().get(i).name(), series.drive(t, none)[i]);
          csv.row(keyed(keys, series.label(), series.times()[t], cells));
        }
      }
    }
  }

  private void network(CsvWriter csv, Network network) throws IOException {
    csv.row("source", "target", "weight");
    for (int i = 0; i < network.rows(); i++) {
      for (int at = network.rowStart()[i]; at < network.rowStart()[i + 1]; at++) {
        if (directed || network.sources()[at] <= i) {
          Node source = data.sources().get(network.sources()[at]);
          csv.row(source.name(), data.targets().get(i).name(), network.weights()[at]);
        }
      }
    }
  }

  private void constants(CsvWriter csv, Family family) throws IOException {
    csv.row("name", "node", "value");
    double[][] values = family.simulatedConstants(data.rows());
    for (int k = 0; k < values.length; k++) {
      Equations.Unknown unknown = family.unknowns().get(k);
      for (int i = 0; i < (unknown.shared() ? 1 : data.rows()); i++) {
        csv.row(unknown.name(), unknown.shared() ? "" : data.targets().get(i).name(), values[k][i]);
      }
    }
  }

  private void variables(CsvWriter csv) throws IOException {
    csv.row("column", "node");
    for (Node node : data.targets()) {
      for (String column : node.variables()) {
        csv.row(column, node.name());
      }
    }
  }

  private void coordinates(CsvWriter csv) throws IOException {
    csv.row("node", "lat", "lon");
    for (Node node :
        Stream.concat(data.targets().stream(), data.sources().stream()).distinct().toList()) {
      csv.row(node.name(), node.latitude(), node.longitude());
    }
  }
}
