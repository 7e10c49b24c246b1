package dev.edgewise.jobs.analysis.keys;

import dev.edgewise.assess.check.Thresholds;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.analysis.keys.KeyResults.Edge;
import dev.edgewise.jobs.analysis.verdict.Verdict;
import dev.edgewise.jobs.store.RunDirectory;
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
    second.forEachRemaining(
        part -> {
          if (part.file().equals(KeySheets.NODES)) {
            Set<Object> nodes = Set.copyOf(part.sheet().rows().get(0));
            nodes.forEach(
                source ->
                    edges
                        .getOrDefault((String) source, Map.of())
                        .forEach(
                            (target, counts) -> counts.keys += nodes.contains(target) ? 1 : 0));
          } else if (part.file().equals(RunDirectory.EDGES) && fitted > 2) {
            unlike.add(
                new KeyResults.Unlike(
                    name(part),
                    usual
                        + edgesOf(part)
                            .mapToDouble(
                                edge ->
                                    edge.probability()
                                        * (edge.probability()
                                            - 2
                                                * edges
                                                    .getOrDefault(edge.source(), Map.of())
                                                    .getOrDefault(edge.target(), new Counts())
                                                    .probability
                                                / fitted))
                            .sum()));
            unlike.sort(Comparator.comparingDouble(key -> -key.distance()));
            unlike.subList(Math.min(UNLIKE, unlike.size()), unlike.size()).clear();
          }
        });
    List<KeyResults.CommonEdge> common =
        edges.entrySet().stream()
            .flatMap(
                source ->
                    source.getValue().entrySet().stream()
                        .map(
                            target -> {
                              Counts counts = target.getValue();
                              return new KeyResults.CommonEdge(
                                  source.getKey(),
                                  target.getKey(),
                                  counts.keys,
                                  counts.found,
                                  counts.likely,
                                  counts.probability / (double) counts.keys);
                            }))
            .sorted(
                Comparator.comparingDouble(
                        (KeyResults.CommonEdge edge) -> -edge.probability() * (double) edge.keys())
                    .thenComparing(KeyResults.CommonEdge::source)
                    .thenComparing(KeyResults.CommonEdge::target))
            .toList();
    out.add(
        RunDirectory.COMMON_EDGES,
        List.of("source", "target", "keys", "found", "likely", "probability"),
        common.stream()
            .map(
                edge ->
                    Stream.of(
                        edge.source(),
                        edge.target(),
                        edge.keys(),
                        edge.found(),
                        edge.likely(),
                        (float) edge.probability())));
    verdicts.values().removeIf(count -> count == 0);
    return new KeyResults(
        by, keys, verdicts, failures, common.stream().limit(COMMON).toList(), unlike, listed);
  }

  private void count(KeySheets.Part part) {
    if (part.file().equals(RunDirectory.KEYS)) {
      List<Object> row = part.sheet().rows().get(0);
      String verdict = row.get(0) == null ? KeyResults.FAILED : (String) row.get(0);
      if (verdicts.merge(verdict, 1L, Long::sum) <= LISTED) {
        listed.add(
            new KeyResults.Listed(
                name(part),
                verdict,
                claimed.size(),
                claimed.stream().limit(LISTED_EDGES).toList()));
      }
      claimed = List.of();
      if (row.get(0) == null && failures.size() < FAILURES) {
        failures.add(new KeyResults.Failure(name(part), (String) row.get(3)));
      }
    } else if (part.file().equals(RunDirectory.EDGES)) {
      claimed =
          edgesOf(part)
              .filter(edge -> edge.found() || edge.likely())
              .sorted(Comparator.comparingDouble(edge -> -edge.probability()))
              .toList();
      edgesOf(part)
          .forEach(
              edge -> {
                Counts counts = edges.getOrDefault(edge.source(), Map.of()).get(edge.target());
                if (counts == null
                    && (edge.probability() > NOTABLE || edge.found())
                    && followed++ < MOST_EDGES) {
                  counts = new Counts();
                  edges
                      .computeIfAbsent(edge.source(), added -> new HashMap<>())
                      .put(edge.target(), counts);
                }
                if (counts != null) {
                  counts.found += edge.found() ? 1 : 0;
                  counts.likely += edge.likely() ? 1 : 0;
                  counts.probability += edge.probability();
                }
              });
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
