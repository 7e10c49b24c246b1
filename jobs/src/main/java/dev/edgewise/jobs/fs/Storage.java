package dev.edgewise.jobs.fs;

import dev.edgewise.InputException;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.BufferedWriter;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Serializable;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FSError;
import org.apache.hadoop.fs.FileContext;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StreamCapabilities;
import org.apache.hadoop.fs.UnsupportedFileSystemException;
import org.jspecify.annotations.Nullable;

/** The file systems that a job can reach. It travels to the executors with its settings. */
public final class Storage implements Serializable {
  private static final long serialVersionUID = 1L;
  private static final Pattern URI_START =
      Pattern.compile("^([a-zA-Z][a-zA-Z0-9+.-]*://|(file|hdfs):/)");

  /**
   * Here a half-written file is visible, and a rename is cheap. On object stores it is the reverse.
   */
  private static final Set<String> STAGED =
      Set.of("file", "hdfs", "viewfs", "webhdfs", "swebhdfs", "abfs", "abfss", "ofs");

  private static final Pattern PASSWORD = Pattern.compile("^([^/]*//)[^/@]*:[^@]*@");

  /** Produces the content of a file. */
  @FunctionalInterface
  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  /** Produces the text of a file. */
  @FunctionalInterface
  public interface Text {
    void writeTo(Writer out) throws IOException;
  }

  private final String id = UUID.randomUUID().toString();
  private transient Configuration configuration;

  /** For local files alone: an S3 client needs Hadoop's own local file system for its buffers. */
  private transient @Nullable Configuration forDisk;

  public Storage(Configuration base) {
    configuration = new Configuration(base);
    configuration.setClassLoader(Storage.class.getClassLoader());
  }

  /** The settings with which to reach a path. */
  public synchronized Configuration configuration(Path path) {
    if (!local(path)) {
      return configuration;
    }
    if (forDisk == null) {
      forDisk = new Configuration(configuration);
      forDisk.set("fs.file.impl", LocalDisk.class.getName());
      forDisk.setBoolean("fs.file.impl.disable.cache", true);
    }
    return forDisk;
  }

  /** The same in every copy, and so in all the tasks of one command, but in no other. */
  public String id() {
    return id;
  }

  public FileSystem of(Path path) throws IOException {
    return path.getFileSystem(configuration(path));
  }

  /**
   * A user's name for a place: a URI, a path that exists on this machine, or one on the default
   * file system.
   */
  public Path locate(String name) throws IOException {
    Matcher password = PASSWORD.matcher(name);
    if (URI_START.matcher(name).find()
        && password.find()
        && !name.substring(password.end(1), password.end()).matches("[^/]*:\\d+/.*")) {
      throw new InputException(
          password.replaceFirst("$1***@")
              + ": a password in a path would be stored with the run. Give it in the environment,"
              + " or with --conf");
    }
    try {
      if (URI_START.matcher(name).find()) {
        return of(new Path(name)).makeQualified(new Path(name));
      }
      File local = new File(name).getAbsoluteFile();
      boolean localDefault = "file".equals(FileSystem.getDefaultUri(configuration).getScheme());
      return local.exists() || localDefault
          ? new Path("file", null, local.getPath())
          : FileSystem.get(configuration).makeQualified(new Path(name));
    } catch (IllegalArgumentException | UnsupportedFileSystemException e) {
      throw new InputException(name + ": not a usable path (" + e.getMessage() + ")", e);
    }
  }

  public static boolean local(Path path) {
    return "file".equals(path.toUri().getScheme());
  }

  /** A path as a user would type it. */
  public static String shown(Path path) {
    return local(path) ? path.toUri().getPath() : path.toString();
  }

  /** Whether files are best written aside and renamed into place. */
  public static boolean staged(Path path) {
    return STAGED.contains(path.toUri().getScheme());
  }

  public boolean exists(Path path) throws IOException {
    return of(path).exists(path);
  }

  public InputStream open(Path path) throws IOException {
    return new BufferedInputStream(of(path).open(path), 1 << 16);
  }

  /** The entries of a folder by name; none if it does not exist. */
  public List<FileStatus> list(Path folder) throws IOException {
    try {
      return Arrays.stream(of(folder).listStatus(folder))
          .sorted(Comparator.comparing(status -> status.getPath().getName()))
          .toList();
    } catch (FileNotFoundException e) {
      return List.of();
    }
  }

  /** Deletes a file, or a folder with all that it holds. */
  public void delete(Path path) throws IOException {
    of(path).delete(path, true);
  }

  /** Writes a file in place. A reader must be able to tell whether it is complete. */
  public void write(Path path, Content content) throws IOException {
    try (OutputStream out = new BufferedOutputStream(of(path).create(path, true), 1 << 16)) {
      content.writeTo(out);
    } catch (FSError e) {
      // The local file system reports a full disk as an Error.
      throw new IOException("Cannot write " + shown(path) + ": " + e.getMessage(), e);
    }
  }

  /**
   * Where to write a file that {@link #reveal} will put at {@code target}: beside it, where table
   * readers skip it, or for an object store on this machine's disk.
   */
  public static Path draft(Path target) {
    String name = "." + target.getName() + "." + UUID.randomUUID() + ".draft";
    return staged(target)
        ? new Path(target.getParent(), name)
        : new Path(
            "file", null, new File(System.getProperty("java.io.tmpdir"), name).getAbsolutePath());
  }

  /** Puts a finished file in place. If that fails, what was there remains. */
  public void reveal(Path draft, Path target) throws IOException {
    if (draft.equals(target)) {
      return;
    }
    if (local(draft) && !local(target)) {
      try (InputStream in = open(draft)) {
        upload(in, target);
      } finally {
        delete(draft);
      }
      return;
    }
    FileSystem system = of(target);
    system.mkdirs(target.getParent());
    if ("hdfs".equals(target.toUri().getScheme())) {
      FileContext.getFileContext(target.toUri(), configuration)
          .rename(draft, target, Options.Rename.OVERWRITE);
    } else if (!system.rename(draft, target)
        && !(exists(draft) && system.delete(target, false) && system.rename(draft, target))) {
      throw new IOException("Cannot move " + shown(draft) + " to " + shown(target));
    }
  }

  /** An object appears when its stream is closed, so a stream that has failed is aborted. */
  private void upload(InputStream in, Path target) throws IOException {
    FSDataOutputStream out = of(target).create(target, true);
    try {
      in.transferTo(out);
    } catch (IOException | RuntimeException e) {
      if (out.hasCapability(StreamCapabilities.ABORTABLE_STREAM)) {
        out.abort();
      }
      throw e;
    }
    out.close();
  }

  /** Writes a file so that it appears whole or not at all. */
  public void publish(Path target, Content content) throws IOException {
    Path draft = draft(target);
    try {
      write(draft, content);
    } catch (IOException | RuntimeException e) {
      delete(draft);
      throw e;
    }
    reveal(draft, target);
  }

  public void publishText(Path target, Text text) throws IOException {
    publish(
        target,
        out -> {
          Writer writer = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
          text.writeTo(writer);
          writer.flush();
        });
  }

  private void writeObject(ObjectOutputStream out) throws IOException {
    out.defaultWriteObject();
    configuration.write(out);
  }

  private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
    in.defaultReadObject();
    configuration = new Configuration(false);
    configuration.readFields(in);
    configuration.setClassLoader(Storage.class.getClassLoader());
  }
}
