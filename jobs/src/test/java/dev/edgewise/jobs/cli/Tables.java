package dev.edgewise.jobs.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.Supplier;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Small recordings that owe nothing to Edgewise's simulator, as CSV text. */
final class Tables {
  /** Thirty series of four nodes, each from its own start. A step gives a node's next state. */
  static String trials(
      int rows, double rate, Supplier<double[]> start, ToDoubleBiFunction<double[], Integer> step) {
    StringBuilder table = new StringBuilder("series,time,a,b,c,d\n");
    for (int series = 0; series < 30; series++) {
      double[] x = start.get();
      for (int row = 0; row < rows; row++) {
        table.append(
            series + "," + row / rate + "," + x[0] + "," + x[1] + "," + x[2] + "," + x[3] + "\n");
        double[] last = x.clone();
        Arrays.setAll(x, i -> step.applyAsDouble(last, i));
      }
    }
    return table.toString();
  }

  /** The edges of {@link #autoregression}: source, target and weight. */
  static final Map<String, Double> EDGES = Map.of("a,b", 0.4, "b,c", -0.4, "a,d", 0.35, "d,e", 0.4);

  private Tables() {}

  /** Five nodes that each keep half of their state. */
  static double[][] autoregression(int rows, long seed) {
    Random random = new Random(seed);
    double[][] states = new double[rows][5];
    for (int t = 0; t < rows; t++) {
      double[] last = t == 0 ? new double[5] : states[t - 1];
      double[] next = states[t];
      Arrays.setAll(next, i -> last[i] / 2 + random.nextGaussian());
      EDGES.forEach(
          (ends, weight) -> next[ends.charAt(2) - 'a'] += weight * last[ends.charAt(0) - 'a']);
    }
    return states;
  }

  /** Nodes are named from a, and a new series starts every {@code length} rows. */
  static String csv(double[][] states, int length, IntToDoubleFunction time) {
    return "series,time,"
        + IntStream.range(0, states[0].length)
            .mapToObj(i -> Character.toString('a' + i))
            .collect(Collectors.joining(","))
        + "\n"
        + IntStream.range(0, states.length)
            .mapToObj(
                t ->
                    t / length
                        + ","
                        + time.applyAsDouble(t % length)
                        + ","
                        + Arrays.stream(states[t])
                            .mapToObj(x -> Double.isNaN(x) ? "" : Double.toString(x))
                            .collect(Collectors.joining(",")))
            .collect(Collectors.joining("\n"));
  }

  static String csv(double[][] states) {
    return csv(states, states.length, t -> t);
  }

  /** The source and target of each edge that a run claims. */
  static List<String> found(Path run) throws IOException {
    return Files.readAllLines(run.resolve("edges.csv")).stream()
        .map(line -> line.split(","))
        .filter(cells -> cells[9].equals("true"))
        .map(cells -> cells[0] + "," + cells[1])
        .toList();
  }
}
