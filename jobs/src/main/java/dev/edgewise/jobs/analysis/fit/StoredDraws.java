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
import dev.edgewise.jobs.parquet.TableReader;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.ParameterRow;
import dev.edgewise.jobs.store.SampleReader;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Some whole chains of one method at one point, which one task reads. */
@DefaultSerializer(JavaSerializer.class)
public record StoredDraws(
    PooledRuns.Split split, List<PooledRuns.Side> sides, int point, String method, EdgeIndex index)
    implements Serializable {
  private static final int FEW = 60;

  /** Takes a draw, and the number of its chain. */
  public interface Visitor {
    void visit(int chain, Sample draw);
  }

  /** All chains of that method. */
  public static List<StoredDraws> of(PooledRuns pool, int point, String method, EdgeIndex index) {
    Predicate<ChainKey> wanted = chain -> chain.point() == point && chain.method().equals(method);
    return pool.splits.stream()
        .filter(split -> split.chains().values().stream().anyMatch(wanted))
        .map(
            split ->
                new StoredDraws(
                    split,
                    pool.parameters.getOrDefault(point, Map.of()).values().stream()
                        .filter(
                            side ->
                                side.chains().entrySet().stream()
                                    .anyMatch(
                                        chain ->
                                            wanted.test(chain.getValue())
                                                && split.chains().entrySet().contains(chain)))
                        .toList(),
                    point,
                    method,
                    index))
        .sorted(
            Comparator.comparingInt(
                some ->
                    some.split.chains().values().stream()
                        .filter(wanted)
                        .mapToInt(ChainKey::chain)
                        .min()
                        .orElse(0)))
        .toList();
  }

  /** The number of a chain in the pool; −1 unless it is one of these. */
  private int number(int ofPoint, String ofMethod, int chain) {
    ChainKey pooled = split.chains().get(new ChainKey(ofPoint, ofMethod, chain, 0));
    return pooled != null && pooled.point() == point && ofMethod.equals(method)
        ? pooled.chain()
        : -1;
  }

  /** Whether their draws were stored with their parameters. */
  public boolean hasParameters() {
    return !sides.isEmpty();
  }

  private void parameters(Storage storage, BiConsumer<List<Long>, ParameterRow> action)
      throws IOException {
    for (PooledRuns.Side side : sides) {
      TableReader.forEachNear(
          storage,
          side.file(),
          ParameterRow.SCHEMA,
          side.chains().entrySet().stream()
              .filter(chain -> chain.getValue().point() == point)
              .map(chain -> chain.getKey().point())
              .collect(Collectors.toSet()),
          row -> {
            int chain = number(row.point(), row.method(), row.chain());
            if (chain >= 0) {
              action.accept(List.of((long) chain, row.step()), row);
            }
          });
    }
  }

  /** Without their parameters. */
  public void samples(Storage storage, Visitor visitor) throws IOException {
    try (SampleReader reader =
        new SampleReader(
            storage,
            split.samples(),
            chain -> number(chain.point(), chain.method(), chain.chain()) < 0 ? null : index)) {
      for (SampleReader.Stored next = reader.next(); next != null; next = reader.next()) {
        visitor.visit(number(next.unit().point(), method, next.unit().chain()), next.sample());
      }
    }
  }

  /** A few of their networks, at even steps. */
  public List<Network> some(Storage storage) throws IOException {
    List<Network> all = new ArrayList<>();
    samples(storage, (chain, draw) -> all.add(draw.network()));
    int count = Math.min(FEW, all.size());
    return IntStream.range(0, count)
        .mapToObj(n -> all.get((int) ((long) n * all.size() / count)))
        .toList();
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
        (chain, draw) ->
            answers.addAll(
                choice.answers(
                    forecaster,
                    question,
                    chain,
                    draw.with(rest.getOrDefault(List.of((long) chain, draw.step()), List.of())))));
    return answers;
  }
}
