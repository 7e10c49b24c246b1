package dev.edgewise.targets.terms;

import dev.edgewise.data.Network;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.Baseline;
import dev.edgewise.data.transition.Surroundings;
import dev.edgewise.data.transition.Timeline;
import dev.edgewise.data.transition.Transitions;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.dynamics.Expansion;
import dev.edgewise.dynamics.Force;
import dev.edgewise.infer.Problem;
import dev.edgewise.model.likelihood.StepWeights;
import java.util.List;

/** Data that are taken as they are: each transition is one Euler step from an exact state. */
public final class EulerTransitions {
  private EulerTransitions() {}

  /** Known offsets are taken out of the response. */
  public static Transitions of(Problem problem) {
    Dynamics dynamics = problem.dynamics();
    int history = problem.solver().history();
    Timeline timeline = new Timeline(problem.data().series(), history);
    double[] weights = StepWeights.of(problem.data().series(), history);
    double[][] states = new double[timeline.length()][];
    double[][] response = new double[problem.rows()][timeline.length()];
    double[] noDrive = new double[problem.driveSize()];
    Force known =
        Expansion.of(problem.family().terms()).on(Network.empty(problem.rows(), problem.columns()));
    double[] given = new double[problem.rows()];
    int at = 0;
    for (Series series : problem.data().series()) {
      for (int t = history; t < series.length() - 1; t++, at++) {
        double dt = series.step(t);
        double unit = history == 0 ? dt / dynamics.friction() : dt * dt / dynamics.inertia();
        states[at] = series.states()[t];
        if (series.drives() != null) {
          known.evaluate(states[at], series.drive(t, noDrive), given);
        }
        for (int i = 0; i < given.length; i++) {
          double velocity =
              history == 0 ? 0 : (states[at][i] - series.states()[t - 1][i]) / series.step(t - 1);
          response[i][at] =
              weights[at]
                  * (series.states()[t + 1][i]
                      - states[at][i]
                      - velocity * (dt - unit * dynamics.friction())
                      - unit * given[i]);
        }
        weights[at] *= unit;
      }
    }
    return new Transitions(
        timeline, states, weights, response, List.of(), Baseline.SHARED, 1, Surroundings.NONE);
  }
}
