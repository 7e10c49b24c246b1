package dev.edgewise.jobs.analysis.aggregate;

import dev.edgewise.assess.posterior.EdgeDraws;
import dev.edgewise.assess.posterior.EdgeIndex;
import dev.edgewise.assess.posterior.EdgeMarginal;
import dev.edgewise.assess.posterior.EdgeSummariser;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.assess.posterior.EdgeTable;
import dev.edgewise.assess.posterior.Histogram;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Network;
import dev.edgewise.infer.Sample;
import dev.edgewise.infer.SampleKind;
import dev.edgewise.jobs.analysis.export.ReportedFit;
import dev.edgewise.jobs.analysis.fit.MarginalSketch;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.parquet.RowSink;
import dev.edgewise.jobs.parquet.TableWriter;
import dev.edgewise.jobs.store.RunTable;
import dev.edgewise.jobs.store.StoredData;
import dev.edgewise.jobs.tasks.TaskRunner.Routed;
import dev.edgewise.numerics.Indices;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.commons.lang3.function.Failable;
import org.jspecify.annotations.Nullable;

/** From samples to summaries and the table marginals, a block of edges at a time. */
final class EdgeStage {

  /** Some of the samples of one block: their draws, or else a point estimate. */
  record Piece(
      int group,
      int block,
      @Nullable EdgeDraws draws,
      @Nullable Network estimate,
      @Nullable Network errors)
      implements Serializable {}

  /** The summaries of a block, and the sketches of its strongest edges by their number. */
  record Summaries(int group, EdgeTable table, Map<Long, MarginalSketch> sketches)
      implements Serializable {}

  /** The density is on equal bins from {@code lower} to {@code upper}, and leaves out the atom. */
  record MarginalRow(
      int point,
      String method,
      String source,
      String target,
      int sourceIndex,
      int targetIndex,
      double probZero,
      double lower,
      double upper,
      float[] density) {}

  static final RunTable<MarginalRow> MARGINALS = RunTable.of("marginals", MarginalRow.class);

  private final SampleGroup group;
  private final Dataset data;

  private final RowSink<MarginalRow> marginals;
  private final @Nullable Network reference;
  private final List<EdgeSummary> summaries = new ArrayList<>();
  private final Map<Long, MarginalSketch> sketches = new HashMap<>();

  EdgeStage(SampleGroup group, Dataset data, RowSink<MarginalRow> marginals) {
    this.group = group;
    this.data = data;

    this.marginals = marginals;
    reference = data.network(Dataset.Role.REFERENCE);
  }

  /** Cuts each sample into the group's blocks. */
  static SampleScan.Accumulator<Piece> scatter(SampleGroup group) {
    List<Piece> pieces = new ArrayList<>();
    List<EdgeDraws> blocks =
        group.kind() == SampleKind.POINT_ESTIMATE
            ? List.of()
            : Indices.list(
                group.tasks().length,
                block -> new EdgeDraws(group.boundary(block), group.boundary(block + 1)));
    return new SampleScan.Accumulator<>() {
      @Override
      public long add(int chain, Sample sample) {
        if (blocks.isEmpty()) {
          pieces.add(new Piece(group.id(), 0, null, sample.network(), sample.errors()));
        }
        blocks.forEach(block -> block.add(chain, sample, group.index()));
        return blocks.stream().mapToLong(EdgeDraws::bytes).sum();
      }

      @Override
      public List<Routed<Piece>> emit() {
        for (int block = 0; block < blocks.size(); block++) {
          pieces.add(new Piece(group.id(), block, blocks.get(block).trimmed(), null, null));
        }
        return pieces.stream()
            .map(piece -> new Routed<>(group.tasks()[piece.block], piece))
            .toList();
      }
    };
  }

