package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.edgewise.assess.confidence.EvidenceKind;
import dev.edgewise.assess.confidence.EvidenceNetwork;
import dev.edgewise.jobs.fs.Storage;
import dev.edgewise.jobs.learn.Recipe;
import dev.edgewise.jobs.tasks.TaskRunner;
import dev.edgewise.numerics.Dense;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The confidence of edges, on recordings that owe nothing to the worlds that it was learnt from.
 */
class ConfidenceTest {
  @TempDir Path folder;

  private Edgewise infer(double[][] states, Object... flags) throws IOException {
    return Edgewise.command(
            Stream.concat(
                    Stream.of(
                        "infer",
                        Edgewise.file(folder, "s.csv", Tables.csv(states)),
                        "--model",
                        "auto",
                        "--chains",
                        2,
                        "--overwrite",
                        "--out",
                        folder.resolve("run")),
                    Stream.of(flags))
                .toArray())
        .succeeds();
  }

  /** By "source,target"; NaN where there is none. */
  private Map<String, Double> column(int place) throws IOException {
    return Files.readAllLines(folder.resolve("run/edges.csv")).stream()
        .skip(1)
        .map(line -> line.split(",", -1))
        .collect(
            Collectors.toMap(
                cells -> cells[0] + "," + cells[1],
                cells -> cells[place].isEmpty() ? Double.NaN : Double.parseDouble(cells[place])));
  }

  @Test
  void theWeightsWereMadeForThisEvidence() throws IOException {
    assertThat(
            Recipe.shipped(EvidenceKind.STATES)
                .fits(
                    Recipe.probe(
                        EvidenceKind.STATES,
                        TaskRunner.onThreads(2),
                        new Storage(new Configuration()))))
        .as("The evidence has changed. Remake the weights, as docs/confidence.md says")
        .isTrue();
  }

  @Test
  void clearEdgesAreLikelyAndLeadTheOutput() throws IOException {
    assertThat(infer(Tables.autoregression(1000, 3)).out())
        .containsSubsequence(
            "4 links are likely", "For all, the direction is known.", "Verdict of");
    Map<String, Double> links = column(12);
    column(11)
        .forEach(
            (ends, confidence) -> {
              assertThat(confidence >= 0.8).as(ends).isEqualTo(Tables.EDGES.containsKey(ends));
              assertThat(links.get(ends))
                  .isEqualTo(links.get(new StringBuilder(ends).reverse().toString()))
                  .isGreaterThanOrEqualTo(confidence);
            });
  }

  @Test
  void aLinkThatRunsBothWaysIsExplainedBesideItsTwoEdges() throws IOException {
    Random random = new Random(0);
    double[][] states = new double[1000][4];
    for (int t = 1; t < states.length; t++) {
      for (int i = 0; i < 4; i++) {
        states[t][i] =
            0.3 * states[t - 1][i]
                + (i < 2 ? 0.4 * states[t - 1][1 - i] : 0)
                + random.nextGaussian();
      }
    }
    assertThat(infer(states).out())
        .containsSubsequence("1 link is likely", "a link may have two", "2 edges at a 5%");
  }

  @Test
  void whereNothingShowsADirectionTheLinkIsLikelyAndNeitherEdgeIs() throws IOException {
    Random random = new Random(0);
    double[][] states = new double[1500][8];
    for (double[] row : states) {
      for (int i = 0; i < row.length; i++) {
        row[i] =
            i % 4 == 0 ? random.nextGaussian() : 0.6 * row[i - 1] + 0.8 * random.nextGaussian();
      }
    }
    assertThat(infer(states).out())
        .contains("6 links are likely", "For none, the direction is known.");
    assertThat(column(12).get("b,c")).isGreaterThan(0.8);
    assertThat(column(11).values()).allMatch(confidence -> confidence < 0.8);
  }

  @Test
  void aRecordingUnlikeEveryWorldGetsNone() throws IOException {
    Random random = new Random(0);
    double[][] spikes =
        Dense.matrix(3000, 4, (t, i) -> random.nextGaussian() * (t % 1000 == 300 + i ? 1 : 0));
    assertThat(infer(spikes, "--breaks", "none").out())
        .contains("No confidence is given", "heavy tails");
    assertThat(column(11).values()).allMatch(value -> value.isNaN());
  }

  @Test
  void aLongRecordingGetsOne() throws IOException {
    assertThat(infer(Tables.autoregression(25_000, 3)).out()).contains("4 links are likely");
  }

  @Test
  void learningGoesOnFromWhatIsStoredAndGivesWeightsThatCanBeRead() throws IOException {
    Path out = folder.resolve("learnt");
    Object[] command = {"learn", "--out", out, "--worlds", 25, "--fresh", 0, "--steps", 20};
    assertThat(Edgewise.command(command).succeeds().out()).contains("Simulating 25 worlds");
    byte[] weights = Files.readAllBytes(out.resolve(EvidenceKind.STATES.weightsFile()));
    assertThat(EvidenceNetwork.read(ByteBuffer.wrap(weights)).members().get(0)[0])
        .hasSameSizeAs(EvidenceKind.STATES.shipped().members().get(0)[0]);
    assertThat(weights.length + EvidenceKind.EVENTS.shipped().bytes().length).isLessThan(1_000_000);
    assertThat(Edgewise.command(command).succeeds().out()).doesNotContain("Simulating");
    assertThat(out.resolve(EvidenceKind.STATES.weightsFile())).hasBinaryContent(weights);
    Edgewise.command("learn", "--out", folder, "--worlds", 25).isRefused("holds other files");
  }
}
