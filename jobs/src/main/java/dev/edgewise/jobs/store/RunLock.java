package dev.edgewise.jobs.store;

import dev.edgewise.InputException;
import dev.edgewise.jobs.fs.Storage;
import java.io.Closeable;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.slf4j.LoggerFactory;

/**
 * Keeps a second driver out of a directory. Each driver writes a file of its own and then looks for
 * others, which needs no atomic create or rename. A lock is dead once its process is gone from this
 * machine, or it has not been renewed for a minute.
 */
public final class RunLock implements Closeable {
  static final String FOLDER = "_locks";
  private static final long RENEW_SECONDS = 10;
  private static final long EXPIRY_MILLIS = 60_000;

  private final Storage storage;
  private final Path file;
  private final Future<?> schedule;
  private final ScheduledExecutorService renewal =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "edgewise-lock");
            thread.setDaemon(true);
            return thread;
          });

  public RunLock(RunDirectory directory) throws IOException {
    storage = directory.storage();
    String name = host() + "_" + ProcessHandle.current().pid() + "_" + UUID.randomUUID();
    file = new Path(directory.path(FOLDER), name);
    try {
      touch();
    } catch (IOException e) {
      throw new InputException(directory + ": cannot write here (" + e.getMessage() + ")", e);
    }
    // Ages are judged by the file system's clock, as this file shows it.
    long now = storage.of(file).getFileStatus(file).getModificationTime();
    for (FileStatus other : storage.list(file.getParent())) {
      String[] owner = other.getPath().getName().split("_", -1);
      if (other.getPath().getName().equals(file.getName())
          || owner.length != 3
          || !owner[1].matches("\\d{1,18}")) {
        continue;
      }
      if (now - other.getModificationTime() < EXPIRY_MILLIS
          && (!owner[0].equals(host()) || running(Long.parseLong(owner[1])))) {
        release();
        throw new InputException(
            "%s is in use by another driver (process %s on %s). If that has died, try again in a minute"
                .formatted(directory, owner[1], owner[0]));
      }
      storage.delete(other.getPath());
    }
    schedule =
        renewal.scheduleWithFixedDelay(this::renew, RENEW_SECONDS, RENEW_SECONDS, TimeUnit.SECONDS);
  }

  /** A killed process that nothing has reaped still has its number, but no command. */
  private static boolean running(long pid) {
    return ProcessHandle.of(pid)
        .map(
            process ->
                process.info().command().isPresent()
                    || !process.info().user().equals(ProcessHandle.current().info().user()))
        .orElse(false);
  }

  private static String host() {
    return ManagementFactory.getRuntimeMXBean()
        .getName()
        .replaceFirst(".*@", "")
        .replaceAll("[^A-Za-z0-9.-]", "-");
  }

  private void touch() throws IOException {
    storage.write(file, out -> {});
  }

  private void renew() {
    try {
      touch();
    } catch (IOException e) {
      LoggerFactory.getLogger(RunLock.class).warn("Could not renew the lock; will try again", e);
    }
  }

  @Override
  public void close() throws IOException {
    schedule.cancel(false);
    renewal.shutdown();
    try {
      renewal.awaitTermination(RENEW_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    release();
  }

  private void release() throws IOException {
    storage.delete(file);
    if (storage.list(file.getParent()).isEmpty()) {
      storage.of(file).delete(file.getParent(), false);
    }
  }
}
