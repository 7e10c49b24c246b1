package dev.edgewise.infer.gibbs;

import dev.edgewise.RandomStream;
import dev.edgewise.infer.prior.SpikeAndSlab;
import dev.edgewise.targets.steps.EventLikelihood.Quadratic;
import dev.edgewise.targets.steps.RareEvents;
import java.util.List;

/**
 * Moves the coefficient of an edge into a target whose events are rare. There the likelihood rises
 * far more steeply at zero than anywhere else, so a quadratic at zero would never propose the edge.
 * This proposes from the exact likelihood at zero and a quadratic at the posterior's other mode,
 * wherever the chain is. A step of a random walk follows, for the tail that a quadratic misses.
 *
 * @param message what is known from elsewhere, as a quadratic at zero
 */
record RareEventMove(RareEvents likelihood, List<RareEvents.Course> courses, Quadratic message)
    implements EventMove {
  private static final int NEWTON_STEPS = 20;

  @Override
  public double from(double now, SpikeAndSlab prior, boolean greedy, RandomStream random) {
    likelihood.follow(courses, now);
    Quadratic slab =
        message.plus(new Quadratic(0, prior.precision(false)).atZero(prior.centre(false)));
    double mode = prior.centre(false);
    Quadratic own = likelihood.quadratic(mode).atZero(mode);
    for (int step = 0; step < NEWTON_STEPS; step++) {
      Quadratic whole = own.plus(slab);
      double better =
          Math.max(mode / 4, Math.min(prior.highest(), whole.slope() / whole.information()));
      if (Math.pow(better - mode, 2) * whole.information() < 0.25) {
        break;
      }
      mode = better;
      own = likelihood.quadratic(mode).atZero(mode);
    }
    double offset = likelihood.gain(mode) - own.height(mode);
    Quadratic proposal = own.plus(message);
    double rate = Math.exp(-offset);
    double next =
        prior.draw(
            proposal.information(), proposal.slope(), 0, prior.highest(), false, rate, random);
    if (next != now
        && !(random.logUniform() < excess(next, own, offset) - excess(now, own, offset))) {
      next = now;
    }
    if (next != 0) {
      next = walk(next, 2 / Math.sqrt(own.plus(slab).information()), slab, prior.highest(), random);
    }
    if (next != now) {
      for (RareEvents.Course course : courses) {
        course.row().accept(course.row().trial(course.column(), next - now));
      }
    }
    return next;
  }

  /** By how much the log likelihood exceeds what the proposal takes it for. */
  private double excess(double at, Quadratic quadratic, double offset) {
    return at == 0 ? 0 : likelihood.gain(at) - quadratic.height(at) - offset;
  }

  private double walk(
      double now, double stride, Quadratic slab, double highest, RandomStream random) {
    double next = now + stride * random.gaussian();
    if (!(next > 0 && next <= highest)) {
      return now;
    }
    double ratio =
        likelihood.gain(next) + slab.height(next) - likelihood.gain(now) - slab.height(now);
    return random.logUniform() < ratio ? next : now;
  }
}
