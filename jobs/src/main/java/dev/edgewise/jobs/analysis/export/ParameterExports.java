package dev.edgewise.jobs.analysis.export;

import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.data.Variables;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.formula.Equations;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.ParameterSummary;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.store.ResultFile;
import dev.edgewise.model.Family;
import dev.edgewise.prepare.path.Preparation;
import dev.edgewise.targets.terms.Shortlist;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The files that people open for all that is inferred besides the edges: the nodes' own numbers,
 * effects by lag, and hidden drivers.
 */
public final class ParameterExports {
  /** An unknown of typed equations. The node is empty for one that all nodes share. */
  public record Constant(String name, String node, double estimate, double lower, double upper)
      implements Serializable {}

  private record Effect(
      String source, String target, int lag, double estimate, double lower, double upper) {}

  private static final int FEW_CONSTANTS = 12;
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

  /** Returns the constants that it has written. */
  public static List<Constant> write(Sheets out, ParameterSummary.Draws draws, Fit fit)
      throws IOException {
    ParameterExports exports = new ParameterExports(out, fit);
    Map<String, double[]> columns = new LinkedHashMap<>();
    if (fit.prepared().unitless()) {
      exports.effects(new ParameterSummary(draws, BY_LAG));
    } else {
      exports.rates(
          new ParameterSummary(draws, Set.copyOf(fit.problem().family().rateNames())), columns);
    }
    exports.drivers(columns);
    if (!columns.isEmpty()) {
      exports.nodeTable(ResultFile.NODE_PARAMETERS, columns);
    }
    return exports.constants(draws);
  }

  /** All of them if they are few, or else the shared ones if those are. */
  public static List<Constant> few(List<Constant> all) {
    List<Constant> shared = all.stream().filter(constant -> constant.node.isEmpty()).toList();
    return Stream.of(all, shared)
        .filter(some -> some.size() <= FEW_CONSTANTS)
        .findFirst()
        .orElse(List.of());
  }

  /** A method that does not draw them gives none. */
  private List<Constant> constants(ParameterSummary.Draws draws) throws IOException {
    Family family = fit.problem().family();
    List<Equations.Unknown> unknowns = family.unknowns();
    ParameterSummary summary =
        new ParameterSummary(
            draws, unknowns.stream().map(family::parameterOf).collect(Collectors.toSet()));
    List<Constant> rows = new ArrayList<>();
    for (Equations.Unknown unknown : unknowns) {
      for (int i = 0; i < nodes.size(); i++) {
        double[] found = summary.take(family.parameterOf(unknown), i, i);
        if (found != null) {
          String node = unknown.shared() ? "" : nodes.get(i).name();
          rows.add(new Constant(unknown.name(), node, found[0], found[1], found[2]));
        }
      }
    }
    if (!rows.isEmpty()) {
      out.add(ResultFile.CONSTANTS, Constant.class, rows);
    }
    return rows;
  }

  private void nodeTable(ResultFile file, Map<String, double[]> columns) throws IOException {
    List<String> header = Stream.concat(Stream.of("node"), columns.keySet().stream()).toList();
    IntFunction<Stream<?>> row =
        i ->
            Stream.concat(
                Stream.of(nodes.get(i).name()), columns.values().stream().map(all -> all[i]));
    out.add(file, header, IntStream.range(0, nodes.size()).mapToObj(row));
  }

  private void rates(ParameterSummary summary, Map<String, double[]> columns) throws IOException {
    Map<String, double[]> rates = fit.problem().estimatesOffsets() ? fit.rates() : Map.of();
    columns.putAll(rates);
    if (!rates.isEmpty() && fit.problem().dynamics().drive() == Dynamics.Drive.OFFSET) {
      nodeTable(ResultFile.FREQUENCIES, Map.of("frequency", rates.values().iterator().next()));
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
    List<Effect> rows = new ArrayList<>();
    for (int i : fit.prepared().problem().responding()) {
      for (int j : Shortlist.union(edges.sources(i), new int[] {i})) {
        for (int lag = 0; lag <= LONGEST_LAG; lag++) {
          double[] found = summary.take((i == j ? "own lag " : "lag ") + lag, i, j);
          // The coefficients are those of the change, to which the state itself is added.
          double kept = i == j && lag == 1 ? 1 : 0;
          if (found != null && (found[1] != 0 || found[2] != 0)) {
            String source = nodes.get(j).name();
            String target = nodes.get(i).name();
            rows.add(
                new Effect(source, target, lag, kept + found[0], kept + found[1], kept + found[2]));
          }
        }
      }
    }
    if (!rows.isEmpty()) {
      out.add(ResultFile.EFFECTS, Effect.class, rows);
    }
  }

  private void drivers(Map<String, double[]> columns) throws IOException {
    List<Stream<?>> rows = new ArrayList<>();
    int number = 0;
    for (HiddenDriver driver : HiddenDriver.of(fit)) {
      columns.put("driver_" + ++number, driver.loadings());
      int row = 0;
      for (Series series : fit.problem().data().series()) {
        for (double time : series.times()) {
          double mean = driver.mean()[row];
          float lower = (float) (mean - driver.margin()[row]);
          float upper = (float) (mean + driver.margin()[row++]);
          rows.add(Stream.of(series.label(), time, number, (float) mean, lower, upper));
        }
      }
    }
    if (!rows.isEmpty()) {
      List<String> header = List.of("series", "time", "driver", "mean", "lower", "upper");
      out.add(ResultFile.DRIVERS, header, rows.stream());
    }
  }
}
