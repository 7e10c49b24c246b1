package dev.edgewise.prepare.path;

import dev.edgewise.Quantiles;
import dev.edgewise.data.Series;
import dev.edgewise.data.transition.RowFilter;
import dev.edgewise.data.transition.Transitions;
import dev.edgewise.dynamics.ForceSlopes;
import dev.edgewise.numerics.Dense;
import dev.edgewise.numerics.Indices;
import dev.edgewise.simulate.Solver;
import dev.edgewise.simulate.Stepper;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An extended Kalman filter through a recording, under one {@link Hypothesis}. The whole network is
 * carried from each row to the next, but each node is corrected by its own readings alone, and what
 * is unknown of its sources counts as noise. So a gap in one node costs the others nothing.
 *
 * <p>Every state at which a force is evaluated depends on earlier readings only. That keeps the
 * regressors free of the noise that they are to explain, which differencing does not.
 */
final class ForwardPass {
  /**
   * On the scale of a logarithm: how far below its limit a first zero is put, and the most variance
   * that counting adds.
   */
  private static final double BELOW = 0.2;

  private static final double MOST_COUNTING = 2;

  final NodeTrack[] tracks;

  private final Recording recording;
  private final Hypothesis hypothesis;
  private final int nodes;
  private final int[] points;
  private final double[][] grid;

  /** By node: the effect of a force at each point, and the part of the force that was inferred. */
  private final double[][] inputs;

  private final double[][] forces;
  private final Stepper stepper;
  private final ForceSlopes slopes;
  private final LocalFlow local;
  private final double[] state;
  private final double[] velocity;

  /** The variance of each state, a ceiling on it, and the steps for which its error has lasted. */
  private final double[] doubts;

  private final double[] ceilings;
  private final double[] ages;

  ForwardPass(Recording recording, Hypothesis hypothesis) {
    this.recording = recording;
    this.hypothesis = hypothesis;
    nodes = recording.nodes();
    List<Series> all = recording.problem.data().series();
    points = new int[recording.steps.length + 1];
    for (int t = 1; t < points.length; t++) {
      points[t] = points[t - 1] + hypothesis.substeps(recording.steps[t - 1]);
    }
    grid = new double[points[points.length - 1]][];
    inputs = new double[nodes][recording.order * grid.length];
    forces = new double[nodes][grid.length];
    tracks = new NodeTrack[nodes];
    Arrays.setAll(tracks, i -> recording.track(i, hypothesis.noise().get(i)));
    stepper =
        Stepper.on(
            new Solver(hypothesis.model(), hypothesis.solver().scheme(), 1), hypothesis.network());
    slopes = new ForceSlopes(hypothesis.model(), hypothesis.network());
    local = new LocalFlow(hypothesis.solver());
    state = new double[nodes];
    velocity = new double[nodes];
    doubts = new double[nodes];
    ceilings = new double[nodes];
    ages = new double[nodes];
    for (int s = 0; s < all.size(); s++) {
      Series series = all.get(s);
      int first = recording.firstRow(s);
      for (int i = 0; i < nodes; i++) {
        begin(i, series, first);
      }
      correct(first);
      for (int t = 1; t < series.length(); t++) {
        advance(series, t - 1, first + t, first + t - s - 1);
        correct(first + t);
      }
    }
  }

  /** Starts a node at its first reading. If that comes late, the last round has traced it back. */
  private void begin(int node, Series series, int first) {
    double[] readings = recording.readings[node];
    BitSet outliers = tracks[node].noise().outliers();
    int[] usable =
        IntStream.range(0, series.length())
            .filter(t -> !Double.isNaN(readings[first + t]) && !outliers.get(first + t))
            .limit(2)
            .toArray();
    state[node] = usable.length == 0 ? recording.means[node] : readings[first + usable[0]];
    velocity[node] = 0;
    if (recording.order == 2 && usable.length == 2) {
      double span = series.times()[usable[1]] - series.times()[usable[0]];
      double usual = recording.velocities[node];
      velocity[node] =
          recording.difference(readings[first + usable[1]], state[node] + usual * span) / span
              + usual;
    }
    ceilings[node] =
        usable.length == 0
            ? recording.variances[node]
            : Math.min(recording.variances[node], recording.changes[node] * usable[0] * usable[0]);
    if (usable.length > 0 && usable[0] > 0 && !hypothesis.paths().isEmpty()) {
      state[node] = hypothesis.paths().get(node)[first];
      double growth = Math.pow(usable[0], 2.0 * recording.order - 1);
      ceilings[node] = Math.min(ceilings[node], tracks[node].stepVariance() * growth);
    }
    ages[node] = 0;
  }