  /** Merges a task's pieces, writes its part of the table, and passes the summaries on. */
  static Iterator<Routed<Summaries>> reduce(AnalysisPlan plan, int task, Iterator<Piece> pieces)
      throws IOException {
    SortedMap<Long, Piece> blocks = new TreeMap<>();
    while (pieces.hasNext()) {
      Piece next = pieces.next();
      Piece held = blocks.putIfAbsent((long) next.group << 32 | next.block, next);
      if (held != null) {
        Objects.requireNonNull(held.draws).merge(Objects.requireNonNull(next.draws));
      }
    }
    Function<Piece, StoredData.Location> location =
        piece -> plan.point(plan.groups().get(piece.group).point()).data();
    List<StoredData.Location> wanted = blocks.values().stream().map(location).distinct().toList();
    Map<StoredData.Location, Dataset> datasets =
        StoredData.read(plan.out().storage(), wanted, false);
    List<Routed<Summaries>> results = new ArrayList<>();
    TableWriter.Rows<MarginalRow> summarise =
        marginals -> {
          for (Piece piece : blocks.values()) {
            SampleGroup group = plan.groups().get(piece.group);
            Dataset data = Objects.requireNonNull(datasets.get(location.apply(piece)));
            Summaries summaries = new EdgeStage(group, data, marginals).summarise(piece);
            results.add(new Routed<>(plan.task(group), summaries));
          }
        };
    plan.out().publish(MARGINALS, task, summarise);
    return results.iterator();
  }

  Summaries summarise(Piece piece) {
    if (piece.draws != null) {
      EdgeSummariser summariser =
          new EdgeSummariser(piece.draws.losses(), group.settings(), group.kind());
      piece.draws.forEach(
          reference == null ? new long[0] : group.index().keys(reference).toArray(),
          (edge, samples, values) -> summarise(summariser, edge, samples, values));
    } else {
      summarise(Objects.requireNonNull(piece.estimate), Objects.requireNonNull(piece.errors));
    }

    if (sketches.size() > group.reported()) {
      List<EdgeSummary> kept = ReportedFit.strongest(summaries.stream(), group.reported());
      sketches.keySet().retainAll(kept.stream().map(group.index()::of).collect(Collectors.toSet()));
    }
    return new Summaries(group.id(), EdgeTable.of(summaries), sketches);
  }

  private double reference(int target, int source) {
    return reference == null ? Double.NaN : reference.get(target, source);
  }

  private void summarise(EdgeSummariser summariser, long edge, int[] samples, float[] values) {
    int target = group.index().target(edge);
    int source = group.index().source(edge);
    EdgeMarginal marginal = summariser.marginal(samples, values);
    summaries.add(
        summariser.summary(target, source, samples, values, marginal, reference(target, source)));
    if (values.length == 0) {
      return;
    }
    Histogram grid = marginal.grid(group.settings().bins());
    float[] density = marginal.density(grid, group.settings().smoothing());
    MarginalRow row =
        new MarginalRow(
            group.point(),
            group.method(),
            data.sources().get(source).name(),
            data.targets().get(target).name(),
            source,
            target,
            1 - marginal.present(),
            grid.from(),
            grid.to(),
            density);
    Failable.run(() -> marginals.write(row));
    if (group.reported() > 0) {
      sketches.put(edge, MarginalSketch.of(grid, density));
    }
  }

  /** An undirected edge is the mean of its two rows' estimates, whose errors are independent. */
  private void summarise(Network estimate, Network errors) {
    EdgeIndex index = group.index();
    Network weights = index.directed() ? estimate : estimate.symmetrised();
    LongStream known = reference == null ? LongStream.empty() : index.keys(reference);
    for (long key : LongStream.concat(index.keys(weights), known).sorted().distinct().toArray()) {
      int i = index.target(key);
      int j = index.source(key);
      double error =
          index.directed() || i == j
              ? errors.get(i, j)
              : Math.hypot(errors.get(i, j), errors.get(j, i)) / 2;
      double weight = weights.get(i, j);
      summaries.add(
          EdgeSummary.ofEstimate(i, j, weight, weight == 0 ? Double.NaN : error, reference(i, j)));
    }
  }
}
