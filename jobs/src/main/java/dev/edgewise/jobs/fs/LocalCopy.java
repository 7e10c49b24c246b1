package dev.edgewise.jobs.fs;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.ArrayDeque;
import java.util.Deque;
import org.apache.hadoop.fs.Path;

/**
 * A file on this machine's disk, for a library that can read no other. A remote one is fetched.
 * Closing it releases all that was made from it.
 */
public final class LocalCopy implements Closeable {
  private final Deque<Closeable> held = new ArrayDeque<>();
  private final File file;

  public LocalCopy(Storage storage, Path path) throws IOException {
    file = Storage.local(path) ? new File(Storage.shown(path)) : scratch(".input");
    if (!Storage.local(path)) {
      try (InputStream in = storage.open(path);
          OutputStream out = Files.newOutputStream(file.toPath())) {
        in.transferTo(out);
      } catch (IOException e) {
        close();
        throw e;
      }
    }
  }

  public File file() {
    return file;
  }

  /** An empty file, which lasts as long as this one. */
  public File scratch(String ending) throws IOException {
    File made = Files.createTempFile("edgewise-", ending).toFile();
    held.push(() -> Files.deleteIfExists(made.toPath()));
    return made;
  }

  /** Something that stays open for as long as this is. */
  public <T extends Closeable> T held(T opened) {
    held.push(opened);
    return opened;
  }

  @Override
  public void close() throws IOException {
    if (!held.isEmpty()) {
      try {
        held.pop().close();
      } finally {
        close();
      }
    }
  }
}