  private void correct(int row) {
    for (int i = 0; i < nodes; i++) {
      NodeTrack track = tracks[i];
      track.error[row] = recording.difference(recording.readings[i][row], state[i]);
      double limit = recording.zeros.ceiling(i, row);
      // A state that nothing else is known of lies just below its limit.
      state[i] = limit < state[i] && !track.begun(row) ? limit - BELOW : state[i];
      track.predicted[row] = state[i];
      track.ceiling[row] = limit - state[i];
      if (recording.counted[i] != Double.NEGATIVE_INFINITY) {
        boolean predicted = track.begun(row) || Double.isNaN(track.error[row]);
        double level = predicted ? state[i] : recording.readings[i][row];
        track.counting[row] = Math.min(MOST_COUNTING, Math.exp(recording.counted[i] - level));
      }
      track.follow(row);
      state[i] += track.correction[2 * row];
      velocity[i] += track.correction[2 * row + 1];
      ceilings[i] = track.gain[2 * row] > 0 ? recording.variances[i] : ceilings[i];
      doubts[i] = Math.min(track.doubt(), ceilings[i]);
      // An error that lasts m steps adds up to m² times its variance: 2m − 1 more at step m.
      ages[i] = 1 + (1 - track.gain[2 * row]) * (ages[i] + 1);
    }
  }

  private void advance(Series series, int t, int row, int transition) {
    double[] inferred = hypothesis.rates().at(transition);
    double[] drive = series.drive(t, inferred);
    int first = points[transition];
    int end = points[transition + 1];
    double h = series.step(t) / (end - first);
    for (int point = first; point < end; point++) {
      double[] at = state.clone();
      stepper.advance(state, velocity, drive, h);
      for (int i = 0; i < nodes; i++) {
        if (recording.held[i].get(row)) {
          state[i] = at[i];
          velocity[i] = 0;
        }
      }
      for (int i = 0; i < nodes && hypothesis.solver().scheme() != Solver.Scheme.EULER; i++) {
        at[i] = (at[i] + state[i]) / 2;
      }
      grid[point] = at;
      slopes.at(at);
      for (int i = 0; i < nodes; i++) {
        forces[i][point] = slopes.force(i, inferred);
        local.extend(tracks[i], row, inputs[i], first, point, slopes.own(i, drive), h);
      }
    }
    for (int i = 0; i < nodes; i++) {
      double deviation = Math.sqrt(slopes.inherited(i, doubts, ages));
      for (int n = recording.order * first; deviation > 0 && n < recording.order * end; n++) {
        tracks[i].inherited[2 * row + n % recording.order] += deviation * inputs[i][n];
      }
    }
  }

  /**
   * The regression whose solution is the next Gauss-Newton step, under the tracks' present noise.
   */
  Transitions transitions() {
    double scale = Math.sqrt(Quantiles.median(Dense.vector(nodes, i -> tracks[i].usualVariance())));
    List<RowFilter> filters =
        Indices.list(nodes, i -> tracks[i].rowFilter(points, inputs[i], scale));
    double[][] response = new double[nodes][];
    for (int i = 0; i < nodes; i++) {
      response[i] = tracks[i].scaledInnovations(scale);
      filters.get(i).addTo(forces[i], response[i]);
    }
    return new Transitions(
        recording.timeline,
        grid,
        Dense.vector(grid.length, point -> 1),
        response,
        filters,
        hypothesis.baseline(),
        1,
        recording.surroundings);
  }
}
