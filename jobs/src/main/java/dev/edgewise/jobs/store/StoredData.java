package dev.edgewise.jobs.store;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import dev.edgewise.data.Break;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Epoch;
import dev.edgewise.data.Membership;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.infer.Problem;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.parquet.TableReader;
import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteBuffer;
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
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** A dataset as the tables nodes, networks and inputs. A run needs nothing else to be analysed. */
public final class StoredData {
  static final Schema<NodeRow> NODES = Schema.of(NodeRow.class);
  static final Schema<NetworkRow> NETWORKS = Schema.of(NetworkRow.class);
  static final Schema<InputRow> INPUTS = Schema.of(InputRow.class);

  private static final Gson GSON = new GsonBuilder().serializeSpecialFloatingPointValues().create();

  /** The files that hold one point's dataset. */
  public record Location(
      Commit.Data data, Path nodes, @Nullable Path networks, Path inputs, Path preparation)
      implements Serializable {}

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
      int[] columns =
          IntStream.range(0, state.length)
              .filter(i -> state[i] != 0 || i == state.length - 1)
              .toArray();
      return new SparseState(columns, Arrays.stream(columns).mapToDouble(i -> state[i]).toArray());
    }
  }

  private StoredData() {}

  static Stream<NodeRow> nodeRows(int point, Dataset data, boolean bipartite) {
    BiFunction<List<Node>, String, Stream<NodeRow>> rows =
        (nodes, side) ->
            IntStream.range(0, nodes.size())
                .mapToObj(
                    i ->
                        new NodeRow(
                            point,
                            i,
                            nodes.get(i).name(),
                            side,
                            nodes.get(i).latitude(),
                            nodes.get(i).longitude(),
                            nodes.get(i).variables().isEmpty()
                                ? null
                                : String.join("\n", nodes.get(i).variables())));
    return Stream.concat(
        rows.apply(data.targets(), "node"),
        bipartite ? rows.apply(data.sources(), "origin") : Stream.of());
  }

  static Stream<NetworkRow> networkRows(int point, Dataset data) {
    return new TreeMap<>(data.networks())
        .entrySet().stream()
            .flatMap(
                entry -> {
                  Network network = entry.getValue();
                  int[] start = network.rowStart();
                  return IntStream.range(0, network.rows())
                      .mapToObj(
                          i ->
                              new NetworkRow(
                                  point,
                                  entry.getKey().name(),
                                  i,
                                  Arrays.copyOfRange(network.sources(), start[i], start[i + 1]),
                                  Arrays.copyOfRange(network.weights(), start[i], start[i + 1])));
                });
  }

  static Stream<InputRow> inputRows(int point, Problem problem) {
    Dataset data = problem.data();
    boolean sparse = problem.family().exactTimes();
    IdentityHashMap<double[], SparseState> shared = new IdentityHashMap<>();
    Function<double[], SparseState> stored =
        state -> shared.computeIfAbsent(state, SparseState::of);
    return IntStream.range(0, data.series().size())
        .boxed()
        .flatMap(
            segment -> {
              Series series = data.series().get(segment);
              double[][] drives = series.drives();
              return IntStream.range(0, series.length())
                  .mapToObj(
                      t ->
                          new InputRow(
                              point,
                              segment,
                              series.label(),
                              series.times()[t],
                              sparse ? stored.apply(series.states()[t]).values : series.states()[t],
                              drives == null || (t > 0 && Arrays.equals(drives[t], drives[t - 1]))
                                  ? null
                                  : drives[t],
                              series.places() == null ? null : series.place(t),
                              ParameterRow.stored(series.membership().subject()),
                              ParameterRow.stored(series.membership().condition()),
                              series.epoch().origin(),
                              series.epoch().calendar().name().toLowerCase(Locale.ROOT),
                              sparse ? stored.apply(series.states()[t]).columns : null,
                              t > 0 || series.breaks().isEmpty()
                                  ? null
                                  : GSON.toJson(series.breaks())));
            });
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
    Consumer<double[]> add =
        values -> {
          ByteBuffer bytes = ByteBuffer.allocate(8 * values.length);
          bytes.asDoubleBuffer().put(values);
          digest.update(bytes);
        };
    Stream.concat(data.targets().stream(), data.sources().stream())
        .forEach(node -> digest.update((node.name() + "\n").getBytes(StandardCharsets.UTF_8)));
    for (Series series : data.series()) {
      digest.update(
          (series.membership().equals(Membership.NONE)
                  ? ""
                  : series.membership().subject() + "\n" + series.membership().condition())
              .getBytes(StandardCharsets.UTF_8));
      series
          .breaks()
          .forEach(each -> digest.update(GSON.toJson(each).getBytes(StandardCharsets.UTF_8)));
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
    Set<Integer> points = locations.stream().map(at -> at.data.point()).collect(Collectors.toSet());
    Set<Integer> shared =
        locations.stream().map(at -> at.data.observationsAt()).collect(Collectors.toSet());
    Map<InFile, List<NodeRow>> nodes =
        rows(storage, locations.stream().map(Location::nodes), NODES, NodeRow::point, points);
    Map<InFile, List<NetworkRow>> networks =
        rows(
            storage,
            locations.stream().flatMap(at -> Stream.ofNullable(at.networks)),
            NETWORKS,
            NetworkRow::point,
            points);
    Map<InFile, List<Series>> series = new HashMap<>();
    if (withSeries) {
      rows(storage, locations.stream().map(Location::inputs), INPUTS, InputRow::point, shared)
          .forEach((place, rows) -> series.put(place, series(rows)));
    }
    Map<Location, Dataset> datasets = new HashMap<>();
    for (Location at : locations) {
      datasets.put(
          at,
          dataset(
              nodes.getOrDefault(new InFile(at.nodes, at.data.point()), List.of()),
              networks.getOrDefault(new InFile(at.networks, at.data.point()), List.of()),
              series.getOrDefault(new InFile(at.inputs, at.data.observationsAt()), List.of())));
    }
    return datasets;
  }

  /** Pooled runs may number their points differently. */
  private record InFile(@Nullable Path file, int point) {}

  static Dataset dataset(List<NodeRow> nodes, List<NetworkRow> networks, List<Series> series) {
    Function<String, List<Node>> side =
        wanted ->
            nodes.stream()
                .filter(row -> row.side.equals(wanted))
                .map(
                    row ->
                        new Node(
                            row.name,
                            row.latitude,
                            row.longitude,
                            row.variables == null ? List.of() : row.variables.lines().toList()))
                .toList();
    List<Node> targets = side.apply("node");
    List<Node> sources = targets.size() == nodes.size() ? targets : side.apply("origin");
    Map<Dataset.Role, Network.Builder> builders = new HashMap<>();
    for (NetworkRow row : networks) {
      Network.Builder builder =
          builders.computeIfAbsent(
              new Dataset.Role(row.role),
              role -> new Network.Builder(targets.size(), sources.size(), 0));
      IntStream.range(0, row.sources.length)
          .forEach(n -> builder.add(row.target, row.sources[n], row.weights[n]));
    }
    return new Dataset(
        targets,
        sources,
        series,
        builders.entrySet().stream()
            .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().build())));
  }

  private static <T> Map<InFile, List<T>> rows(
      Storage storage,
      Stream<Path> files,
      Schema<T> schema,
      Function<T, Integer> point,
      Set<Integer> wanted)
      throws IOException {
    Map<InFile, List<T>> rows = new HashMap<>();
    for (Path file : files.distinct().toList()) {
      TableReader.forEachNear(
          storage,
          file,
          schema,
          wanted,
          row -> {
            if (wanted.contains(point.apply(row))) {
              rows.computeIfAbsent(new InFile(file, point.apply(row)), key -> new ArrayList<>())
                  .add(row);
            }
          });
    }
    return rows;
  }

  static List<Series> series(List<InputRow> rows) {
    Map<String, double[]> shared = new HashMap<>();
    return rows.stream()
        .collect(Collectors.groupingBy(InputRow::segment, TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .map(
            segment -> {
              double[][] drives =
                  segment.get(0).drive == null ? null : new double[segment.size()][];
              for (int t = 0; drives != null && t < drives.length; t++) {
                double[] drive = segment.get(t).drive;
                drives[t] = drive == null ? drives[t - 1] : drive;
              }
              return new Series(
                  segment.get(0).series,
                  segment.stream().mapToDouble(InputRow::time).toArray(),
                  segment.stream().map(row -> state(row, shared)).toArray(double[][]::new),
                  drives,
                  segment.get(0).place == null
                      ? null
                      : segment.stream().map(InputRow::place).toArray(String[]::new),
                  ParameterRow.membership(segment.get(0).subject, segment.get(0).condition),
                  segment.get(0).calendar == null
                      ? Epoch.NONE
                      : new Epoch(
                          segment.get(0).origin,
                          Epoch.Calendar.valueOf(segment.get(0).calendar.toUpperCase(Locale.ROOT))),
                  List.of(
                      GSON.fromJson(
                          Objects.requireNonNullElse(segment.get(0).breaks, "[]"), Break[].class)));
            })
        .toList();
  }
}
