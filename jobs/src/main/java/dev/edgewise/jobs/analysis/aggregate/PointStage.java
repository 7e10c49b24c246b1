package dev.edgewise.jobs.analysis.aggregate;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.assess.posterior.EdgeTable;
import dev.edgewise.jobs.analysis.export.EdgeRow;
import dev.edgewise.jobs.analysis.export.LossCurve;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.MarginalSketch;
import dev.edgewise.jobs.analysis.fit.NodeBands;
import dev.edgewise.jobs.analysis.fit.Outlook;
import dev.edgewise.jobs.analysis.fit.ParameterSummary;
import dev.edgewise.jobs.analysis.fit.PooledRuns;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.analysis.fit.StoredDraws;
import dev.edgewise.jobs.analysis.verdict.LineVerdicts;
import dev.edgewise.jobs.analysis.verdict.StudySummary;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.jobs.parquet.TableReader;
import dev.edgewise.jobs.parquet.TableWriter;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.LossRow;
import dev.edgewise.jobs.store.StatisticRow;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/**
 * The last step for each point: its metrics, its warnings, its files and its part of the report.
 */
final class PointStage {
  @DefaultSerializer(JavaSerializer.class)
  record Analysed(List<Assessment.Scored> scores, List<RunWarning> warnings)
      implements Serializable {}

  static final Schema<Assessment.DistributionRow> DISTRIBUTIONS =
      Schema.of(Assessment.DistributionRow.class);

  private final AnalysisPlan plan;
  private final Map<Integer, NodeBands> bands = new HashMap<>();
  private final Map<Integer, EdgeTable> tables = new HashMap<>();
  private final Map<Integer, Map<Long, MarginalSketch>> sketches = new HashMap<>();
  private final Map<Integer, List<StatisticRow>> statistics = new HashMap<>();
  private final Map<Integer, List<LossRow>> losses = new HashMap<>();
  private final Map<Integer, double[]> surrogates = new HashMap<>();
  private final List<LineVerdicts.Row> verdicts = new ArrayList<>();
  private final List<Assessment.DistributionRow> curves = new ArrayList<>();

  private final List<StudySummary.SubjectRow> subjects = new ArrayList<>();
  private final List<StudySummary.DifferenceRow> differences = new ArrayList<>();
  private boolean studies;

  private PointStage(AnalysisPlan plan) {
    this.plan = plan;
  }

  /** Two of a task's three inputs, since stages are joined two at a time. */
  record Gathered(
      Iterator<EdgeStage.Summaries> summaries, Iterator<SurrogateStage.Evidence> surrogates) {}

  static Iterator<Analysed> reduce(
      AnalysisPlan plan, int task, Iterator<NodeBands> bands, Gathered gathered)
      throws IOException {
    PointStage stage = new PointStage(plan);
    bands.forEachRemaining(each -> stage.bands.put(each.group(), each));
    gathered.summaries.forEachRemaining(
        part -> {
          stage.tables.merge(part.group(), part.table(), EdgeTable::merge);
          stage
              .sketches
              .computeIfAbsent(part.group(), group -> new HashMap<>())
              .putAll(part.sketches());
        });
    gathered.surrogates.forEachRemaining(
        some ->
            stage.surrogates.merge(
                some.point(),
                some.values(),
                (one, other) ->
                    DoubleStream.concat(Arrays.stream(one), Arrays.stream(other)).toArray()));
    return stage.run(task).iterator();
  }

  private List<Analysed> run(int task) throws IOException {

    Storage storage = plan.out().storage();
    List<AnalysisPlan.Point> points =
        plan.points().values().stream().filter(point -> point.task() == task).toList();
    readSides(points);
    StoredProblems problems = new StoredProblems(plan, points);
    List<Analysed> results = new ArrayList<>();
    TableWriter.publish(
        storage,
        plan.out().part("edges", task),
        EdgeRow.SCHEMA,
        edges -> {
          for (AnalysisPlan.Point point : points) {
            results.add(analyse(point, problems.take(point), edges));
          }
        });
    TableWriter.publish(storage, plan.out().part("distributions", task), DISTRIBUTIONS, curves);
    if (studies) {
      TableWriter.publish(
          storage, plan.out().part("subjects", task), StudySummary.SUBJECTS, subjects);
      TableWriter.publish(
          storage, plan.out().part("differences", task), StudySummary.DIFFERENCES, differences);
    }
    if (!verdicts.isEmpty()) {
      TableWriter.publish(storage, plan.out().part("outages", task), LineVerdicts.SCHEMA, verdicts);
    }
    return results;
  }

  private void readSides(List<AnalysisPlan.Point> points) throws IOException {
    Storage storage = plan.out().storage();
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
            ChainKey chain =
                side.chains().get(new ChainKey(row.point(), row.method(), row.chain(), 0));
            if (chain != null) {
              statistics
                  .computeIfAbsent(plan.group(chain).id(), group -> new ArrayList<>())
                  .add(row);
            }
          });
    }
    for (PooledRuns.Side side : distinct.apply(AnalysisPlan.Point::losses)) {
      if (side.chains().values().stream().map(ChainKey::chain).anyMatch(LossCurve::shown)) {
        TableReader.forEach(
            storage,
            side.file(),
            LossRow.SCHEMA,
            row -> {
              ChainKey chain =
                  side.chains().get(new ChainKey(row.point(), row.method(), row.chain(), 0));
              if (chain != null
                  && LossCurve.shown(chain.chain())
                  && plan.group(chain).reported() > 0) {
                losses
                    .computeIfAbsent(plan.group(chain).id(), group -> new ArrayList<>())
                    .add(row.renumbered(chain.chain()));
              }
            });
      }
    }
  }

  private Analysed analyse(
      AnalysisPlan.Point point, PreparedProblem prepared, TableWriter<EdgeRow> edges)
      throws IOException {
    List<Fit> fits = new ArrayList<>();
    for (SampleGroup group : point.groups()) {
      StoredDraws shown = point.shown().get(group.method());
      fits.add(
          Fit.of(
              group,
              prepared,
              Objects.requireNonNull(tables.remove(group.id())),
              Objects.requireNonNull(bands.remove(group.id())),
              statistics.getOrDefault(group.id(), List.of()),
              sketches.getOrDefault(group.id(), Map.of()),
              losses.getOrDefault(group.id(), List.of()),
              Outlook.of(plan.out().storage(), prepared, group, shown),
              shown == null || !group.kind().sparse() || group.bipartite()
                  ? List.of()
                  : shown.some(plan.out().storage())));
    }
    Assessment assessment =
        new Assessment(
            point.experiment(),
            fits,
            point.data().data().notes(),
            surrogates.getOrDefault(point.index(), new double[0]),
            ParameterSummary.stored(
                plan.out().storage(), point.parameters(), fits.get(fits.size() - 1).group()));
    studies |= prepared.posed().data().layers() > 1;
    subjects.addAll(assessment.study().subjectRows());
    differences.addAll(assessment.study().differenceRows());
    assessment.writeEdges(edges);
    verdicts.addAll(assessment.lines());
    curves.addAll(assessment.distributions());
    if (point.single()) {
      assessment.export(plan.out());
    }
    return new Analysed(assessment.scores(), assessment.warnings());
  }
}
