package dev.edgewise.jobs.read.source;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.read.layout.Observation;
import dev.edgewise.jobs.read.layout.Segments;
import dev.edgewise.jobs.read.layout.SeriesFile;
import dev.edgewise.prepare.surroundings.SurroundingOptions;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.commons.lang3.ArrayUtils;
import org.jspecify.annotations.Nullable;

/**
 * Holds a recording's inputs aside while its nodes are checked against the model, and puts them
 * back after those.
 */
final class InputColumns {
  private final SeriesFile file;
  private final int[] inputs;

  /** The inputs at each series and time. One that is missing keeps its last value. */
  private final Map<List<Object>, double[]> values = new HashMap<>();

  InputColumns(SeriesFile file, SurroundingOptions options) {
    this.file = file;
    inputs = options.inputsOf(file.nodes().stream().map(Node::named).toList()).stream().toArray();
    for (String name : options.inputs()) {
      if (file.nodes().stream()
          .noneMatch(node -> node.equals(name) || node.startsWith(name + "="))) {
        throw file.fault(
            "--inputs: there is no column %s with numbers or several levels; it has %s",
            name, file.nodes());
      }
    }
    long missing = 0;
    for (List<Observation> run : inputs.length == 0 ? List.<List<Observation>>of() : file.runs()) {
      double[] last = Arrays.stream(inputs).mapToDouble(input -> first(run, input)).toArray();
      for (Observation row : run) {
        for (int n = 0; n < inputs.length; n++) {
          missing += Double.isNaN(row.values()[inputs[n]]) ? 1 : 0;
          last[n] = Double.isNaN(row.values()[inputs[n]]) ? last[n] : row.values()[inputs[n]];
        }
        values.put(row.moment(), last.clone());
      }
    }
    if (missing > 0) {
      file.note(missing + " missing values of inputs were taken to be as in the row before");
    }
  }

  private double first(List<Observation> run, int input) {
    for (Observation row : run) {
      if (!Double.isNaN(row.values()[input])) {
        return row.values()[input];
      }
    }
    throw file.fault(
        run.get(0), "the input " + file.nodes().get(input) + " has no value in this series");
  }

  SeriesFile others() {
    return file.without(i -> Arrays.binarySearch(inputs, i) >= 0);
  }

  /** What carries the inputs through the cutting into series; null if there are none. */
  Segments.@Nullable Drives asDrives() {
    return inputs.length == 0 ? null : (observation, last) -> values.get(observation.moment());
  }

  /** From data whose drives are the inputs. */
  Dataset joined(Dataset data) {
    if (inputs.length == 0) {
      return data;
    }
    Stream<Node> added = Arrays.stream(inputs).mapToObj(file.nodes()::get).map(Node::named);
    return Dataset.of(
        Stream.concat(data.targets().stream(), added).toList(),
        data.series().stream().map(InputColumns::joined).toList());
  }

  private static Series joined(Series series) {
    double[][] states = new double[series.length()][];
    Arrays.setAll(
        states, t -> ArrayUtils.addAll(series.states()[t], series.drive(t, new double[0])));
    return series.withStates(states).withDrives(null);
  }
}
