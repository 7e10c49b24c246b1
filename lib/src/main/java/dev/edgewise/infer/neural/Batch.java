package dev.edgewise.infer.neural;

import dev.edgewise.data.Series;
import dev.edgewise.infer.Problem;
import dev.edgewise.numerics.Dense;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/**
 * The transitions of one training step. Each window is rolled out from its first observation.
 *
 * @param input what the network sees: the first state of the batch, encoded
 */
public record Batch(int index, Window[] windows, int transitions, float[] input) {

  /** {@code length} consecutive transitions of a series, from observation {@code from}. */
  public record Window(Series series, int from, int length) {}

  /**
   * Cuts all transitions, in order, into batches. A batch may span several short series, and has a
   * new window after every {@code longest} transitions.
   */
  public static List<Batch> split(Problem problem, int size, int longest) {
    Function<double[], float[]> encoding = encoding(problem);
    List<Batch> batches = new ArrayList<>();
    List<Window> windows = new ArrayList<>();
    int filled = 0;
    int left = problem.dimensions().transitions();
    for (Series series : problem.data().series()) {
      int from = problem.solver().history();
      while (from < series.length() - 1) {
        int length = Math.min(Math.min(longest, size - filled), series.length() - 1 - from);
        windows.add(new Window(series, from, length));
        from += length;
        filled += length;
        left -= length;
        if (filled == size || left == 0) {
          Window first = windows.get(0);
          float[] input = encoding.apply(first.series.states()[first.from]);
          batches.add(new Batch(batches.size(), windows.toArray(Window[]::new), filled, input));
          windows.clear();
          filled = 0;
        }
      }
    }
    return batches;
  }

  /**
   * Maps states into [0, 2π). A net without biases is an odd function, and could not hold one
   * matrix if its inputs changed sign.
   */
  private static Function<double[], float[]> encoding(Problem problem) {
    double[] means = problem.data().means();
    double[] deviations = problem.data().deviations();
    double turn = 2 * Math.PI;
    Series.StateFunction angle =
        problem.dynamics().periodic()
            ? (i, x) -> x - turn * Math.floor(x / turn)
            : (i, x) -> turn / (1 + Math.exp((means[i] - x) / deviations[i]));
    return state -> Dense.floats(Dense.vector(state.length, i -> angle.of(i, state[i])));
  }
}
