package dev.edgewise.infer;

/** The terms of the loss at one step. The L1 error is NaN where the truth is unknown. */
public record LossRecord(
    long step,
    long epoch,
    double data,
    double asymmetry,
    double trace,
    double reference,
    double l1Error) {
  /** For a method whose loss is the data term alone. */
  public static LossRecord ofData(long step, double data, double l1Error) {
    return new LossRecord(step, step, data, 0, 0, 0, l1Error);
  }

  public double total() {
    return data + asymmetry + trace + reference;
  }
}
