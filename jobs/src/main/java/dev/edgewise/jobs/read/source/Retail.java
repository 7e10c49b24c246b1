package dev.edgewise.jobs.read.source;

import dev.edgewise.RandomStream;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.jobs.read.table.InputFiles;
import dev.edgewise.numerics.Indices;
import dev.edgewise.simulate.RetailSeries;
import dev.edgewise.simulate.Solver;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Harris-Wilson series simulated from the sizes of origins and destinations and the costs between
 * them.
 *
 * @param files the tables, or null for a generated stand-in of {@code origins} × {@code
 *     destinations}
 */
public record Retail(
    @Nullable RetailFiles files,
    int origins,
    int destinations,
    RetailSeries series,
    Solver solver,
    long seed)
    implements DataSource {

  /** A city at one moment. The costs are by origin, then destination. */
  record City(
      List<Node> origins,
      double[] originSizes,
      List<Node> destinations,
      double[] destinationSizes,
      double[][] costs) {}

  @Override
  public Dataset load(InputFiles inputs, Consumer<String> notes) throws IOException {
    City city = files == null ? standIn() : files.read(inputs, notes);
    Network truth = RetailSeries.convenience(city.costs);
    return new Dataset(
        city.destinations,
        city.origins,
        series.simulate(solver, truth, city.originSizes, city.destinationSizes, seed),
        Map.of(Dataset.Role.TRUTH, truth));
  }

  /** Zones scattered over an area like London's, with log-normal sizes of about London's. */
  private City standIn() {
    RandomStream random = new RandomStream(seed, "stand-in city");
    List<Node> wards = scattered("ward", origins, random);
    List<Node> centres = scattered("centre", destinations, random);
    double[][] costs =
        wards.stream()
            .map(ward -> centres.stream().mapToDouble(ward::distance).toArray())
            .toArray(double[][]::new);
    return new City(
        wards, sizes(origins, 0.3, random), centres, sizes(destinations, 0.6, random), costs);
  }

  private static List<Node> scattered(String prefix, int count, RandomStream random) {
    IntFunction<Node> zone =
        n ->
            new Node(
                prefix + n, 51.5 + 0.075 * random.gaussian(), -0.12 + 0.15 * random.gaussian());
    return Indices.list(count, zone);
  }

  private static double[] sizes(int count, double spread, RandomStream random) {
    return DoubleStream.generate(() -> 0.55 * Math.exp(spread * random.gaussian()))
        .limit(count)
        .toArray();
  }

  @Override
  public @Nullable Size size() {
    return files == null
        ? new Size(destinations, origins, series.windows(), series.windows())
        : null;
  }

  @Override
  public DataSource representative() {
    RetailSeries brief = new RetailSeries(series.windows(), series.windows(), 1e-6, 0, 0);
    return new Retail(files, origins, destinations, brief, solver, 0);
  }
}
