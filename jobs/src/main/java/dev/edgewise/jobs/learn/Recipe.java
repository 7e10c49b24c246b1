package dev.edgewise.jobs.learn;

import dev.edgewise.assess.confidence.EvidenceKind;
import dev.edgewise.assess.confidence.EvidenceNetwork;
import dev.edgewise.assess.confidence.GraphNetwork;
import dev.edgewise.jobs.fs.Json;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.numerics.Dense;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.commons.lang3.ArrayUtils;

/**
 * All that decides the weights.
 *
 * @param worlds those that are learnt from, whose seeds count from 0
 * @param unfitted more of them, of which only the recording is weighed
 * @param fresh further worlds, on which the result is only scored
 * @param probe the mean of each number of the evidence of a few worlds, by which a change of the
 *     evidence shows
 */
public record Recipe(
    int worlds, int unfitted, int fresh, int members, GraphNetwork shape, int steps, double[] probe)
    implements Serializable {

  /** The seeds of the fresh worlds count from here. */
  static final long FIRST_FRESH = 1_000_000_000;

  /** And those of the unfitted ones from here. */
  static final long FIRST_UNFITTED = 2 * FIRST_FRESH;

  private static final int PROBED_WORLDS = 10;

  /**
   * By how much a mean may differ between machines, whose rounding may send a chain another way.
   */
  private static final double TOLERANCE = 0.05;

  /** That of the weights in the jar. */
  public static Recipe shipped(EvidenceKind kind) throws IOException {
    try (InputStream in =
        Objects.requireNonNull(
            EvidenceNetwork.class.getResourceAsStream(kind.recipeFile()), kind.recipeFile())) {
      return Json.MAPPER.readValue(in, Recipe.class);
    }
  }

  /** The probe of this release's evidence. */
  public static double[] probe(EvidenceKind kind, TaskRunner runner, Storage storage) {
    TaskRunner.Work<Long, float[]> evidence =
        (task, own) ->
            WorldEvidence.of(kind, own.next(), storage, task).stream()
                .flatMap(
                    example ->
                        Arrays.stream(example.cells())
                            .flatMap(Arrays::stream)
                            .map(cell -> ArrayUtils.addAll(cell, example.whole())))
                .iterator();
    List<float[]> all = runner.map(LongStream.range(0, PROBED_WORLDS).boxed().toList(), evidence);
    IntToDoubleFunction mean = n -> all.stream().mapToDouble(row -> row[n]).average().orElse(0);
    return Dense.vector(all.get(0).length, n -> Math.rint(1e4 * mean.applyAsDouble(n)) / 1e4);
  }

  Recipe with(double[] otherProbe) {
    return new Recipe(worlds, unfitted, fresh, members, shape, steps, otherProbe);
  }

  /** Whether another probe is of the same evidence. */
  public boolean fits(double[] other) {
    return other.length == probe.length
        && IntStream.range(0, probe.length)
            .allMatch(n -> Math.abs(other[n] - probe[n]) <= TOLERANCE);
  }
}
