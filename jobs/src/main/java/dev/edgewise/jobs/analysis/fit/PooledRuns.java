package dev.edgewise.jobs.analysis.fit;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.infer.Method;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.Commit;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StoredData;
import dev.edgewise.jobs.store.StoredRun;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;

/** The chains of one or more stored runs on the same data, numbered as one run's. */
public final class PooledRuns {

  /** A stored run with its own config. */
  public record Member(StoredRun run, Config config) {}

  /**
   * Files that one task reads from start to end.
   *
   * @param chains what each chain in them that counts is in the pool
   */
  @DefaultSerializer(JavaSerializer.class)
  public record Split(List<Path> samples, Map<ChainKey, ChainKey> chains) implements Serializable {}

  /** A file of losses, statistics or parameters, with its chains as a split has them. */
  public record Side(Path file, Map<ChainKey, ChainKey> chains) implements Serializable {}

  public final Config config;
  public final List<Outcome> outcomes = new ArrayList<>();
  public final List<Split> splits = new ArrayList<>();
  public final Map<Integer, StoredData.Location> data = new HashMap<>();
  public final Map<Integer, Map<String, Method>> methods = new TreeMap<>();
  public final Map<Integer, Map<Path, Side>> losses = new HashMap<>();
  public final Map<Integer, Map<Path, Side>> statistics = new HashMap<>();
  public final Map<Integer, Map<Path, Side>> parameters = new HashMap<>();
  public final List<String> warnings = new ArrayList<>();

  private final Map<ChainKey, Integer> chainCounts = new HashMap<>();

  /** A chain is determined by its method's settings, its seed and its number. */
  private final Set<List<Object>> identities = new HashSet<>();

  /** The config gives the settings of the analysis. */
  public PooledRuns(List<Member> members, Config config) {
    this.config = config;
    members.forEach(this::add);
  }

  /** Where a point's data are; null if none of its chains has finished. */
  public StoredData.@Nullable Location location(int point) {
    return data.get(point);
  }

  /**
   * The config of their pool: that of the longest sweep, or if it lacks some points, that without
   * its seeds.
   */
  public static Config common(List<Member> members, Config first) {
    Config longest =
        members.stream()
            .map(Member::config)
            .reduce(
                first, (one, other) -> other.points().size() > one.points().size() ? other : one);
    Config seedless = longest.withoutSeeds();
    return seedless == null
            || members.stream().allMatch(member -> member.config.placesIn(longest) != null)
        ? longest
        : seedless;
  }

  /**
   * Why their posteriors are not about the same things as that config's points; null if they are.
   */
  public static @Nullable String obstacle(List<Member> members, Config config) {
    Map<Integer, String> fingerprints = new HashMap<>();
    for (Member member : members) {
      String cannot =
          member.run.directory()
              + " cannot be pooled with "
              + members.get(member.equals(members.get(0)) ? members.size() - 1 : 0).run.directory()
              + ": ";
      List<Integer> places = member.config.placesIn(config);
      if (places == null) {
        return cannot + "each has sweep points that the other lacks";
      }
      for (StoredData.Location location : member.run.data().values()) {
        int place = places.get(location.data().point());
        Experiment mine = config.points().get(place);
        Experiment theirs = member.config.points().get(location.data().point());
        String fingerprint = location.data().fingerprint();
        if (!fingerprints.computeIfAbsent(place, first -> fingerprint).equals(fingerprint)) {
          return cannot
              + "they were run on different data. For simulated data, fix Data.seed and vary seed";
        }
        if (!mine.solver().equals(theirs.solver())
            || mine.directed() != theirs.directed()
            || !mine.path().equals(theirs.path())
            || Double.compare(mine.maxWeight(), theirs.maxWeight()) != 0) {
          return cannot + "they fit different models";
        }
      }
    }
    return null;
  }

