package dev.edgewise.jobs.store;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import dev.edgewise.Groups;
import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Epoch;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.RowSink;
import dev.edgewise.jobs.parquet.TableReader;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import java.io.IOException;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** A dataset as the tables nodes, networks and inputs. A run needs nothing else to be analysed. */
public final class StoredData {
  static final RunTable<NodeRow> NODES = RunTable.of("nodes", NodeRow.class);
  static final RunTable<NetworkRow> NETWORKS = RunTable.of("networks", NetworkRow.class);
  static final RunTable<InputRow> INPUTS = RunTable.of("inputs", InputRow.class);

  private static final Gson GSON = new GsonBuilder().serializeSpecialFloatingPointValues().create();

  /** The files that hold one point's dataset. */
  public record Location(
      Commit.Data data, InFile nodes, InFile networks, InFile inputs, Path preparation)
      implements Serializable {}

  /**
   * The rows of a point in a file, if there is one. Pooled runs may number their points
   * differently.
   */
  public record InFile(@Nullable Path file, int point) implements Serializable {}

  /**
   * The side is "node", or "origin" for a source of a bipartite network. Variables have a line
   * each.
   */
  record NodeRow(
      int point,
      int index,
      String name,
      String side,
      double latitude,
      double longitude,
      @Nullable String variables) {}

  record NetworkRow(int point, String role, int target, int[] sources, double[] weights) {}

  /**
   * The drive is null where it is unknown, or the same as in the row before. The place is that in
   * the user's file. The origin and the calendar are the series' {@link Epoch}. A single event's
   * state has only some columns. A series' first row has its breaks, as JSON.
   */
  record InputRow(
      int point,
      int segment,
      String series,
      double time,
      double[] state,
      double @Nullable [] drive,
      @Nullable String place,
      @Nullable String subject,
      @Nullable String condition,
      double origin,
      @Nullable String calendar,
      int @Nullable [] columns,
      @Nullable String breaks) {}

  /** A state without its zeros, but for the last. */
  private record SparseState(int[] columns, double[] values) {
    static SparseState of(double[] state) {
      int[] columns = Indices.where(state.length, i -> state[i] != 0 || i == state.length - 1);
      return new SparseState(columns, Dense.vector(columns.length, n -> state[columns[n]]));
    }
  }

  private StoredData() {}

  /** Writes a point's nodes and networks, and perhaps its series. */
  public static void write(Tables tables, int point, Problem problem, boolean withSeries)
      throws IOException {
    Dataset data = problem.data();
    writeNodes(tables.to(NODES), point, "node", data.targets());
    writeNodes(tables.to(NODES), point, "origin", problem.bipartite() ? data.sources() : List.of());
    for (Map.Entry<Dataset.Role, Network> entry : new TreeMap<>(data.networks()).entrySet()) {
      String role = entry.getKey().name();
      Network network = entry.getValue();
      RowSink<NetworkRow> table = tables.to(NETWORKS);
      for (int i = 0; i < network.rows(); i++) {
        table.write(new NetworkRow(point, role, i, network.sources(i), network.weights(i)));
      }
    }
    if (withSeries) {
      writeSeries(tables.to(INPUTS), point, problem);
    }
  }

  private static void writeNodes(RowSink<NodeRow> table, int point, String side, List<Node> nodes)
      throws IOException {
    for (int i = 0; i < nodes.size(); i++) {
      Node node = nodes.get(i);
      String variables = node.variables().isEmpty() ? null : String.join("\n", node.variables());
      table.write(
          new NodeRow(point, i, node.name(), side, node.latitude(), node.longitude(), variables));
    }
  }

  private static void writeSeries(RowSink<InputRow> table, int point, Problem problem)
      throws IOException {
    boolean events = problem.family().exactTimes();
    IdentityHashMap<double[], SparseState> shared = new IdentityHashMap<>();
    for (int segment = 0; segment < problem.data().series().size(); segment++) {
      Series series = problem.data().series().get(segment);
      double[][] drives = series.drives();
      for (int t = 0; t < series.length(); t++) {
        double[] state = series.states()[t];
        SparseState sparse = events ? shared.computeIfAbsent(state, SparseState::of) : null;
        table.write(
            new InputRow(
                point,
                segment,
                series.label(),
                series.times()[t],
                sparse == null ? state : sparse.values,
                drives == null || (t > 0 && Arrays.equals(drives[t], drives[t - 1]))
                    ? null
                    : drives[t],
                series.places() == null ? null : series.place(t),
                ParameterRow.stored(series.membership().subject()),
                ParameterRow.stored(series.membership().condition()),
                series.epoch().origin(),
                series.epoch().calendar().name().toLowerCase(Locale.ROOT),
                sparse == null ? null : sparse.columns,
                t > 0 || series.breaks().isEmpty() ? null : GSON.toJson(series.breaks())));
      }
    }
  }

  /** Equal sparse states share one array. */
  private static double[] state(InputRow row, Map<String, double[]> shared) {
    int[] columns = row.columns;
    return columns == null
        ? row.state
        : shared.computeIfAbsent(
            Arrays.toString(columns) + Arrays.toString(row.state),
            added -> {
              double[] state = new double[columns[columns.length - 1] + 1];
              IntStream.range(0, columns.length).forEach(n -> state[columns[n]] = row.state[n]);
              return state;
            });
  }

