package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.infer.prior.SpikeAndSlab;
import dev.edgewise.targets.steps.EventLikelihood;
import dev.edgewise.targets.steps.EventLikelihood.Quadratic;
import dev.edgewise.targets.steps.EventLikelihood.Trial;
import dev.edgewise.targets.steps.EventTable.Column;

/**
 * A Metropolis-Hastings move of one coefficient under a true likelihood of events. It proposes from
 * the prior times the likelihood's quadratic approximation where the chain is, so nearly all is
 * accepted, and an absent edge that stays absent costs only two inner products.
 *
 * @param rows the targets on which the coefficient acts, each with its column
 * @param message what is known from elsewhere: the log likelihood's slope at zero, and its
 *     curvature
 * @param always whether the coefficient cannot be zero
 */
record QuadraticMove(EventLikelihood[] rows, Column[] columns, Quadratic message, boolean always)
    implements EventMove {

  @Override
  public double from(double now, SpikeAndSlab prior, boolean greedy, RandomStream random) {
    Quadratic here = Quadratic.NOTHING;
    for (int n = 0; n < rows.length; n++) {
      here = here.plus(rows[n].quadratic(columns[n]));
    }
    Quadratic forth = here.atZero(now).plus(message);
    double next = prior.draw(forth.information(), forth.slope(), always, 1, random);
    if (next == now) {
      return now;
    }
    Trial[] trials = new Trial[rows.length];
    Quadratic there = Quadratic.NOTHING;
    double gain = message.height(next) - message.height(now);
    for (int n = 0; n < rows.length; n++) {
      trials[n] = rows[n].trial(columns[n], next - now);
      there = there.plus(trials[n].quadratic());
      gain += trials[n].gain();
    }
    Quadratic back = there.atZero(next).plus(message);
    double ratio =
        gain
            + back.height(now)
            - prior.logMass(back.information(), back.slope(), always)
            - forth.height(next)
            + prior.logMass(forth.information(), forth.slope(), always);
    if (!(random.logUniform() < ratio || (greedy && gain > 0))) {
      return now;
    }
    for (int n = 0; n < rows.length; n++) {
      rows[n].accept(trials[n]);
    }
    return next;
  }
}
