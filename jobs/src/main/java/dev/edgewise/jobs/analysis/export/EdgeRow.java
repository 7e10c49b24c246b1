package dev.edgewise.jobs.analysis.export;

import dev.edgewise.assess.posterior.Convergence;
import dev.edgewise.assess.posterior.EdgeSummary;
import dev.edgewise.data.Dataset;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.verdict.Claims;
import dev.edgewise.jobs.store.RunTable;
import org.jspecify.annotations.Nullable;

/** One row of the edges table. */
public record EdgeRow(
    int point,
    String method,
    String source,
    String target,
    int sourceIndex,
    int targetIndex,
    double estimate,
    double mode,
    double median,
    double mean,
    double sd,
    double lower,
    double upper,
    double probEdge,
    double reference,
    double pValue,
    double chainSd,
    double rhat,
    double essBulk,
    double essTail,
    double mcse,
    double score,
    boolean found,
    @Nullable Integer lag,
    double confidence,
    double linkConfidence,
    double spread) {
  public static final RunTable<EdgeRow> TABLE = RunTable.of("edges", EdgeRow.class);

  public static EdgeRow of(Fit fit, Claims claims, EdgeSummary edge) {
    Convergence mixing = edge.convergence();

    return new EdgeRow(
        fit.group().point(),
        fit.group().method(),
        fit.sourceName(edge),
        fit.targetName(edge),
        edge.source(),
        edge.target(),
        edge.estimate(),
        edge.mode(),
        edge.median(),
        edge.mean(),
        edge.deviation(),
        edge.lower(),
        edge.upper(),
        edge.present(),
        fit.known(Dataset.Role.REFERENCE, edge),
        edge.tail(),
        edge.chainSpread(),
        mixing.rhat(),
        mixing.bulkSize(),
        mixing.tailSize(),
        mixing.error(),
        claims.score(edge),
        claims.found(edge),
        fit.lag(edge),
        claims.confidence(edge),
        claims.linkConfidence(edge),
        claims.study().spread(edge.target(), edge.source()));
  }
}
