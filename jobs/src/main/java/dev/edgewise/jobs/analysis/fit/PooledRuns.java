package dev.edgewise.jobs.analysis.fit;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.Groups;
import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.infer.Method;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.config.Experiment;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.Commit;
import dev.edgewise.jobs.store.LossRow;
import dev.edgewise.jobs.store.Outcome;
import dev.edgewise.jobs.store.ParameterRow;
import dev.edgewise.jobs.store.RunDirectory;
import dev.edgewise.jobs.store.StatisticRow;
import dev.edgewise.jobs.store.StoredData;
import dev.edgewise.jobs.store.StoredRun;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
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

  private static final List<String> SIDE_TABLES =
      List.of(LossRow.TABLE.name(), StatisticRow.TABLE.name(), ParameterRow.TABLE.name());

  public final Config config;
  public final List<Outcome> outcomes = new ArrayList<>();
  public final List<Split> splits = new ArrayList<>();

  /** Where each point's data are, if some of its chains have finished. */
  public final Map<Integer, StoredData.Location> data = new HashMap<>();

  public final Map<Integer, Map<String, Method>> methods = new TreeMap<>();
  public final List<String> warnings = new ArrayList<>();
  private final Map<Integer, List<SideFile>> sides = new HashMap<>();

  private final Map<ChainKey, Integer> chainCounts = new HashMap<>();

  /** A chain is determined by its method's settings, its seed and its number. */
  private final Set<List<Object>> identities = new HashSet<>();

  /** The config gives the settings of the analysis. */
  public PooledRuns(List<Member> members, Config config) {
    this.config = config;
    members.forEach(this::add);
  }

  /** The edges of a point that has data. */
  public EdgeIndex index(int point) {
    Commit.Data size = Objects.requireNonNull(data.get(point)).data();
    return new EdgeIndex(size.rows(), size.columns(), config.points().get(point).directed());
  }

  /** The files that have rows of a point. */
  public List<SideFile> sides(int point) {
    return sides.getOrDefault(point, List.of());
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
                first, BinaryOperator.maxBy(Comparator.comparingInt(one -> one.points().size())));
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
      Member other = members.get(member.equals(members.get(0)) ? members.size() - 1 : 0);
      String cannot =
          member.run.directory() + " cannot be pooled with " + other.run.directory() + ": ";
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
    Map<ChainKey, List<Outcome>> stored = Groups.of(member.run.outcomes(), Outcome::wholeChain);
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
          "%s is unfinished: %s chains are missing. Give its command again to finish them"
              .formatted(member.run.directory(), absent));
    }
    if (repeated > 0) {
      warnings.add(
          "%s chains of %s repeat those of another run, with the same seed, and were counted once"
              .formatted(repeated, member.run.directory()));
    }
  }

  private void addFiles(StoredRun run, Map<ChainKey, ChainKey> numbers) {
    Map<Map<ChainKey, ChainKey>, SortedMap<Integer, Path>> spread = new HashMap<>();
    for (Commit commit : run.commits()) {
      Map<ChainKey, ChainKey> chains =
          commit.outcomes().stream()
              .map(Outcome::wholeChain)
              .filter(numbers::containsKey)
              .collect(Collectors.toMap(key -> key, key -> numbers.getOrDefault(key, key)));
      if (chains.isEmpty()) {
        continue;
      }
      Path samples = run.directory().part(RunDirectory.SAMPLES, commit.name());
      Outcome first = commit.outcomes().get(0);
      if (first.blocks() > 1) {
        spread.computeIfAbsent(chains, key -> new TreeMap<>()).put(first.block(), samples);
      } else {
        splits.add(new Split(List.of(samples), chains));
      }
      for (String table : SIDE_TABLES) {
        if (commit.lengths().containsKey(table)) {
          SideFile side = new SideFile(table, run.directory().part(table, commit.name()), chains);
          for (int point : Groups.of(chains.values(), ChainKey::point).keySet()) {
            sides.computeIfAbsent(point, added -> new ArrayList<>()).add(side);
          }
        }
      }
    }
    spread.forEach((chains, files) -> splits.add(new Split(List.copyOf(files.values()), chains)));
  }
}