  private void add(Member member) {
    List<Integer> places = Objects.requireNonNull(member.config.placesIn(config));
    new TreeMap<>(member.run.data())
        .forEach((point, location) -> data.putIfAbsent(places.get(point), location));
    Map<ChainKey, List<Outcome>> stored =
        member.run.outcomes().stream().collect(Collectors.groupingBy(PooledRuns::chainOf));
    Map<ChainKey, ChainKey> numbers = new HashMap<>();
    int absent = 0;
    int repeated = 0;
    for (int point = 0; point < member.config.points().size(); point++) {
      Experiment experiment = member.config.points().get(point);
      int place = places.get(point);
      for (Method method : experiment.methods()) {
        methods
            .computeIfAbsent(place, key -> new LinkedHashMap<>())
            .putIfAbsent(method.name(), method);
        for (int chain = 0; chain < experiment.chainsOf(method); chain++) {
          ChainKey key = new ChainKey(point, method.name(), chain, 0);
          List<Outcome> blocks = stored.getOrDefault(key, List.of());
          if (blocks.isEmpty()
              || blocks.size() < blocks.get(0).blocks()
              || (blocks.get(0).done() && !data.containsKey(place))) {
            absent++;
          } else if (!identities.add(
              method.random()
                  ? List.of(place, chain, method, experiment.seed())
                  : List.of(place, method.name()))) {
            repeated += method.random() ? 1 : 0;
          } else {
            int number =
                chainCounts.merge(new ChainKey(place, method.name(), 0, 0), 1, Integer::sum) - 1;
            boolean done = blocks.stream().allMatch(Outcome::done);
            blocks.stream()
                .filter(block -> done || !block.done())
                .forEach(block -> outcomes.add(block.renumbered(place, number)));
            if (done) {
              numbers.put(key, new ChainKey(place, method.name(), number, 0));
            }
          }
        }
      }
    }
    addFiles(member.run, numbers);
    if (absent > 0) {
      warnings.add(
          member.run.directory()
              + " is unfinished: "
              + absent
              + " chains are missing. Give its command again to finish them");
    }
    if (repeated > 0) {
      warnings.add(
          repeated
              + " chains of "
              + member.run.directory()
              + " repeat those of another run, with the same seed, and were counted once");
    }
  }

  private static ChainKey chainOf(Outcome outcome) {
    return new ChainKey(outcome.point(), outcome.method(), outcome.chain(), 0);
  }

  private void addFiles(StoredRun run, Map<ChainKey, ChainKey> numbers) {
    Map<ChainKey, SortedMap<Integer, Path>> spread = new HashMap<>();
    for (Commit commit : run.commits()) {
      Map<ChainKey, ChainKey> chains =
          commit.outcomes().stream()
              .map(PooledRuns::chainOf)
              .filter(numbers::containsKey)
              .collect(Collectors.toMap(key -> key, key -> numbers.getOrDefault(key, key)));
      if (chains.isEmpty()) {
        continue;
      }
      Path samples = run.directory().part(RunDirectory.SAMPLES, commit.name());
      Outcome first = commit.outcomes().get(0);
      if (first.blocks() > 1) {
        spread.computeIfAbsent(chainOf(first), key -> new TreeMap<>()).put(first.block(), samples);
      } else {
        splits.add(new Split(List.of(samples), chains));
      }
      Map.of(
              RunDirectory.LOSSES,
              losses,
              RunDirectory.STATISTICS,
              statistics,
              RunDirectory.PARAMETERS,
              parameters)
          .forEach(
              (table, byPoint) -> {
                if (commit.lengths().containsKey(table)) {
                  Side side = new Side(run.directory().part(table, commit.name()), chains);
                  chains
                      .values()
                      .forEach(
                          key ->
                              byPoint
                                  .computeIfAbsent(key.point(), point -> new LinkedHashMap<>())
                                  .put(side.file, side));
                }
              });
    }
    spread.forEach(
        (key, files) ->
            splits.add(
                new Split(
                    List.copyOf(files.values()), Map.of(key, numbers.getOrDefault(key, key)))));
  }
}
