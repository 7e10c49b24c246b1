package dev.edgewise.jobs.analysis;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.dynamics.Linear;
import dev.edgewise.grid.OutageMethod;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.parquet.TableReader;
import dev.edgewise.jobs.parquet.TableWriter;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.LossRow;
import dev.edgewise.jobs.store.StatisticRow;
import dev.edgewise.jobs.store.StoredData;
import dev.edgewise.method.Problem;
import dev.edgewise.posterior.EdgeTable;
import dev.edgewise.regression.Design;
import dev.edgewise.regression.GramRank;
import dev.edgewise.regression.ModelCheck;
import dev.edgewise.regression.Standardisation;
import dev.edgewise.series.Dataset;
import dev.edgewise.torch.TorchSettings;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.TaskContext;
import org.jspecify.annotations.Nullable;

/**
 * The last step for each point: its metrics, its warnings, its files and its part of the report.
 */
final class PointStage {
  /** The forecast time that Gram ranks may take for one point, unless all were asked for. */
  private static final double RANK_SECONDS = 1.5;

  /** The metrics of one method at one point, with its detail if the report shows it. */
  record Scored(int point, String method, Map<Metric, Double> metrics, @Nullable ReportedFit detail)
      implements Serializable {}

  @DefaultSerializer(JavaSerializer.class)
  record Analysed(List<Scored> scores, List<RunWarning> findings) implements Serializable {}

  record DistributionRow(
      int point,
      String method,
      String statistic,
      double x,
      double density,
      double sd,
      double trueDensity) {}

  private static final Schema<DistributionRow> DISTRIBUTIONS = Schema.of(DistributionRow.class);

  private final AnalysisPlan layout;
  private final Map<Integer, ProfileStage.Bands> bands = new HashMap<>();
  private final Map<Integer, EdgeTable> tables = new HashMap<>();
  private final Map<Integer, Map<Integer, EdgeStage.Sketch>> sketches = new HashMap<>();
  private final Map<Integer, List<StatisticRow>> statistics = new HashMap<>();
  private final Map<Integer, List<LossRow>> losses = new HashMap<>();
  private final List<LineVerdicts.Verdict> verdicts = new ArrayList<>();
  private final List<DistributionRow> curves = new ArrayList<>();

  private PointStage(AnalysisPlan layout) {
    this.layout = layout;
  }

  static Iterator<Analysed> reduce(
      AnalysisPlan layout,
      Iterator<ProfileStage.Bands> bands,
      Iterator<EdgeStage.Summaries> summaries)
      throws IOException {
    PointStage stage = new PointStage(layout);
    bands.forEachRemaining(each -> stage.bands.put(each.group(), each));
    summaries.forEachRemaining(
        part -> {
          stage.tables.merge(part.group(), part.table(), EdgeTable::merge);
          stage
              .sketches
              .computeIfAbsent(part.group(), group -> new HashMap<>())
              .putAll(part.sketches());
        });
    return stage.run(TaskContext.getPartitionId()).iterator();
  }

  private List<Analysed> run(int task) throws IOException {
    TorchSettings.apply();
    Storage storage = layout.out().storage();
    List<AnalysisPlan.Point> points =
        layout.points().values().stream().filter(point -> point.task() == task).toList();
    readSides(points);
    Map<Integer, Dataset> datasets =
        StoredData.read(storage, points.stream().map(AnalysisPlan.Point::data).toList(), true);
    List<Analysed> results = new ArrayList<>();
    for (AnalysisPlan.Point point : points) {
      results.add(
          analyse(
              point,
              point.experiment().problem(Objects.requireNonNull(datasets.remove(point.index())))));
    }
    TableWriter.publish(storage, layout.out().part("distributions", task), DISTRIBUTIONS, curves);
    if (!verdicts.isEmpty()) {
      TableWriter.publish(
          storage, layout.out().part("outages", task), LineVerdicts.SCHEMA, verdicts);
    }
    return results;
  }

  private void readSides(List<AnalysisPlan.Point> points) throws IOException {
    Storage storage = layout.out().storage();
    Function<Function<AnalysisPlan.Point, List<PooledRuns.Side>>, Collection<PooledRuns.Side>>
        distinct =
            sides ->
                points.stream()
                    .flatMap(point -> sides.apply(point).stream())
                    .collect(
                        Collectors.toMap(
                            PooledRuns.Side::file,
                            side -> side,
                            (one, same) -> one,
                            LinkedHashMap::new))
                    .values();
    for (PooledRuns.Side side : distinct.apply(AnalysisPlan.Point::statistics)) {
      TableReader.forEach(
          storage,
          side.file(),
          StatisticRow.SCHEMA,
          row -> {
            ChainKey chain = new ChainKey(row.point(), row.method(), row.chain(), 0);
            if (side.chains().containsKey(chain)) {
              statistics
                  .computeIfAbsent(layout.group(chain).id(), group -> new ArrayList<>())
                  .add(row);
            }
          });
    }
    for (PooledRuns.Side side : distinct.apply(AnalysisPlan.Point::losses)) {
      if (side.chains().values().stream().anyMatch(ReportedFit::wantsLosses)) {
        TableReader.forEach(
            storage,
            side.file(),
            LossRow.SCHEMA,
            row -> {
              ChainKey chain = new ChainKey(row.point(), row.method(), row.chain(), 0);
              Integer number = side.chains().get(chain);
              if (number != null
                  && ReportedFit.wantsLosses(number)
                  && layout.group(chain).reported() > 0) {
                losses
                    .computeIfAbsent(layout.group(chain).id(), group -> new ArrayList<>())
                    .add(row.renumbered(number));
              }
            });
      }
    }
  }

