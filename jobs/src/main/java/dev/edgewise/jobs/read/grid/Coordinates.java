package dev.edgewise.jobs.read.grid;

import dev.edgewise.data.Node;
import dev.edgewise.jobs.read.table.Row;
import dev.edgewise.jobs.read.table.Table;

/** The columns of a table that hold a latitude and a longitude; −1 for one that it lacks. */
public record Coordinates(Table table, int latitude, int longitude) {
  private static final String[] LATITUDE = {"lat", "latitude"};
  private static final String[] LONGITUDE = {"lon", "longitude", "lng"};

  /** Without a header, they are at these positions. */
  public static Coordinates required(Table table, int latitude, int longitude) {
    return new Coordinates(
        table, table.required(latitude, LATITUDE), table.required(longitude, LONGITUDE));
  }

  static Coordinates ifAny(Table table) {
    return new Coordinates(table, table.column(LATITUDE), table.column(LONGITUDE));
  }

  public Node node(String name, Row row) {
    return latitude < 0 || longitude < 0
        ? Node.named(name)
        : new Node(
            name, table.numberOrMissing(row, latitude), table.numberOrMissing(row, longitude));
  }
}
