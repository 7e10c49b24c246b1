package dev.edgewise.infer;

/** A chain's loss stopped being finite. None of its samples may enter a posterior. */
public final class DivergedException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private DivergedException(long step, double loss) {
    super("the loss became " + loss + " at step " + step);
  }

  public static void requireFinite(long step, double loss) {
    if (!Double.isFinite(loss)) {
      throw new DivergedException(step, loss);
    }
  }
}
