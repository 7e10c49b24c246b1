package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ai.djl.ndarray.NDArray;
import dev.edgewise.dynamics.Dynamics;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Models that have only a force. */
public class PlugInTest {
  private static final List<String> RING = List.of("d,a", "a,b", "b,c", "c,d");

  @TempDir Path folder;

  /** x' = tanh(Ax) − leak·x. With {@code open} at 1, the leak is inferred. */
  public record Leaky(double leak, double open) implements Dynamics {
    public Leaky() {
      this(1, 0);
    }

    @Override
    public String name() {
      return "leaky";
    }

    @Override
    public Map<String, Double> parameters() {
      return Map.of("leak", leak, "open", open);
    }

    @Override
    public Dynamics with(Map<String, Double> values) {
      return new Leaky(values.get("leak"), values.get("open"));
    }

    @Override
    public Map<String, double[]> unknowns() {
      return open > 0.5 ? Map.of("leak", new double[] {0, 5}) : Map.of();
    }

    @Override
    public NDArray force(NDArray state, NDArray network, NDArray drive) {
      return state.matMul(network.transpose()).tanh().sub(state.mul(leak));
    }
  }

  /** Each node acts on the next with 0.7, and the leak is 0.6. */
  private String infer(String setting) throws IOException {
    Random random = new Random(5);
    String table =
        Tables.trials(
            10,
            10,
            () -> random.doubles(4, -2, 2).toArray(),
            (last, i) ->
                last[i]
                    + 0.1 * (Math.tanh(0.7 * last[(i + 3) % 4]) - 0.6 * last[i])
                    + 0.005 * random.nextGaussian());
    Path series = Edgewise.file(folder, "s.csv", table);
    Files.createDirectories(folder.resolve("META-INF/services"));
    Edgewise.file(folder, "META-INF/services/" + Dynamics.class.getName(), Leaky.class.getName());
    ClassLoader usual = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()}, usual)) {
      Thread.currentThread().setContextClassLoader(loader);
      Path run = folder.resolve("run");
      String said =
          Edgewise.command(
                  "infer",
                  series,
                  "--model",
                  "leaky",
                  "--directed",
                  "--chains",
                  100,
                  "--method",
                  "ensemble",
                  "--epochs",
                  2,
                  "--set",
                  setting,
                  "--out",
                  run)
              .succeeds()
              .out();
      Edgewise.command("predict", run, "--steps", 1, "--out", folder.resolve("next.csv"))
          .succeeds();
      return said;
    } finally {
      Thread.currentThread().setContextClassLoader(usual);
    }
  }

  @Test
  void aWrongConstantIsNamedAndNothingIsClaimed() throws IOException {
    assertThat(infer("Data.leak=0.66")).contains("another value of leak");
    assertThat(Tables.found(folder.resolve("run"))).isEmpty();
  }

  @Test
  void anUnknownIsInferredWithTheNetwork() throws IOException {
    String said = infer("Data.open=1");
    assertThat(Tables.found(folder.resolve("run")))
        .as(said)
        .containsExactlyInAnyOrderElementsOf(RING);
    String[] leak = Files.readAllLines(folder.resolve("run/parameters.csv")).get(1).split(",");
    assertThat(leak).startsWith("leak", "");
    assertThat(Double.parseDouble(leak[2])).isCloseTo(0.6, within(0.005));
    assertThat(Double.parseDouble(leak[4]) - Double.parseDouble(leak[3])).isBetween(0.002, 0.01);
  }
}
