package dev.edgewise.jobs.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.edgewise.jobs.fs.Storage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyOutputTest {
  @TempDir Path folder;

  private static KeyOutput attempt(RunDirectory directory, String cause) throws IOException {
    KeyOutput output = new KeyOutput(directory, "run", List.of("shop"), 0, 1);
    output.add(List.of("north"), KeyRow.failed(cause, ""), new HeldTables());
    return output;
  }

  @Test
  void anAttemptThatEndsAfterTheRunLeavesNothing() throws IOException {
    Storage storage = new Storage(new Configuration());
    RunDirectory directory = new RunDirectory(storage, storage.locate(folder.toString()));
    try (KeyOutput late = attempt(directory, "late");
        KeyOutput winner = attempt(directory, "winner")) {
      winner.finish();
      List<KeyCommit> settled = KeyCommit.settled(directory, "run");
      assertThatThrownBy(late::finish).isInstanceOf(CancellationException.class);
      assertThat(KeyCommit.read(directory, "run", "")).isEqualTo(settled);
      assertThat(folder.resolve("keys").toFile().list()).hasSize(1);
    }
  }
}
