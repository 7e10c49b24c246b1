package dev.edgewise.jobs.analysis.keys;

import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.analysis.keys.KeyResults.CommonEdge;
import dev.edgewise.jobs.analysis.keys.KeyResults.Edge;
import dev.edgewise.jobs.analysis.verdict.Verdict;
import dev.edgewise.jobs.store.ResultFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sums up the keys of a run in two passes, and writes how common each edge is. */
final class KeyTally {
  private static final int FAILURES = 200;
  private static final int COMMON = 500;
  private static final int UNLIKE = 20;

  /** The keys of each verdict that the report lists, and the edges that it has of each. */
  private static final int LISTED = 1000;

  private static final int LISTED_EDGES = 30;

  /** An edge is followed from the first key in which it is this probable, up to so many edges. */
  private static final double NOTABLE = 0.02;

  private static final int MOST_EDGES = 1_000_000;

  private static final class Counts {
    long keys;
    long found;
    long likely;
    double probability;

    CommonEdge of(String source, String target) {
      return new CommonEdge(source, target, keys, found, likely, probability / (double) keys);
    }
  }

  private final List<String> by;
  private final Map<String, Long> verdicts = new LinkedHashMap<>();
  private final List<KeyResults.Failure> failures = new ArrayList<>();

  /** By source and target. */
  private final Map<String, Map<String, Counts>> edges = new HashMap<>();

  private int followed;
  private final List<KeyResults.Listed> listed = new ArrayList<>();

  /** Those of the last key, whose edges come before its verdict. */
  private List<Edge> claimed = List.of();

  KeyTally(List<String> by) {
    this.by = by;
    Stream.concat(Arrays.stream(Verdict.values()).map(Verdict::key), Stream.of(KeyResults.FAILED))
        .forEach(verdict -> verdicts.put(verdict, 0L));
  }

  /** Both iterators give the same parts. */
  KeyResults of(Iterator<KeySheets.Part> first, Iterator<KeySheets.Part> second, Sheets out)
      throws IOException {
    first.forEachRemaining(this::count);
    long keys = verdicts.values().stream().mapToLong(n -> n).sum();
    double fitted = (double) (keys - verdicts.getOrDefault(KeyResults.FAILED, 0L));
    double usual =
        edges.values().stream()
            .flatMap(targets -> targets.values().stream())
            .mapToDouble(counts -> Math.pow(counts.probability / fitted, 2))
            .sorted()
            .sum();
    List<KeyResults.Unlike> unlike = new ArrayList<>();
    while (second.hasNext()) {
      KeySheets.Part part = second.next();
      if (part.file().equals(KeySheets.NODES)) {
        Set<Object> nodes = Set.copyOf(part.sheet().rows().get(0));
        for (Object source : nodes) {
          from((String) source)
              .forEach((target, counts) -> counts.keys += nodes.contains(target) ? 1 : 0);
        }
      } else if (part.of(ResultFile.EDGES) && fitted > 2) {
        double own = edgesOf(part).mapToDouble(edge -> excess(edge, fitted)).sum();
        unlike.add(new KeyResults.Unlike(name(part), usual + own));
        unlike.sort(Comparator.comparingDouble(key -> -key.distance()));
        unlike.subList(Math.min(UNLIKE, unlike.size()), unlike.size()).clear();
      }
    }
    List<CommonEdge> common = common();
    out.add(ResultFile.COMMON_EDGES, CommonEdge.class, common);
    verdicts.values().removeIf(count -> count == 0);
    return new KeyResults(
        by, keys, verdicts, failures, common.stream().limit(COMMON).toList(), unlike, listed);
  }

  private Map<String, Counts> from(String source) {
    return edges.getOrDefault(source, Map.of());
  }

  /** What an edge adds to its key's squared distance from the mean, over not having it. */
  private double excess(Edge edge, double fitted) {
    Counts counts = from(edge.source()).getOrDefault(edge.target(), new Counts());
    return edge.probability() * (edge.probability() - 2 * counts.probability / fitted);
  }

  /** The commonest first. */
  private List<CommonEdge> common() {
    List<CommonEdge> common = new ArrayList<>();
    for (String source : edges.keySet()) {
      from(source).forEach((target, counts) -> common.add(counts.of(source, target)));
    }
    common.sort(
        Comparator.comparingDouble((CommonEdge edge) -> -edge.probability() * (double) edge.keys())
            .thenComparing(CommonEdge::source)
            .thenComparing(CommonEdge::target));
    return common;
  }

  private void count(KeySheets.Part part) {
    if (part.of(ResultFile.KEYS)) {
      List<Object> row = part.sheet().rows().get(0);
      String verdict = row.get(0) == null ? KeyResults.FAILED : (String) row.get(0);
      if (verdicts.merge(verdict, 1L, Long::sum) <= LISTED) {
        List<Edge> strongest = claimed.stream().limit(LISTED_EDGES).toList();
        listed.add(new KeyResults.Listed(name(part), verdict, claimed.size(), strongest));
      }
      claimed = List.of();
      if (row.get(0) == null && failures.size() < FAILURES) {
        failures.add(new KeyResults.Failure(name(part), (String) row.get(3)));
      }
    } else if (part.of(ResultFile.EDGES)) {
      List<Edge> all = edgesOf(part).toList();
      all.forEach(this::count);
      claimed =
          all.stream()
              .filter(edge -> edge.found() || edge.likely())
              .sorted(Comparator.comparingDouble(edge -> -edge.probability()))
              .toList();
    }
  }

  private void count(Edge edge) {
    Counts counts = from(edge.source()).get(edge.target());
    if (counts == null
        && (edge.probability() > NOTABLE || edge.found())
        && followed++ < MOST_EDGES) {
      counts = new Counts();
      edges.computeIfAbsent(edge.source(), added -> new HashMap<>()).put(edge.target(), counts);
    }
    if (counts != null) {
      counts.found += edge.found() ? 1 : 0;
      counts.likely += edge.likely() ? 1 : 0;
      counts.probability += edge.probability();
    }
  }

  private static Stream<Edge> edgesOf(KeySheets.Part part) {
    KeySheets.Sheet sheet = part.sheet();
    int[] places =
        Stream.of("source", "target", "prob_edge", "found", "confidence", "estimate")
            .mapToInt(sheet.header()::indexOf)
            .toArray();
    return sheet.rows().stream()
        .filter(row -> !row.get(places[0]).equals(row.get(places[1])))
        .map(
            row -> {
              Number confidence = places[4] < 0 ? null : (Number) row.get(places[4]);
              return new Edge(
                  (String) row.get(places[0]),
                  (String) row.get(places[1]),
                  ((Number) row.get(places[5])).doubleValue(),
                  (confidence != null ? confidence : (Number) row.get(places[2])).doubleValue(),
                  (Boolean) row.get(places[3]),
                  confidence != null && confidence.doubleValue() >= Thresholds.LIKELY);
            });
  }

  private String name(KeySheets.Part part) {
    return IntStream.range(0, by.size())
        .mapToObj(n -> by.get(n) + "=" + part.key().get(n))
        .collect(Collectors.joining(", "));
  }
}
