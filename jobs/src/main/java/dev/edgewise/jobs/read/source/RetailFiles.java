package dev.edgewise.jobs.read.source;

import dev.edgewise.InputException;
import dev.edgewise.data.Node;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.grid.NodeFile;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The authors' tables of a city. Tables with the same labels join by label. The authors' own labels
 * differ from file to file, and those join by position.
 *
 * @param directory where to look for each table that is not named, and for wards.csv and
 *     centres.csv
 * @param originSizes a name and a size in each row
 * @param destinationSizes the same, or one row of sizes under a header of names
 * @param costs travel times or distances, with a row for each origin and a column for each
 *     destination
 */
public record RetailFiles(
    @Nullable String directory,
    @Nullable String originSizes,
    @Nullable String destinationSizes,
    @Nullable String costs)
    implements Serializable {

  /** A table of numbers whose first column, if it has one, holds labels. */
  private record Matrix(List<String> columnNames, List<String> rowNames, double[][] values) {}

  private record Zones(List<Node> nodes, double[] sizes) {}

  Retail.City read(InputFiles files) throws IOException {
    Zones origins = zones(files, find(files, originSizes, "origin_sizes.csv"), "wards.csv");
    Zones destinations =
        zones(files, find(files, destinationSizes, "dest_sizes.csv"), "centres.csv");
    String name = find(files, costs, "times.csv", "distances.csv", "euclidean_distances.csv");
    Matrix table = matrix(files, name);
    double[][] matrix = table.values;
    if (matrix.length != origins.sizes.length || matrix[0].length != destinations.sizes.length) {
      throw new InputException(
          name
              + ": the table is "
              + matrix.length
              + " by "
              + matrix[0].length
              + ", but there are "
              + origins.sizes.length
              + " origins (rows) and "
              + destinations.sizes.length
              + " destinations (columns)");
    }
    int[] columns = places(destinations.nodes, table.columnNames);
    double[][] joined =
        Arrays.stream(places(origins.nodes, table.rowNames))
            .mapToObj(
                row -> Arrays.stream(columns).mapToDouble(column -> matrix[row][column]).toArray())
            .toArray(double[][]::new);
    return new Retail.City(
        origins.nodes, origins.sizes, destinations.nodes, destinations.sizes, joined);
  }

  /** Where each zone is among as many labels. */
  private static int[] places(List<Node> zones, List<String> labels) {
    int[] named = zones.stream().mapToInt(zone -> labels.indexOf(zone.name())).toArray();
    return Arrays.stream(named).allMatch(place -> place >= 0)
        ? named
        : IntStream.range(0, named.length).toArray();
  }

  private String find(InputFiles files, @Nullable String given, String... usual)
      throws IOException {
    if (given != null) {
      return given;
    }
    for (String name : usual) {
      if (directory != null && files.exists(directory + "/" + name)) {
        return directory + "/" + name;
      }
    }
    throw new InputException(
        (directory == null ? "Data.load_from_dir" : directory)
            + ": there is no "
            + String.join(" or ", usual));
  }

  private Zones zones(InputFiles files, String name, String coordinates) throws IOException {
    Matrix table = matrix(files, name);
    boolean across = table.values.length == 1;
    if (!across && table.values[0].length > 1) {
      throw new InputException(name + ": sizes must be one row or one column");
    }
    double[] sizes = Arrays.stream(table.values).flatMapToDouble(Arrays::stream).toArray();
    Map<String, Integer> uses = new HashMap<>();
    List<Node> nodes = new ArrayList<>();
    for (String label : across ? table.columnNames : table.rowNames) {
      int use = uses.merge(label, 1, Integer::sum);
      nodes.add(Node.named(use == 1 ? label : label + " (" + use + ")"));
    }
    if (directory != null && files.exists(directory + "/" + coordinates)) {
      locate(files, directory + "/" + coordinates, nodes);
    }
    return new Zones(List.copyOf(nodes), sizes);
  }

  private static void locate(InputFiles files, String name, List<Node> nodes) throws IOException {
    try (Table table = Table.open(files, name, TextForm.AUTO, Set.of("lat", "latitude"))) {
      int latitude = table.required(1, NodeFile.LATITUDE.toArray(String[]::new));
      int longitude = table.required(2, NodeFile.LONGITUDE.toArray(String[]::new));
      int label = Math.max(0, table.column("name"));
      List<Node> listed = new ArrayList<>();
      int count = 0;
      for (Row row = table.next(); row != null; row = table.next(), count++) {
        if (count < nodes.size()) {
          listed.add(
              new Node(
                  row.cells()[label],
                  table.numberOrMissing(row, latitude),
                  table.numberOrMissing(row, longitude)));
        }
      }
      if (count != nodes.size()) {
        throw table.fault("the table has " + count + " rows for " + nodes.size() + " zones");
      }
      int[] places = places(nodes, listed.stream().map(Node::name).toList());
      for (int n = 0; n < places.length; n++) {
        Node place = listed.get(places[n]);
        nodes.set(n, new Node(nodes.get(n).name(), place.latitude(), place.longitude()));
      }
    }
  }

  private static Matrix matrix(InputFiles files, String name) throws IOException {
    try (Table table = Table.open(files, name, TextForm.AUTO, Set.of())) {
      int width = table.header().size();
      boolean words =
          table.preview().stream().anyMatch(row -> Double.isNaN(Table.glance(row.cells()[0])));
      boolean counter =
          IntStream.range(0, table.preview().size())
              .allMatch(n -> table.preview().get(n).cells()[0].equals(Integer.toString(n)));
      int first = width > 1 && (words || (counter && table.headed())) ? 1 : 0;
      List<String> rowNames = new ArrayList<>();
      List<double[]> rows = new ArrayList<>();
      for (Row row = table.next(); row != null; row = table.next()) {
        Row current = row;
        rowNames.add(first == 0 ? "zone" + rows.size() : table.label(row, 0));
        double[] values =
            IntStream.range(first, width).mapToDouble(c -> table.number(current, c)).toArray();
        if (Arrays.stream(values).anyMatch(value -> value < 0) || rows.size() == Limits.PLACES) {
          throw table.fault(
              row.line(),
              "sizes and costs must not be negative, nor have more than "
                  + Limits.PLACES
                  + " rows");
        }
        rows.add(values);
      }
      if (rows.isEmpty()) {
        throw table.fault("the table has a header but no rows");
      }
      return new Matrix(
          IntStream.range(first, width)
              .mapToObj(c -> table.headed() ? table.header().get(c) : "centre" + c)
              .toList(),
          rowNames,
          rows.toArray(double[][]::new));
    }
  }
}
