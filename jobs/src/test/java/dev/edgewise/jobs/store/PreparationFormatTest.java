package dev.edgewise.jobs.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.model.BuiltInModels;
import dev.edgewise.prepare.path.Preparation;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The files in src/test/runs/preparations declare the format. They are never written again. */
class PreparationFormatTest {
  @ParameterizedTest
  @CsvSource({
    "drivers, auto",
    "lagged, kuramoto",
    "species, lotka-volterra",
    "counts, poisson",
    "spikes, hawkes"
  })
  void bothFormsHoldTheSamePreparation(String run, String model) throws IOException {
    Dynamics posed =
        BuiltInModels.all().stream()
            .filter(each -> each.name().equals(model))
            .findAny()
            .orElseThrow();
    try (InputStream old =
            Files.newInputStream(Path.of("src/test/runs/format-2", run, "_prepared/p0"));
        InputStream declared =
            Files.newInputStream(Path.of("src/test/runs/preparations", run + ".json"))) {
      Preparation released = SerialisedPreparation.read(old, posed);
      ByteArrayOutputStream written = new ByteArrayOutputStream();
      PreparationFormat.write(released, written);
      for (InputStream in : List.of(declared, new ByteArrayInputStream(written.toByteArray()))) {
        assertThat(PreparationFormat.read(in, posed))
            .usingRecursiveComparison()
            .withEqualsForType(BitSet::equals, BitSet.class)
            .withEqualsForFieldsMatchingRegexes(
                (one, other) -> one.toString().equals(other.toString()), ".*courses")
            .withEqualsForType((one, other) -> Arrays.equals(one, other), double[].class)
            .isEqualTo(released);
      }
    }
  }
}
