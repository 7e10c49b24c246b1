package dev.edgewise.jobs.analysis.export;

import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.data.Variables;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.formula.Equations;
import dev.edgewise.infer.SampleSink;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.ParameterSummary;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.model.Family;
import dev.edgewise.prepare.path.Preparation;
import dev.edgewise.targets.terms.Shortlist;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The files that people open for all that is inferred besides the edges: the nodes' own numbers,
 * effects by lag, and hidden drivers.
 */
public final class ParameterExports {
  private static final double NORMAL_95 = 1.645;
  private static final int LONGEST_LAG = 60;
  private static final Set<String> BY_LAG =
      IntStream.rangeClosed(0, LONGEST_LAG)
          .boxed()
          .flatMap(lag -> Stream.of("lag " + lag, "own lag " + lag))
          .collect(Collectors.toSet());

  private final Sheets out;
  private final Fit fit;
  private final List<Node> nodes;

  private ParameterExports(Sheets out, Fit fit) {
    this.out = out;
    this.fit = fit;
    nodes = fit.prepared().observed().data().targets();
  }

  public static void write(Sheets out, ParameterSummary.Draws draws, Fit fit) throws IOException {
    ParameterExports exports = new ParameterExports(out, fit);
    Map<String, double[]> columns = new LinkedHashMap<>();
    if (fit.prepared().unitless()) {
      exports.effects(new ParameterSummary(draws, BY_LAG));
    } else {
      exports.rates(
          new ParameterSummary(draws, Set.copyOf(fit.problem().family().rateNames())), columns);
    }
    exports.constants(draws);
    exports.drivers(columns);
    if (!columns.isEmpty()) {
      exports.nodeTable(RunDirectory.NODE_PARAMETERS, columns);
    }
  }

  /** A method that does not draw them gives none. */
  private void constants(ParameterSummary.Draws draws) throws IOException {
    Family family = fit.problem().family();
    List<Equations.Unknown> unknowns = family.unknowns();
    ParameterSummary summary =
        new ParameterSummary(
            draws, unknowns.stream().map(family::parameterOf).collect(Collectors.toSet()));
    List<Stream<?>> rows = new ArrayList<>();
    for (Equations.Unknown unknown : unknowns) {
      for (int i = 0; i < nodes.size(); i++) {
        double[] found = summary.take(family.parameterOf(unknown), i, i);
        if (found != null) {
          rows.add(
              Stream.of(
                  unknown.name(),
                  unknown.shared() ? "" : nodes.get(i).name(),
                  (float) found[0],
                  (float) found[1],
                  (float) found[2]));
        }
      }
    }
    if (!rows.isEmpty()) {
      out.add(
          RunDirectory.CONSTANTS,
          List.of("name", "node", "estimate", "lower", "upper"),
          rows.stream());
    }
  }

  private void nodeTable(String name, Map<String, double[]> columns) throws IOException {
    out.add(
        name,
        Stream.concat(Stream.of("node"), columns.keySet().stream()).toList(),
        IntStream.range(0, nodes.size())
            .mapToObj(
                i ->
                    Stream.concat(
                        Stream.of(nodes.get(i).name()),
                        columns.values().stream().map(values -> values[i]))));
  }

  private void rates(ParameterSummary summary, Map<String, double[]> columns) throws IOException {
    Map<String, double[]> rates = fit.problem().estimatesOffsets() ? fit.rates() : Map.of();
    columns.putAll(rates);
    if (!rates.isEmpty() && fit.problem().dynamics().drive() == Dynamics.Drive.OFFSET) {
      nodeTable(RunDirectory.FREQUENCIES, Map.of("frequency", rates.values().iterator().next()));
    }
    Preparation.Path path = fit.prepared().preparation().path();
    if (path != null) {
      path.noise().forEach(columns::putIfAbsent);
    }
    for (String rate : rates.keySet()) {
      for (int i = 0; i < nodes.size(); i++) {
        double[] found = summary.take(rate, i, i);
        if (found != null) {
          columns.computeIfAbsent(rate + "_lower", key -> new double[nodes.size()])[i] = found[1];
          columns.computeIfAbsent(rate + "_upper", key -> new double[nodes.size()])[i] = found[2];
        }
      }
    }
  }

  /** Of each node on itself, and of each edge that is more likely there than not. */
  private void effects(ParameterSummary summary) throws IOException {
    Variables variables = fit.prepared().variables();
    Network edges =
        variables == null
            ? fit.estimate()
            : variables.expanded((i, j) -> i == j ? 1 : fit.estimate().get(i, j));
    List<Stream<?>> rows = new ArrayList<>();
    for (int i : fit.prepared().problem().responding()) {
      for (int j : Shortlist.union(edges.sources(i), new int[] {i})) {
        for (int lag = 0; lag <= LONGEST_LAG; lag++) {
          double[] found = summary.take((i == j ? "own lag " : "lag ") + lag, i, j);
          // The coefficients are those of the change, to which the state itself is added.
          double kept = i == j && lag == 1 ? 1 : 0;
          if (found != null && (found[1] != 0 || found[2] != 0)) {
            rows.add(
                Stream.of(
                    nodes.get(j).name(),
                    nodes.get(i).name(),
                    lag,
                    (float) (kept + found[0]),
                    (float) (kept + found[1]),
                    (float) (kept + found[2])));
          }
        }
      }
    }
    if (!rows.isEmpty()) {
      out.add(
          RunDirectory.EFFECTS,
          List.of("source", "target", "lag", "estimate", "lower", "upper"),
          rows.stream());
    }
  }

  private void drivers(Map<String, double[]> columns) throws IOException {
    double[] means = fit.statistics().get(SampleSink.DRIVER_PATHS);
    double[] squares = fit.statistics().get(SampleSink.DRIVER_SQUARES);
    double[] loadings = fit.statistics().get(SampleSink.DRIVER_LOADINGS);
    if (means == null || squares == null || loadings == null) {
      return;
    }
    List<Stream<?>> rows = new ArrayList<>();
    for (int k = 0; k < loadings.length / nodes.size(); k++) {
      columns.put(
          "driver_" + (k + 1),
          Arrays.copyOfRange(loadings, k * nodes.size(), (k + 1) * nodes.size()));
      for (Series series : fit.problem().data().series()) {
        for (double time : series.times()) {
          double mean = means[rows.size()];
          double margin = NORMAL_95 * Math.sqrt(Math.max(0, squares[rows.size()] - mean * mean));
          rows.add(
              Stream.of(
                  series.label(),
                  time,
                  k + 1,
                  (float) mean,
                  (float) (mean - margin),
                  (float) (mean + margin)));
        }
      }
    }
    out.add(
        RunDirectory.DRIVERS,
        List.of("series", "time", "driver", "mean", "lower", "upper"),
        rows.stream());
  }
}