  /**
   * Each statistic's mean over the chains that have a value for it, in an order that is always the
   * same.
   */
  private Map<String, double[]> meanStatistics(int group) {
    Map<String, double[]> means = new HashMap<>();
    statistics.getOrDefault(group, List.of()).stream()
        .collect(Collectors.groupingBy(StatisticRow::name))
        .forEach(
            (name, rows) ->
                means.put(
                    name,
                    IntStream.range(0, rows.get(0).values().length)
                        .mapToDouble(
                            n ->
                                rows.stream()
                                    .mapToDouble(row -> row.values()[n])
                                    .filter(value -> !Double.isNaN(value))
                                    .sorted()
                                    .average()
                                    .orElse(Double.NaN))
                        .toArray()));
    return means;
  }

  private Analysed analyse(AnalysisPlan.Point point, Problem problem) throws IOException {
    List<Fit> fits =
        point.groups().stream()
            .map(
                group ->
                    Fit.of(
                        group,
                        problem,
                        Objects.requireNonNull(tables.remove(group.id())),
                        Objects.requireNonNull(bands.remove(group.id())),
                        meanStatistics(group.id())))
            .toList();
    List<LineVerdicts.Verdict> lines = LineVerdicts.of(fits);
    verdicts.addAll(lines);
    // A verdict on a known grid asks nothing of the ranks, and allows for measurement noise itself.
    Design design =
        Design.obstacle(problem.solver()) == null && lines.isEmpty() ? new Design(problem) : null;
    GramRank ranks =
        design == null
            ? null
            : GramRank.of(
                design, point.experiment().allRanks() ? Double.POSITIVE_INFINITY : RANK_SECONDS);
    Diagnosis diagnosis = new Diagnosis(point.index());
    diagnosis.notes(point.data().data().notes());
    diagnosis.determinacy(problem, ranks);
    boolean bounded = !Double.isNaN(point.experiment().maxWeight());
    List<Scored> scores = new ArrayList<>();
    for (Fit fit : fits) {
      Scorecard card = new Scorecard(fit);
      LineVerdicts.score(fit, lines, card);
      if (design != null && ranks != null) {
        card.put(Metric.CONVEXITY, ranks.convexity());
        card.put(Metric.RANKED_NODES, ranks.ranks().length);
        checkModel(fit, design, bounded, card, diagnosis);
      }
      if (fit.statistics().containsKey(OutageMethod.PROBABILITY)) {
        diagnosis.verdict(fit);
      } else {
        diagnosis.samples(fit, card, bounded && lines.isEmpty());
      }
      AnalysisPlan.Group group = fit.group();
      List<ReportedFit.Band> distributions = ReportedFit.bands(fit);
      Scored scored =
          new Scored(
              point.index(),
              group.method(),
              card.values(),
              group.reported() == 0
                  ? null
                  : ReportedFit.of(
                      fit,
                      card.get(Metric.DISCOVERY_THRESHOLD),
                      sketches.getOrDefault(group.id(), Map.of()),
                      losses.getOrDefault(group.id(), List.of()),
                      distributions,
                      lines));
      for (ReportedFit.Band band : distributions) {
        IntStream.range(0, band.x().length)
            .forEach(
                bin ->
                    curves.add(
                        new DistributionRow(
                            scored.point,
                            scored.method,
                            band.name(),
                            band.x()[bin],
                            band.best()[bin],
                            band.deviation()[bin],
                            band.truth() == null ? Double.NaN : band.truth()[bin])));
      }
      scores.add(scored);
    }
    if (point.single()) {
      Exports.write(layout.out(), fits.get(fits.size() - 1), lines);
    }
    return new Analysed(scores, diagnosis.findings());
  }

  private static void checkModel(
      Fit fit, Design design, boolean bounded, Scorecard card, Diagnosis diagnosis) {
    boolean thorough = fit.group().kind().markovChain();
    ModelCheck check =
        fit.problem().dynamics() instanceof Linear
            ? new Standardisation(fit.problem(), bounded).check(fit.estimate(), thorough)
            : ModelCheck.of(design, fit.estimate(), thorough);
    card.put(Metric.RESIDUAL_SD, check.noise());
    card.put(Metric.HELD_OUT_SD, check.heldOutNoise());
    card.put(Metric.EXPLAINED, check.explained());
    card.put(Metric.RESIDUAL_AUTOCORRELATION, check.autocorrelation());
    diagnosis.model(fit, check);
  }
}
