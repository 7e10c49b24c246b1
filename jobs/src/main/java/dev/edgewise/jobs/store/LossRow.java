package dev.edgewise.jobs.store;

import dev.edgewise.infer.LossRecord;

/** The loss of a chain at one step, and each of its terms. */
public record LossRow(
    int point,
    String method,
    int chain,
    long step,
    long epoch,
    double loss,
    double dataLoss,
    double asymmetryLoss,
    double traceLoss,
    double referenceLoss,
    double l1Error)
    implements ChainRow {
  public static final RunTable<LossRow> TABLE = RunTable.of("losses", LossRow.class);

  static LossRow of(ChainKey unit, LossRecord record) {
    return new LossRow(
        unit.point(),
        unit.method(),
        unit.chain(),
        record.step(),
        record.epoch(),
        record.total(),
        record.data(),
        record.asymmetry(),
        record.trace(),
        record.reference(),
        record.l1Error());
  }
}
