package dev.edgewise.targets.study;

import dev.edgewise.data.transition.Baseline;
import dev.edgewise.targets.terms.Design;
import org.jspecify.annotations.Nullable;

/** The rows of a model with terms, which are those of its {@link Design}. */
final class TermsRows extends LayerRows {
  private final Design design;
  private final double[] response;

  TermsRows(Design design, int target) {
    super(design.problem(), design.transitions().timeline(), target);
    this.design = design;
    response = design.response(target);
  }

  @Override
  public double[] response() {
    return response;
  }

  @Override
  public boolean observed(int transition) {
    return design.transitions().observed(target, transition);
  }

  @Override
  public double[] column(int source) {
    return design.regressor(target, source);
  }

  @Override
  @Nullable Baseline baseline() {
    return problem.estimatesOffsets() ? design.transitions().baseline() : null;
  }
}
