package dev.edgewise.calibrated;

import dev.edgewise.RandomStream;
import dev.edgewise.events.EventRow;
import dev.edgewise.events.EventRow.Tangent;
import dev.edgewise.events.EventRow.Trial;
import dev.edgewise.events.EventTable.Column;

/**
 * A Metropolis-Hastings move of one coefficient under a true likelihood of events. It proposes from
 * the prior times the likelihood's quadratic approximation where the chain is, so nearly all is
 * accepted, and an absent edge that stays absent costs only two inner products.
 *
 * @param rows the targets on which the coefficient acts, each with its column
 * @param message what is known from elsewhere: the log likelihood's slope at zero, and its
 *     curvature
 */
record EventMove(EventRow[] rows, Column[] columns, Tangent message) {
  static final Tangent NOTHING = new Tangent(0, 0);

  /**
   * Returns the coefficient's next value.
   *
   * @param always whether it cannot be zero
   * @param greedy whether to take any gain of likelihood too, which gets warm-up out of the far
   *     tails
   * @param heat the factor on the quadratic
   */
  double from(
      double now,
      SpikeAndSlab prior,
      boolean always,
      boolean greedy,
      double heat,
      RandomStream random) {
    Tangent here = NOTHING;
    for (int n = 0; n < rows.length; n++) {
      here = here.plus(rows[n].tangent(columns[n]));
    }
    Tangent forth = quadratic(here, now, heat);
    double next =
        prior.draw(
            forth.information(), forth.slope(), prior.lowest(), prior.highest(), always, 1, random);
    if (next == now) {
      return now;
    }
    Trial[] trials = new Trial[rows.length];
    Tangent there = NOTHING;
    double gain = height(message, next) - height(message, now);
    for (int n = 0; n < rows.length; n++) {
      trials[n] = rows[n].trial(columns[n], next - now);
      there = there.plus(trials[n].tangent());
      gain += trials[n].gain();
    }
    Tangent back = quadratic(there, next, heat);
    double ratio =
        gain
            + height(back, now)
            - prior.logMass(back.information(), back.slope(), always)
            - height(forth, next)
            + prior.logMass(forth.information(), forth.slope(), always);
    if (!(random.logUniform() < ratio || (greedy && gain > 0))) {
      return now;
    }
    for (int n = 0; n < rows.length; n++) {
      rows[n].accept(trials[n]);
    }
    return next;
  }

  /** A tangent at some point as one at zero, with the message. */
  private Tangent quadratic(Tangent tangent, double at, double heat) {
    return new Tangent(
            heat * (tangent.slope() + tangent.information() * at), heat * tangent.information())
        .plus(message);
  }

  private static double height(Tangent quadratic, double at) {
    return at * (quadratic.slope() - quadratic.information() * at / 2);
  }
}
