package dev.edgewise.jobs.analysis.aggregate;

import com.esotericsoftware.kryo.DefaultSerializer;
import com.esotericsoftware.kryo.serializers.JavaSerializer;
import dev.edgewise.assess.posterior.EdgeTable;
import dev.edgewise.data.Network;
import dev.edgewise.jobs.analysis.export.EdgeRow;
import dev.edgewise.jobs.analysis.export.Exports;
import dev.edgewise.jobs.analysis.export.LossCurve;
import dev.edgewise.jobs.analysis.export.ParameterExports;
import dev.edgewise.jobs.analysis.export.ReportedFit;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.MarginalSketch;
import dev.edgewise.jobs.analysis.fit.NodeBands;
import dev.edgewise.jobs.analysis.fit.Outlook;
import dev.edgewise.jobs.analysis.fit.ParameterSummary;
import dev.edgewise.jobs.analysis.fit.SampleGroup;
import dev.edgewise.jobs.analysis.fit.Sheets;
import dev.edgewise.jobs.analysis.fit.SideFile;
import dev.edgewise.jobs.analysis.fit.StoredDraws;
import dev.edgewise.jobs.analysis.fit.StoredProblems;
import dev.edgewise.jobs.analysis.verdict.LineVerdicts;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.parquet.RowSink;
import dev.edgewise.jobs.parquet.TableWriter;
import dev.edgewise.jobs.store.ChainKey;
import dev.edgewise.jobs.store.HeldTables;
import dev.edgewise.jobs.store.LossRow;
import dev.edgewise.jobs.store.StatisticRow;
import dev.edgewise.prepare.path.PreparedProblem;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * The last step for each point: its metrics, its warnings, its files and its part of the report.
 */
final class PointStage {
  /** What the driver learns of one point. */
  @DefaultSerializer(JavaSerializer.class)
  record Analysed(
      List<Results.Result> results,
      List<ReportedFit> details,
      List<ParameterExports.Constant> constants,
      List<RunWarning> warnings)
      implements Serializable {}

  /** What has been gathered of one group. */
  private static final class Parts {
    final EdgeTable table = new EdgeTable();
    final Map<Long, MarginalSketch> sketches = new HashMap<>();
    final List<StatisticRow> statistics = new ArrayList<>();
    final LossCurve.Sums losses = new LossCurve.Sums();
    @Nullable NodeBands bands;
  }

  private final AnalysisPlan plan;
  private final Storage storage;
  private final Map<Integer, Parts> groups = new HashMap<>();
  private final Map<Integer, double[]> surrogates = new HashMap<>();
  private final HeldTables tables = new HeldTables();

  /** It takes two of a task's three inputs, since stages are joined two at a time. */
  PointStage(
      AnalysisPlan plan,
      Iterator<EdgeStage.Summaries> summaries,
      Iterator<SurrogateStage.Evidence> evidence) {
    this.plan = plan;
    storage = plan.out().storage();
    summaries.forEachRemaining(
        block -> {
          parts(block.group()).table.merge(block.table());
          parts(block.group()).sketches.putAll(block.sketches());
        });
    evidence.forEachRemaining(
        some -> surrogates.merge(some.point(), some.values(), ArrayUtils::addAll));
  }

  private Parts parts(int group) {
    return groups.computeIfAbsent(group, added -> new Parts());
  }

  Iterator<Analysed> run(int task, Iterator<NodeBands> bands) throws IOException {
    bands.forEachRemaining(each -> parts(each.group()).bands = each);
    List<AnalysisPlan.Point> points = plan.pointsOf(task);
    readSides(points.stream().flatMap(point -> point.sides().stream()).toList(), task);
    StoredProblems problems = plan.problems(points);
    List<Analysed> results = new ArrayList<>();
    TableWriter.Rows<EdgeRow> analyse =
        edges -> {
          for (AnalysisPlan.Point point : points) {
            results.add(analyse(point, problems.take(point.data(), point.experiment()), edges));
          }
        };
    plan.out().publish(EdgeRow.TABLE, task, analyse);
    tables.publish(plan.out(), task);
    return results.iterator();
  }

  private void readSides(List<SideFile> sides, int task) throws IOException {
    Predicate<ChainKey> own = chain -> plan.point(chain.point()).task() == task;
    BiConsumer<ChainKey, StatisticRow> statistic =
        (chain, row) -> parts(plan.group(chain).id()).statistics.add(row);
    SideFile.read(storage, sides, StatisticRow.TABLE, own, statistic);
    Predicate<ChainKey> shown =
        chain -> LossCurve.shown(chain.chain()) && plan.group(chain).reported() > 0;
    BiConsumer<ChainKey, LossRow> loss =
        (chain, row) -> parts(plan.group(chain).id()).losses.add(chain.chain(), row);
    SideFile.read(storage, sides, LossRow.TABLE, own.and(shown), loss);
  }

  private Analysed analyse(
      AnalysisPlan.Point point, PreparedProblem prepared, RowSink<EdgeRow> edges)
      throws IOException {
    List<Fit> fits = new ArrayList<>();
    for (SampleGroup group : point.groups()) {
      Parts parts = parts(group.id());
      NodeBands bands = Objects.requireNonNull(parts.bands);
      fits.add(Fit.of(group, prepared, parts.table, bands, parts.statistics));
    }
    SampleGroup last = fits.get(fits.size() - 1).group();
    Assessment assessment =
        new Assessment(
            point.experiment(),
            fits,
            point.data().data().notes(),
            surrogates.getOrDefault(point.index(), new double[0]),
            ParameterSummary.stored(storage, point.sides(), last));
    assessment.write(edges, tables);
    if (!assessment.lines.isEmpty()) {
      tables.rows(LineVerdicts.TABLE).addAll(assessment.lines);
    }
    List<ParameterExports.Constant> constants = List.of();
    if (point.single()) {
      Exports.ofRun(
          plan.out(), assessment.last().fit(), assessment.last().claims(), assessment.lines);
      constants = ParameterExports.few(assessment.export(Sheets.in(plan.out())));
    }
    List<ReportedFit> details = new ArrayList<>();
    for (Assessment.Judged method : assessment.methods) {
      Parts parts = Objects.requireNonNull(groups.remove(method.fit().group().id()));
      if (method.fit().group().reported() > 0) {
        details.add(reported(method, parts, point, assessment.lines));
      }
    }
    List<Results.Result> results =
        assessment.methods.stream().map(Assessment.Judged::result).toList();
    return new Analysed(results, details, constants, assessment.warnings);
  }

  private ReportedFit reported(
      Assessment.Judged method, Parts parts, AnalysisPlan.Point point, List<LineVerdicts.Row> lines)
      throws IOException {
    Fit fit = method.fit();
    SampleGroup group = fit.group();
    StoredDraws draws = point.shown().get(group.method());
    List<Outlook> outlook =
        draws == null ? List.of() : Outlook.of(storage, fit.prepared(), group, draws);
    List<Network> some =
        draws == null || !group.kind().sparse() || group.bipartite()
            ? List.of()
            : draws.some(storage);
    var extras = new ReportedFit.Extras(parts.sketches, parts.losses.curves(), outlook, some);
    return ReportedFit.of(fit, method.claims(), method.bands(), lines, extras);
  }
}
