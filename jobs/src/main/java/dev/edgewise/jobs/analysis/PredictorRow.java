package dev.edgewise.jobs.analysis;

import dev.edgewise.graph.Network;
import dev.edgewise.jobs.parquet.Schema;
import dev.edgewise.series.Node;
import java.util.stream.Collectors;

/**
 * A key's {@link Predictor}, as a row of a table.
 *
 * @param nodes the names of the targets, a line each
 * @param coupling the shape of a learnt coupling; else empty
 * @param network the weights to predict with: target, source, weight, target and so on
 */
public record PredictorRow(
    String nodes,
    String scheme,
    int substeps,
    double[] coupling,
    double[] offsets,
    double[] network) {
  static final Schema<PredictorRow> SCHEMA = Schema.of(PredictorRow.class);

  static PredictorRow of(Fit fit) {
    Predictor predictor = Predictor.of(fit, true);
    Network network = predictor.standIn() != null ? predictor.standIn() : fit.predictor();
    return new PredictorRow(
        fit.prepared().observed().data().targets().stream()
            .map(Node::name)
            .collect(Collectors.joining("\n")),
        predictor.solver().scheme().name(),
        predictor.solver().substeps(),
        Predictor.coupling(predictor.solver()),
        predictor.offsets(),
        Predictor.listed(network));
  }
}
