package dev.edgewise.jobs.read.source;

import dev.edgewise.data.Node;
import dev.edgewise.jobs.read.file.Limits;
import dev.edgewise.jobs.read.file.TextForm;
import dev.edgewise.jobs.read.grid.Coordinates;
import dev.edgewise.jobs.read.table.InputFile;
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
import java.util.Objects;
import java.util.function.Consumer;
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

  Retail.City read(InputFiles files, Consumer<String> notes) throws IOException {
    String place = Objects.requireNonNullElse(directory, "Data.load_from_dir");
    InputFile folder = new InputFile(files, place, TextForm.AUTO, notes);
    Zones origins = zones(find(folder, originSizes, "origin_sizes.csv"), folder.child("wards.csv"));
    Zones destinations =
        zones(find(folder, destinationSizes, "dest_sizes.csv"), folder.child("centres.csv"));
    InputFile file = find(folder, costs, "times.csv", "distances.csv", "euclidean_distances.csv");
    Matrix table = matrix(file);
    double[][] matrix = table.values;
    if (matrix.length != origins.sizes.length || matrix[0].length != destinations.sizes.length) {
      throw file.fault(
          "the table is %s by %s, but there are %s origins (rows) and %s destinations (columns)",
          matrix.length, matrix[0].length, origins.sizes.length, destinations.sizes.length);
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

  private InputFile find(InputFile folder, @Nullable String given, String... usual)
      throws IOException {
    if (given != null) {
      return folder.other(given);
    }
    for (String name : usual) {
      if (directory != null && folder.child(name).exists()) {
        return folder.child(name);
      }
    }
    throw folder.fault("there is no " + String.join(" or ", usual));
  }

  private Zones zones(InputFile file, InputFile coordinates) throws IOException {
    Matrix table = matrix(file);
    boolean across = table.values.length == 1;
    if (!across && table.values[0].length > 1) {
      throw file.fault("sizes must be one row or one column");
    }
    double[] sizes = Arrays.stream(table.values).flatMapToDouble(Arrays::stream).toArray();
    Map<String, Integer> uses = new HashMap<>();
    List<Node> nodes = new ArrayList<>();
    for (String label : across ? table.columnNames : table.rowNames) {
      int use = uses.merge(label, 1, Integer::sum);
      nodes.add(Node.named(use == 1 ? label : label + " (" + use + ")"));
    }
    if (directory != null && coordinates.exists()) {
      locate(coordinates, nodes);
    }
    return new Zones(List.copyOf(nodes), sizes);
  }

  private static void locate(InputFile file, List<Node> nodes) throws IOException {
    try (Table table = file.table("lat", "latitude")) {
      Coordinates coordinates = Coordinates.required(table, 1, 2);
      int label = Math.max(0, table.column("name"));
      List<Node> listed = new ArrayList<>();
      int count = 0;
      for (Row row = table.next(); row != null; row = table.next(), count++) {
        if (count < nodes.size()) {
          listed.add(coordinates.node(row.cells()[label], row));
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

  private static Matrix matrix(InputFile file) throws IOException {
    try (Table table = file.table()) {
      int width = table.header().size();
      List<String> labels = table.preview(0).toList();
      boolean counter =
          IntStream.range(0, labels.size()).allMatch(n -> labels.get(n).equals("" + n));
      boolean words = !labels.stream().allMatch(Row::valued);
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
              "sizes and costs must not be negative, nor have more than %s rows",
              Limits.PLACES);
        }
        rows.add(values);
      }
      if (rows.isEmpty()) {
        throw table.fault("the table has a header but no rows");
      }
      List<String> columnNames =
          table.headed()
              ? table.header()
              : Node.numbered("centre", width).stream().map(Node::name).toList();
      return new Matrix(columnNames.subList(first, width), rowNames, rows.toArray(double[][]::new));
    }
  }
}
