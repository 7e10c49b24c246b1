package dev.edgewise.jobs.analysis.fit;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.assess.posterior.SampleLosses;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.forecast.DrawChoice;
import dev.edgewise.forecast.Forecaster;
import dev.edgewise.forecast.Question;
import dev.edgewise.forecast.WholeDraws;
import dev.edgewise.infer.Parameter;
import dev.edgewise.infer.Sample;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.ParameterRow;
import dev.edgewise.jobs.store.SampleReader;
import dev.edgewise.numerics.Indices;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.apache.hadoop.fs.Path;

/**
 * Some whole chains of one method at one point, which one task reads.
 *
 * @param chains what each of them is in the pool
 */
@DefaultSerializer(JavaSerializer.class)
public record StoredDraws(
    List<Path> files, Map<ChainKey, ChainKey> chains, List<SideFile> sides, EdgeIndex index)
    implements Serializable {
  private static final int FEW = 60;

  /** Takes a draw, and the number of its chain. */
  public interface Visitor {
    void visit(int chain, Sample draw);
  }

  /** All chains of that method. */
  public static List<StoredDraws> of(PooledRuns pool, int point, String method) {
    SortedMap<Integer, StoredDraws> byFirstChain = new TreeMap<>();
    for (PooledRuns.Split split : pool.splits) {
      Map<ChainKey, ChainKey> chains = new HashMap<>(split.chains());
      chains.values().removeIf(chain -> chain.point() != point || !chain.method().equals(method));
      if (!chains.isEmpty()) {
        List<SideFile> sides =
            pool.sides(point).stream()
                .filter(side -> side.table().equals(ParameterRow.TABLE.name()))
                .filter(side -> !Collections.disjoint(side.chains().entrySet(), chains.entrySet()))
                .toList();
        int first = Collections.min(chains.values(), ChainKey.ORDER).chain();
        byFirstChain.put(first, new StoredDraws(split.samples(), chains, sides, pool.index(point)));
      }
    }
    return List.copyOf(byFirstChain.values());
  }

  /** Whether their draws were stored with their parameters. */
  public boolean hasParameters() {
    return !sides.isEmpty();
  }

  private void parameters(Storage storage, BiConsumer<List<Long>, ParameterRow> action)
      throws IOException {
    BiConsumer<ChainKey, ParameterRow> byDraw =
        (chain, row) -> action.accept(List.of((long) chain.chain(), row.step()), row);
    SideFile.read(
        storage, sides, ParameterRow.TABLE, Set.copyOf(chains.values())::contains, byDraw);
  }

  /** Without their parameters. */
  public void samples(Storage storage, Visitor visitor) throws IOException {
    try (SampleReader reader =
        new SampleReader(storage, files, chain -> chains.containsKey(chain) ? index : null)) {
      for (SampleReader.Stored next = reader.next(); next != null; next = reader.next()) {
        visitor.visit(Objects.requireNonNull(chains.get(next.unit())).chain(), next.sample());
      }
    }
  }

  /** A few of their networks, at even steps. */
  public List<Network> some(Storage storage) throws IOException {
    List<Network> all = new ArrayList<>();
    samples(storage, (chain, draw) -> all.add(draw.network()));
    int count = Math.min(FEW, all.size());
    return Indices.list(count, n -> all.get((int) ((long) n * all.size() / count)));
  }

  /** Of the draws from which those data can be simulated. */
  public SampleLosses losses(Storage storage, Dataset data) throws IOException {
    Set<List<Long>> weighted = new HashSet<>();
    if (data.layers() > 1) {
      parameters(
          storage,
          (draw, row) -> {
            if (row.name().equals(Parameter.WEIGHT)) {
              weighted.add(draw);
            }
          });
    }
    WholeDraws whole = new WholeDraws(data);
    samples(
        storage,
        (chain, draw) ->
            whole.add(chain, draw, weighted.contains(List.of((long) chain, draw.step()))));
    return whole.losses();
  }

  /** What the chosen draws answer. */
  public List<double[]> answers(
      Storage storage, DrawChoice choice, Forecaster forecaster, Question question)
      throws IOException {
    Map<List<Long>, List<Parameter>> rest = new HashMap<>();
    parameters(
        storage,
        (draw, row) -> {
          if (choice.futures().containsKey(draw) && forecaster.needs(row.owner())) {
            rest.computeIfAbsent(draw, added -> new ArrayList<>()).add(row.parameter());
          }
        });
    List<double[]> answers = new ArrayList<>();
    samples(
        storage,
        (chain, draw) -> {
          Sample whole =
              draw.with(rest.getOrDefault(List.of((long) chain, draw.step()), List.of()));
          answers.addAll(choice.answers(forecaster, question, chain, whole));
        });
    return answers;
  }
}