  /** A hash of the names and observations: equal for runs on the same data. */
  public static String fingerprint(Dataset data) {
    MessageDigest digest = DigestUtils.getSha256Digest();
    Consumer<double[]> add = values -> digest.update(PreparationFormat.bytes(values));
    Consumer<String> addText = text -> digest.update(text.getBytes(StandardCharsets.UTF_8));
    data.targets().forEach(node -> addText.accept(node.name() + "\n"));
    data.sources().forEach(node -> addText.accept(node.name() + "\n"));
    for (Series series : data.series()) {
      if (!series.membership().equals(Membership.NONE)) {
        addText.accept(series.membership().subject() + "\n" + series.membership().condition());
      }
      series.breaks().forEach(each -> addText.accept(GSON.toJson(each)));
      add.accept(series.times());
      for (int t = 0; t < series.length(); t++) {
        add.accept(series.states()[t]);
        add.accept(series.drive(t, new double[0]));
      }
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  /** The datasets of several points. Each file is read once. */
  public static Map<Location, Dataset> read(
      Storage storage, Collection<Location> locations, boolean withSeries) throws IOException {
    Map<InFile, List<NodeRow>> nodes =
        rows(storage, NODES, NodeRow::point, locations.stream().map(Location::nodes));
    Map<InFile, List<NetworkRow>> networks =
        rows(storage, NETWORKS, NetworkRow::point, locations.stream().map(Location::networks));
    Map<InFile, List<Series>> series = new HashMap<>();
    if (withSeries) {
      rows(storage, INPUTS, InputRow::point, locations.stream().map(Location::inputs))
          .forEach((place, rows) -> series.put(place, series(rows)));
    }
    Map<Location, Dataset> datasets = new HashMap<>();
    for (Location at : locations) {
      List<NodeRow> own = nodes.getOrDefault(at.nodes, List.of());
      List<NetworkRow> known = networks.getOrDefault(at.networks, List.of());
      datasets.put(at, dataset(own, known, series.getOrDefault(at.inputs, List.of())));
    }
    return datasets;
  }

  static Dataset dataset(List<NodeRow> nodes, List<NetworkRow> networks, List<Series> series) {
    List<Node> targets = new ArrayList<>();
    List<Node> origins = new ArrayList<>();
    for (NodeRow row : nodes) {
      List<String> variables = row.variables == null ? List.of() : row.variables.lines().toList();
      (row.side.equals("node") ? targets : origins)
          .add(new Node(row.name, row.latitude, row.longitude, variables));
    }
    List<Node> sources = origins.isEmpty() ? targets : origins;
    Map<Dataset.Role, Network> built = new HashMap<>();
    for (List<NetworkRow> rows : Groups.of(networks, NetworkRow::role).values()) {
      Network.Builder builder = new Network.Builder(targets.size(), sources.size(), 0);
      for (NetworkRow row : rows) {
        IntStream.range(0, row.sources.length)
            .forEach(n -> builder.add(row.target, row.sources[n], row.weights[n]));
      }
      built.put(new Dataset.Role(rows.get(0).role), builder.build());
    }
    return new Dataset(targets, sources, series, built);
  }

  private static <T> Map<InFile, List<T>> rows(
      Storage storage, RunTable<T> table, ToIntFunction<T> point, Stream<InFile> wanted)
      throws IOException {
    Set<InFile> places = wanted.collect(Collectors.toSet());
    Set<Integer> points = places.stream().map(InFile::point).collect(Collectors.toSet());
    List<Path> files =
        places.stream().flatMap(place -> Stream.ofNullable(place.file)).distinct().toList();
    Map<InFile, List<T>> rows = new HashMap<>();
    for (Path file : files) {
      Consumer<T> keep =
          row -> {
            InFile place = new InFile(file, point.applyAsInt(row));
            if (places.contains(place)) {
              rows.computeIfAbsent(place, added -> new ArrayList<>()).add(row);
            }
          };
      TableReader.forEachNear(storage, file, table.schema(), points, keep);
    }
    return rows;
  }

  static List<Series> series(List<InputRow> rows) {
    Map<String, double[]> shared = new HashMap<>();
    return Groups.of(rows, InputRow::segment).values().stream()
        .map(segment -> series(segment, shared))
        .toList();
  }

  private static Series series(List<InputRow> rows, Map<String, double[]> shared) {
    InputRow first = rows.get(0);
    double[][] drives = first.drive == null ? null : new double[rows.size()][];
    for (int t = 0; drives != null && t < drives.length; t++) {
      double[] drive = rows.get(t).drive;
      drives[t] = drive == null ? drives[t - 1] : drive;
    }
    String calendar = first.calendar;
    return new Series(
        first.series,
        rows.stream().mapToDouble(InputRow::time).toArray(),
        rows.stream().map(row -> state(row, shared)).toArray(double[][]::new),
        drives,
        first.place == null ? null : rows.stream().map(InputRow::place).toArray(String[]::new),
        ParameterRow.membership(first.subject, first.condition),
        calendar == null
            ? Epoch.NONE
            : new Epoch(first.origin, Epoch.Calendar.valueOf(calendar.toUpperCase(Locale.ROOT))),
        List.of(GSON.fromJson(Objects.requireNonNullElse(first.breaks, "[]"), Break[].class)));
  }
}
