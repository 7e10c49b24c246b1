package dev.edgewise.jobs.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.edgewise.dynamics.Dynamics;
import dev.edgewise.jobs.config.Config;
import java.io.File;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.types.StructField;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the first release promised. The files in src/test/released only ever grow. */
class ReleasedSurfaceTest {
  private static final Path STORED = Path.of("src/test/runs/format-1");
  @TempDir Path folder;

  private static List<String> released(String name) throws IOException {
    return Files.readAllLines(Path.of("src/test/released", name));
  }

  @Test
  void everyCommandKeepsItsFlags() throws IOException {
    for (String line : released("flags.txt")) {
      List<String> words = List.of(line.split(" "));
      assertThat(Edgewise.command(words.get(0), "--help").succeeds().out().split("[\\s=,]+"))
          .as(words.get(0))
          .containsAll(words.subList(1, words.size()));
    }
  }

  @Test
  void everyKeyIsStillRead() throws IOException {
    for (String yaml : released("keys.txt")) {
      assertThat(Config.parse(yaml, "keys.txt", List.of()).points()).as(yaml).hasSize(1);
    }
  }

  @Test
  void thePublicClassesKeepTheirMembers() throws Exception {
    for (String line : released("members.txt")) {
      String[] parts = line.split(" ", 2);
      Class<?> type = Class.forName(parts[0]);
      assertThat(
              Stream.of(
                      Stream.of(type.getMethods()).map(Method::toGenericString),
                      Stream.of(type.getConstructors()).map(Constructor::toGenericString),
                      Stream.of(type.getFields()).map(Field::toGenericString))
                  .flatMap(members -> members))
          .contains(parts[1]);
    }
  }

  @Test
  void aPlugInStillNeedsOnlyANameAndAForce() {
    assertThat(
            Stream.of(Dynamics.class.getMethods())
                .filter(method -> Modifier.isAbstract(method.getModifiers()))
                .map(Method::getName))
        .containsExactlyInAnyOrder("name", "force");
  }

  @Test
  void newColumnsComeAfterTheReleasedOnes() throws IOException {
    Path run = folder.resolve("run");
    Path config =
        Edgewise.file(
            folder,
            "c.yml",
            Edgewise.json(STORED.resolve("run.json"))
                .get("given")
                .toString()
                .replaceAll("\\{\"!sweep\":(\\{.*?})}", "!sweep $1")
                .replace("\"target_name\":null,", ""));
    Edgewise.command("run", config, "--out", run).succeeds();
    for (File table :
        STORED.toFile().listFiles(file -> file.isDirectory() && !file.getName().startsWith("_"))) {
      StructField[] before = Edgewise.table(STORED, table.getName()).schema().fields();
      assertThat(Edgewise.table(run, table.getName()).schema().fields())
          .as(table.getName())
          .startsWith(before);
    }
    JsonNode before = Edgewise.json(STORED.resolve("summary.json"));
    JsonNode after = Edgewise.json(run.resolve("summary.json"));
    assertThat(after.fieldNames()).toIterable().containsAll(before::fieldNames);
    for (int n = 0; n < before.get("results").size(); n++) {
      assertThat(after.get("results").get(n).fieldNames())
          .toIterable()
          .containsAll(before.get("results").get(n)::fieldNames);
    }
  }

  @Test
  void theExportedFilesKeepTheirHeaders() throws IOException {
    Path data = folder.resolve("data");
    Path run = folder.resolve("run");
    Edgewise.command(
            "simulate",
            Edgewise.file(
                folder,
                "c.yml",
                "Data: {synthetic_data: {N: 3, eigen_frequencies: {shared: true}}}"),
            "--out",
            data)
        .succeeds();
    Edgewise.command("infer", data.resolve("series.csv"), "--method", "ols", "--out", run)
        .succeeds();
    assertThat(data.resolve("series.csv")).content().startsWith("series,time,n0,n1,n2");
    assertThat(data.resolve("frequencies.csv")).content().startsWith("node,frequency");
    assertThat(data.resolve("network.csv")).content().startsWith("source,target,weight");
    assertThat(run.resolve("edges.csv"))
        .content()
        .startsWith("source,target,estimate,mean,sd,lower,upper,prob_edge");
    assertThat(run.resolve("estimated_frequencies.csv")).content().startsWith("node,frequency");
    assertThat(run.resolve("network.graphml"))
        .content()
        .contains("attr.name=\"weight\"", "attr.name=\"prob_edge\"");
  }
}
