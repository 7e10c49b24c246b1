package dev.edgewise.jobs.analysis;

import dev.edgewise.Quantiles;
import dev.edgewise.dynamics.Expansion;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.TableReader;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.ParameterRow;
import dev.edgewise.path.PreparedProblem;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The 90% intervals of the nodes' own rates, from the draws of a point's last method. */
final class RateIntervals {
  private RateIntervals() {}

  /** A column for each end of each rate; none for a method without such draws. */
  static Map<String, double[]> of(
      Storage storage, AnalysisPlan.Point point, PreparedProblem prepared) throws IOException {
    String method = point.groups().get(point.groups().size() - 1).method();
    List<String> names =
        prepared.unitless() ? List.of() : Expansion.rateNames(prepared.posed().dynamics());
    SortedMap<Integer, List<DoubleStream.Builder>> draws = new TreeMap<>();
    for (PooledRuns.Side side : names.isEmpty() ? List.<PooledRuns.Side>of() : point.parameters()) {
      TableReader.forEach(
          storage,
          side.file(),
          ParameterRow.SCHEMA,
          row -> {
            if (names.contains(row.name())
                && side.chains().containsKey(new ChainKey(point.index(), method, row.chain(), 0))
                && row.method().equals(method)) {
              List<DoubleStream.Builder> nodes =
                  draws.computeIfAbsent(
                      names.indexOf(row.name()),
                      rate ->
                          Stream.generate(DoubleStream::builder)
                              .limit(prepared.posed().rows())
                              .toList());
              IntStream.range(0, row.targets().length)
                  .forEach(n -> nodes.get(row.targets()[n]).add(row.values()[n]));
            }
          });
    }
    Map<String, double[]> columns = new LinkedHashMap<>();
    draws.forEach(
        (rate, nodes) -> {
          List<double[]> values = nodes.stream().map(node -> node.build().toArray()).toList();
          columns.put(
              names.get(rate) + "_lower",
              values.stream().mapToDouble(own -> Quantiles.of(own, 0.05)).toArray());
          columns.put(
              names.get(rate) + "_upper",
              values.stream().mapToDouble(own -> Quantiles.of(own, 0.95)).toArray());
        });
    return columns;
  }
}
