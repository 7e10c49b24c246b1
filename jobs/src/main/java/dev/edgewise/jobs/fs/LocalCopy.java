package dev.edgewise.jobs.fs;

import java.io.Closeable;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import org.apache.hadoop.fs.Path;

/** A file on this machine's disk, for a library that can read no other. A remote one is fetched. */
public final class LocalCopy implements Closeable {
  private final File file;
  private final boolean fetched;

  public LocalCopy(Storage storage, Path path) throws IOException {
    fetched = !Storage.local(path);
    file =
        fetched
            ? Files.createTempFile("edgewise-", ".input").toFile()
            : new File(Storage.shown(path));
    if (fetched) {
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

  @Override
  public void close() throws IOException {
    if (fetched) {
      Files.deleteIfExists(file.toPath());
    }
  }
}
