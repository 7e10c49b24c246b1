package dev.edgewise.jobs.read.source;

import dev.edgewise.InputException;
import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.data.Readings;
import dev.edgewise.jobs.read.layout.Observation;
import dev.edgewise.jobs.read.layout.Segments;
import dev.edgewise.jobs.read.layout.SeriesFile;
import dev.edgewise.prepare.surroundings.SurroundingOptions;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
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
  private final int[] others;

  /** The inputs at each series and time. One that is missing keeps its last value. */
  private final Map<List<Object>, double[]> values = new HashMap<>();

  InputColumns(SeriesFile file, SurroundingOptions options, Consumer<String> notes) {
    this.file = file;
    BitSet marked = options.inputsOf(file.nodes());
    inputs = marked.stream().toArray();
    others = IntStream.range(0, file.nodes().size()).filter(i -> !marked.get(i)).toArray();
    for (String name : options.inputs()) {
      if (file.nodes().stream()
          .noneMatch(node -> node.name().equals(name) || node.name().startsWith(name + "="))) {
        throw new InputException(
            file.name()
                + ": --inputs: there is no column "
                + name
                + " with numbers or several levels; it has "
                + Readings.few(file.nodes().stream().map(Node::name).toList()));
      }
    }
    long missing = 0;
    for (List<Observation> run : inputs.length == 0 ? List.<List<Observation>>of() : file.runs()) {
      double[] last =
          Arrays.stream(inputs)
              .mapToDouble(
                  j ->
                      run.stream()
                          .mapToDouble(row -> row.values()[j])
                          .filter(x -> !Double.isNaN(x))
                          .findFirst()
                          .orElseThrow(
                              () ->
                                  new InputException(
                                      file.name()
                                          + ", "
                                          + run.get(0).place()
                                          + ": the input "
                                          + file.nodes().get(j).name()
                                          + " has no value in this series")))
              .toArray();
      for (Observation row : run) {
        for (int n = 0; n < inputs.length; n++) {
          missing += Double.isNaN(row.values()[inputs[n]]) ? 1 : 0;
          last[n] = Double.isNaN(row.values()[inputs[n]]) ? last[n] : row.values()[inputs[n]];
        }
        values.put(List.of(row.series(), row.at()), last.clone());
      }
    }
    if (missing > 0) {
      notes.accept(
          file.name()
              + ": "
              + missing
              + " missing values of inputs were taken to be as in the row before");
    }
  }

  SeriesFile others() {
    return file.with(others);
  }

  /** What carries the inputs through the cutting into series; null if there are none. */
  Segments.@Nullable Drives asDrives() {
    return inputs.length == 0
        ? null
        : (observation, last) -> values.get(List.of(observation.series(), observation.at()));
  }

  /** From data whose drives are the inputs. */
  Dataset joined(Dataset data) {
    if (inputs.length == 0) {
      return data;
    }
    return Dataset.of(
        Stream.concat(data.targets().stream(), Arrays.stream(inputs).mapToObj(file.nodes()::get))
            .toList(),
        data.series().stream()
            .map(
                series ->
                    series
                        .withStates(
                            IntStream.range(0, series.length())
                                .mapToObj(
                                    t ->
                                        ArrayUtils.addAll(
                                            series.states()[t], series.drive(t, new double[0])))
                                .toArray(double[][]::new))
                        .withDrives(null))
            .toList());
  }
}
