package dev.edgewise.jobs.analysis.export;

import dev.edgewise.data.Network;
import dev.edgewise.data.Node;
import dev.edgewise.jobs.analysis.fit.Fit;
import dev.edgewise.jobs.analysis.fit.Predictor;
import dev.edgewise.jobs.store.RunTable;
import dev.edgewise.model.Family;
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
  public static final RunTable<PredictorRow> TABLE = RunTable.of("predictors", PredictorRow.class);

  public static PredictorRow of(Fit fit) {
    Predictor predictor = Predictor.of(fit, true);
    Network network = predictor.standIn() != null ? predictor.standIn() : fit.predictor();
    return new PredictorRow(
        fit.prepared().observed().data().targets().stream()
            .map(Node::name)
            .collect(Collectors.joining("\n")),
        predictor.solver().scheme().name(),
        predictor.solver().substeps(),
        Family.of(predictor.solver().dynamics()).learnt(),
        predictor.offsets(),
        Predictor.listed(network));
  }
}
