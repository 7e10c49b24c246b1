package dev.edgewise.jobs.read.layout;

import dev.edgewise.data.Dataset;
import dev.edgewise.data.Node;
import dev.edgewise.data.Series;
import dev.edgewise.jobs.config.Config;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.read.table.InputFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;

/** A dataset as a command would load it, with the notes for the user. */
record Reading(Dataset data, List<String> notes) {
  static final Storage STORAGE = new Storage(new Configuration());

  static Reading of(Config config) throws IOException {
    List<String> notes = new ArrayList<>();
    return new Reading(
        config.points().get(0).data().load(new InputFiles(STORAGE, null), notes::add), notes);
  }

  static Reading series(Path file, String... settings) throws IOException {
    return of(
        Config.forSeries(
            file.toString(),
            Stream.of(settings)
                .map(setting -> Config.Assignment.parse(setting, "--set"))
                .toList()));
  }

  static Reading config(String yaml) throws IOException {
    return of(Config.parse(yaml, "test.yml", List.of()));
  }

  List<String> names() {
    return data.targets().stream().map(Node::name).toList();
  }

  List<Integer> lengths() {
    return data.series().stream().map(Series::length).toList();
  }

  /** Every step's length, then its two states: all that inference sees. */
  double[] transitions() {
    return data.series().stream()
        .flatMapToDouble(
            s ->
                IntStream.range(0, s.length() - 1)
                    .boxed()
                    .flatMap(
                        t -> Stream.of(new double[] {s.step(t)}, s.states()[t], s.states()[t + 1]))
                    .flatMapToDouble(Arrays::stream))
        .toArray();
  }
}
